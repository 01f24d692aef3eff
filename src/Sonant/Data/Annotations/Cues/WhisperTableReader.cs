using System.Text.RegularExpressions;
using Sonant.IO;

namespace Sonant.Annotations;

/// <summary>Reads Whisper's TSV and whisper.cpp's CSV, whose columns are start, end, perhaps speaker, and text.</summary>
internal static partial class WhisperTableReader
{
    private const double MillisecondsPerSecond = 1000;

    // Whole numbers are milliseconds if a segment is at least this long in them. Otherwise they are seconds.
    private const double MinMilliseconds = 100;

    public static bool Matches(AnnotationSource source) => HeaderPattern().IsMatch(source.FirstLine);

    // DelimitedTable is not used, because Whisper leaves a quotation mark at the start of a text unescaped.
    public static IReadOnlyList<Annotation> Read(AnnotationSource source)
    {
        char separator = HeaderPattern().Match(source.FirstLine).Groups["separator"].Value[0];
        string[] columns = [.. source.FirstLine.ToLowerInvariant().Split(separator).Select(Unquote)];
        Cue[] cues = [.. source.Lines.Skip(1).Select(line => ParseRow(line, separator, columns, source.Name))];
        bool isInMilliseconds = cues.All(cue => cue.Start % 1 == 0 && cue.End % 1 == 0)
            && cues.Any(cue => cue.End - cue.Start >= MinMilliseconds);
        double unitsPerSecond = isInMilliseconds ? MillisecondsPerSecond : 1;
        return CueAnnotation.Create(
            source, cues.Select(cue => cue with { Start = cue.Start / unitsPerSecond, End = cue.End / unitsPerSecond }));
    }

    private static Cue ParseRow(TextLine line, char separator, string[] columns, string path)
    {
        string[] cells = line.Text.Split(separator, columns.Length, StringSplitOptions.TrimEntries);
        string Cell(string column) => cells.ElementAtOrDefault(Array.IndexOf(columns, column)) ?? "";

        double start = ClockTime.ParseCell(Unquote(Cell("start")), path, line.Number);
        double end = ClockTime.ParseCell(Unquote(Cell("end")), path, line.Number);
        string speaker = Unquote(Cell("speaker"));
        string text = separator == '\t' ? Cell("text") : Unquote(Cell("text"));
        return WhisperText.Clean(new Cue(speaker is "" or "?" ? null : speaker, text, start, Math.Max(start, end)));
    }

    // whisper.cpp escapes a quotation mark with another, or in older versions with a backslash.
    private static string Unquote(string cell) =>
        cell is ['"', .. var quoted, '"'] ? EscapedQuotePattern().Replace(quoted, "\"") : cell;

    [GeneratedRegex(
        @"^(?:""?speaker""?[\t,;])?""?start""?(?<separator>[\t,;])""?end""?[\t,;](?:""?speaker""?[\t,;])?""?text""?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex HeaderPattern();

    [GeneratedRegex(@"[""\\]""")]
    private static partial Regex EscapedQuotePattern();
}
