using System.Text.RegularExpressions;
using Sonant.IO;

namespace Sonant.Annotations;

/// <summary>
/// Reads the transcripts of FAVE-align and DARLA, which have a breath group on each line. The columns are separated by tabs: the
/// speaker's code, the speaker's name, the start, the end and the text.
/// </summary>
internal static partial class FaveReader
{
    private const int MaxLinesToDetect = 100;
    private const int CodeColumn = 0, NameColumn = 1, StartColumn = 2, EndColumn = 3, TextColumn = 4;

    // The rows with this code mark styles of speech, such as reading or narrative.
    private const string StyleCode = "STYLE";

    /// <summary>Whether most lines are FAVE's, and are not those of a CTM or of Sonant's TSV with like columns.</summary>
    public static bool Matches(AnnotationSource source)
    {
        string[][] lines = [.. RowsOf(source).Take(MaxLinesToDetect).Select(SplitCells)];
        string[][] rows = [.. lines.Where(HasTimes)];
        bool hasText = rows.Any(cells => TextOf(cells).Any(char.IsLetter));
        if (2 * rows.Length < lines.Length || !hasText || WhisperTableReader.HasHeaderOfResults(source))
        {
            return false;
        }

        // A CTM has a channel in place of the name, a duration in place of the end, and one word on a line.
        bool hasPhrases = rows.Any(cells => IsPhrase(cells.ElementAtOrDefault(TextColumn) ?? ""));
        bool hasChannels = rows.All(cells => ChannelPattern().IsMatch(cells[NameColumn]));
        int rowsWithEnd = rows.Count(cells => ClockTime.Parse(cells[EndColumn]) > ClockTime.Parse(cells[StartColumn]));
        bool isNamedCtm = source.Name.EndsWith(".ctm", StringComparison.OrdinalIgnoreCase);
        return !isNamedCtm && (hasPhrases ? 2 * rowsWithEnd >= rows.Length : !hasChannels && rowsWithEnd == rows.Length);
    }

    public static IReadOnlyList<Annotation> Read(AnnotationSource source)
    {
        // The lines above the first that has a time are a title or a header.
        IEnumerable<TextLine> rows = RowsOf(source)
            .SkipWhile(line => !SplitCells(line).Skip(StartColumn).Any(ClockTime.IsTime))
            .Where(line => !SplitCells(line)[CodeColumn].Equals(StyleCode, StringComparison.OrdinalIgnoreCase));
        return CueAnnotation.Create(source, rows.Select(line => ParseRow(line, source.Name)));
    }

    // The lines are not trimmed, since a row's first cell may be empty.
    private static IEnumerable<TextLine> RowsOf(AnnotationSource source) =>
        source.RawLines.Where(line => !string.IsNullOrWhiteSpace(line.Text) && !AnnotationFields.IsComment(line.Text));

    // A spreadsheet may have saved the table again with commas or semicolons. Unlike those of a sentence, no space follows them.
    private static string[] SplitCells(TextLine line)
    {
        string[] cells = !line.Text.Contains('\t') && CsvRowPattern().Match(line.Text) is { Success: true } row
            ? [.. row.Groups["cell"].Captures.Select(cell => cell.Value)]
            : line.Text.Split('\t', StringSplitOptions.TrimEntries);
        return Array.ConvertAll(cells, Unquote);
    }

    private static string Unquote(string cell) =>
        cell is ['"', .. var quoted, '"'] ? quoted.Replace("\"\"", "\"", StringComparison.Ordinal) : cell;

    private static bool HasTimes(string[] cells) =>
        cells.Length > EndColumn && ClockTime.IsTime(cells[StartColumn]) && ClockTime.IsTime(cells[EndColumn]);

    // A word that is followed by a confidence is no phrase.
    private static bool IsPhrase(string text) =>
        AnnotationFields.SplitWords(text) is [_, var second, ..]
        && second != "NA"
        && !AnnotationFields.TryParseNumber(second, out _);

    // ELAN can export a duration between the end and the text.
    private static string TextOf(string[] cells)
    {
        bool hasDuration = cells.Length > TextColumn + 1 && ClockTime.IsTime(cells[TextColumn]) && cells[TextColumn + 1] != "";
        return string.Join(' ', cells.Skip(hasDuration ? TextColumn + 1 : TextColumn));
    }

    private static Cue ParseRow(TextLine line, string path)
    {
        string[] cells = SplitCells(line);
        if (cells.Length <= EndColumn)
        {
            const string Fix = "give the speaker's code and name, the start, the end and the text, separated by tabs";
            throw new InputException(path, "the line lacks some of a FAVE transcript's five columns", Fix, line.Number);
        }

        double start = ClockTime.ParseCell(cells[StartColumn], path, line.Number);
        double end = ClockTime.ParseCell(cells[EndColumn], path, line.Number);
        Interval group = AnnotationFields.ParseInterval(start, end, TextOf(cells), path, line.Number);
        string? speaker = new[] { cells[NameColumn], cells[CodeColumn] }.FirstOrDefault(name => name.Length > 0);
        return new Cue(speaker, RemoveMarkup(group.Label), start, end);
    }

    private static string RemoveMarkup(string text)
    {
        string marked = UnintelligiblePattern().Replace(text, $" {Cue.Unintelligible} ");
        return string.Join(' ', AnnotationFields.SplitWords(MarkupPattern().Replace(marked, "")));
    }

    [GeneratedRegex(@"^(?<cell>""[^""]*""|[^,;]*)(?<mark>[,;])"
        + @"(?:(?<cell>""[^""]*""|(?>(?:(?!\k<mark>).)*))\k<mark>){3}(?<cell>.*)")]
    private static partial Regex CsvRowPattern();

    [GeneratedRegex(@"^(?:\d+|[A-Za-z])$")]
    private static partial Regex ChannelPattern();

    [GeneratedRegex(@"\(\(\s*\)\)")]
    private static partial Regex UnintelligiblePattern();

    // Matches the parentheses around ((uncertain words)), a noise such as {LG}, the word that was intended by a fragment, as in
    // "hu- +hundred", and the sign before a *mispronounced word.
    [GeneratedRegex(@"\(\(|\)\)|\{[A-Za-z]{2}\}|(?<=\w- )\+[\w']+|(?<![^\s(])[*+](?=\p{L})")]
    private static partial Regex MarkupPattern();
}
