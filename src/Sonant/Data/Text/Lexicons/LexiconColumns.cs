using System.Text.RegularExpressions;
using Sonant.IO;

namespace Sonant.Text;

/// <summary>
/// Brings a lexicon that was saved as a table to the usual lines of a word, any probabilities, and phones. Quoted cells lose
/// their quotation marks, and a header decides which columns are read.
/// </summary>
internal static partial class LexiconColumns
{
    /// <summary>The remedy for a column that is neither the word, a probability nor the phones.</summary>
    public const string ExtraColumnFix =
        "remove the other columns, or separate the columns by tabs under a header that names 'word' and 'pronunciation'";

    private const int MaxTitleLines = 10;

    // Runs of spaces separate columns if this fraction of the lines have as many runs as the first line.
    private const double MinAlignedFraction = 0.9;

    private static readonly char[] Separators = ['\t', ',', ';', '|'];

    // The names of columns in a header. Where a header has several of one list, the earlier name is taken.
    private static readonly string[] WordNames = ["word", "words", "orthography", "spelling", "headword", "grapheme"];
    private static readonly string[] ProbabilityNames = ["probability", "prob"];
    private static readonly string[] PhoneNames =
        ["pronunciation", "pronunciations", "phones", "phonemes", "pron", "arpabet", "ipa", "transcription"];

    /// <summary>Returns the lines of the entries, without any header. Lines that are no table are returned as they are.</summary>
    /// <exception cref="InputException">The header names a column that cannot be told from the phones.</exception>
    public static List<TextLine> Normalize(List<TextLine> lines, string source)
    {
        if (lines.Count == 0)
        {
            return lines;
        }

        List<TextLine> tabbed = WithTabsBetweenCells(WithoutTitle(lines));
        string[] header = HeaderNames(tabbed[0].Text);
        IEnumerable<TextLine> entries = header.Length > 0 ? SelectColumns(tabbed, header, source) : tabbed;
        return [.. entries.Select(line => line with { Text = line.Text.Trim() }).Where(line => line.Text.Length > 0)];
    }

    // A title is the few lines without tabs above a header that has them.
    private static List<TextLine> WithoutTitle(List<TextLine> lines)
    {
        int firstRow = lines.FindIndex(0, Math.Min(lines.Count, MaxTitleLines + 1), line => line.Text.Contains('\t'));
        return firstRow > 0 && HeaderNames(lines[firstRow].Text.Replace('"', ' ')).Length > 0 ? lines[firstRow..] : lines;
    }

    private static List<TextLine> WithTabsBetweenCells(List<TextLine> lines)
    {
        string firstLine = lines[0].Text;
        string outsideQuotes = QuotedCellPattern().Replace(firstLine, "");
        char separator = Separators.FirstOrDefault(outsideQuotes.Contains, ' ');
        if (lines.Count(line => line.Text.Contains('"') && OuterQuotedCellPattern().IsMatch(line.Text)) > lines.Count / 2)
        {
            return lines.ConvertAll(line => line with { Text = Unquote(line.Text, separator) });
        }

        // Without quotation marks or a header, a comma, a semicolon or a bar may be a word or a phone.
        if (separator is not (' ' or '\t') && HeaderNames(firstLine.Replace(separator, '\t')).Length > 0)
        {
            return lines.ConvertAll(line => line with { Text = Unquote(line.Text, separator) });
        }

        int gapCount = WideGapPattern().Count(firstLine);
        bool isAligned = separator != '\t' && gapCount > 1
            && lines.Count(line => WideGapPattern().Count(line.Text) == gapCount) >= MinAlignedFraction * lines.Count;
        return isAligned ? lines.ConvertAll(line => line with { Text = WideGapPattern().Replace(line.Text, "\t") }) : lines;
    }

    // Returns the cells without their quotation marks, and with tabs between them.
    private static string Unquote(string line, char separator)
    {
        // The pieces at odd positions are the contents of the quoted cells.
        IEnumerable<string> pieces = QuotedCellPattern().Split(line).Select((piece, position) => position % 2 == 1
            ? piece.Replace("\"\"", "\"", StringComparison.Ordinal).Replace('\t', ' ')
            : separator == ' ' ? piece.Trim() : piece.Replace(separator, '\t'));
        return separator == ' ' ? string.Join('\t', pieces.Where(piece => piece.Length > 0)) : string.Concat(pieces);
    }

    // Returns the first word of each column's name in lower case, or nothing if the line is not a header.
    private static string[] HeaderNames(string line)
    {
        string[] cells = line.Contains('\t')
            ? line.Split('\t', StringSplitOptions.TrimEntries)
            : [.. line.Split(' ', StringSplitOptions.RemoveEmptyEntries).TakeWhile(field => field[0] != '(')];
        string[] names = Array.ConvertAll(cells, cell => cell.Split(' ')[0].ToLowerInvariant());
        bool isHeader = names.Any(WordNames.Contains) && (names.Any(PhoneNames.Contains) || names is [_, "probability", ..]);
        return isHeader ? names : [];
    }

    private static int FindColumn(string[] header, string[] names) =>
        names.Select(name => Array.IndexOf(header, name)).FirstOrDefault(column => column >= 0, -1);

    private static IEnumerable<TextLine> SelectColumns(List<TextLine> lines, string[] header, string source)
    {
        List<TextLine> rows = lines.FindAll(line => line.Text != lines[0].Text);

        // R and pandas number the rows in a first column that has no name.
        if (rows.TrueForAll(row => HasRowNumber(row.Text.Split('\t'), header.Length)))
        {
            header = ["", .. header];
        }

        int word = FindColumn(header, WordNames);
        int probability = FindColumn(header, ProbabilityNames);
        int phones = FindColumn(header, PhoneNames);
        bool hasUsualColumns = word == 0 && phones == header.Length - 1 && header[1..^1].All(IsProbabilityName);
        if (hasUsualColumns || phones < 0 || rows.Count == 0)
        {
            return rows;
        }

        if (rows.Count(row => row.Text.Contains('\t')) <= rows.Count / 2)
        {
            string cause = $"only spaces separate the columns {MessageText.Quote(string.Join(' ', header))}, "
                + "so the phones cannot be told from the rest";
            throw new InputException(source, cause, ExtraColumnFix, lines[0].Number);
        }

        string EntryOf(string row)
        {
            string[] cells = row.Split('\t', header.Length, StringSplitOptions.TrimEntries);
            string Cell(int column) => cells.ElementAtOrDefault(column) ?? "";
            return Cell(word).Length > 0 ? $"{Cell(word)}\t{Cell(probability)}\t{Cell(phones)}" : "";
        }

        return rows.Select(row => row with { Text = EntryOf(row.Text) });
    }

    // The Montreal Forced Aligner has columns for the probability of silence as well as for that of the pronunciation.
    private static bool IsProbabilityName(string name) =>
        name.Contains("prob", StringComparison.Ordinal) || name.Contains("sil", StringComparison.Ordinal);

    private static bool HasRowNumber(string[] cells, int namedColumns) =>
        cells.Length == namedColumns + 1 && cells[0].All(char.IsAsciiDigit);

    // Matches a cell in double quotes, within which a quote is doubled. Group 1 is the content.
    [GeneratedRegex("""["]((?:[^"]|"")*)["]""")]
    private static partial Regex QuotedCellPattern();

    // Matches a line whose first or last cell is quoted. X-SAMPA's stress mark is a quotation mark that is never closed.
    [GeneratedRegex("""^"[^"]*"[\s,;|]|[\s,;|]"[^"]+"$""")]
    private static partial Regex OuterQuotedCellPattern();

    [GeneratedRegex(" {2,}")]
    private static partial Regex WideGapPattern();
}
