using System.Text.RegularExpressions;
using Sonant.IO;

namespace Sonant.Annotations;

/// <summary>
/// Reads tables with named columns, and escapes cells for writing them. Quoting is as spreadsheets, R and Python expect
/// (RFC 4180, with tabs).
/// </summary>
internal static partial class DelimitedTable
{
    private const int MaxTitleLines = 10;
    private const int MinColumnsInHeader = 3;

    // Sonant writes tabs, but a spreadsheet may save the table again with commas or semicolons.
    private static readonly char[] Separators = ['\t', ',', ';'];

    /// <summary>
    /// The number of the line that names at least three of the columns, or all if there are fewer. A title may stand above that
    /// line. Null if there is no such line.
    /// </summary>
    public static int? FindHeaderLine(List<TextLine> lines, string[] columns)
    {
        foreach (TextLine line in lines.Take(MaxTitleLines + 1))
        {
            IEnumerable<string> names = line.Text.Split(Separators).Select(cell => cell.Trim(' ', '"').ToLowerInvariant());
            if (names.Intersect(columns).Count() >= Math.Min(MinColumnsInHeader, columns.Length))
            {
                return line.Number;
            }
        }

        return null;
    }

    /// <summary>Reads the rows of a file whose header has at least <paramref name="requiredColumns"/>.</summary>
    /// <exception cref="InputException">The file is missing, empty or malformed.</exception>
    public static IEnumerable<TableRow> Load(string path, string[] requiredColumns)
    {
        List<TextLine> lines = [.. TextFile.ReadRawLines(path).SkipWhile(line => string.IsNullOrWhiteSpace(line.Text))];
        if (lines.Count == 0)
        {
            throw new InputException(path, "the file is empty", "check that the step that wrote it finished");
        }

        int headerLine = FindHeaderLine(lines, requiredColumns) ?? 0;
        return Read(path, [.. lines.Where(line => line.Number >= headerLine)], requiredColumns);
    }

    /// <summary>
    /// Reads <paramref name="lines"/>, the first of which is the header. Blank rows and repeats of the header are skipped.
    /// </summary>
    /// <exception cref="InputException">The table is malformed, or lacks a required column.</exception>
    public static IEnumerable<TableRow> Read(string path, List<TextLine> lines, string[] requiredColumns)
    {
        List<(int Line, List<string> Cells)> rows = ParseRows(path, lines);
        List<string> headerCells = rows.Count > 0 ? rows[0].Cells : [];
        List<string> header = headerCells.ConvertAll(cell => cell.ToLowerInvariant());
        if (requiredColumns.FirstOrDefault(name => !header.Contains(name)) is { } missingColumn)
        {
            string fix = $"name the columns {string.Join(", ", requiredColumns)}";
            throw new InputException(path, $"the header has no column '{missingColumn}'", fix, lines[0].Number);
        }

        int minCellCount = requiredColumns.Max(header.IndexOf) + 1;
        return rows.Skip(1).Where(row => !row.Cells.SequenceEqual(headerCells)).Select(row => ToTableRow(row.Line, row.Cells));

        TableRow ToTableRow(int line, List<string> cells)
        {
            if (cells.Count < minCellCount || cells.Skip(header.Count).Any(cell => cell.Length > 0))
            {
                string cause = $"the row has {cells.Count} cells and the header has {header.Count}";
                throw new InputException(path, cause, "give a cell for each column", line);
            }

            return new TableRow(path, line, header, cells.ConvertAll(RemoveFormulaGuard));
        }
    }

    /// <summary>Makes text safe as a cell of a tab-separated table, also when a spreadsheet opens the table.</summary>
    public static string EscapeCell(string text)
    {
        string guarded = ReadsAsFormula(text) ? "'" + text : text;
        return guarded.AsSpan().ContainsAny("\t\n\r\"") ? AnnotationFields.DoubleQuote(guarded) : guarded;
    }

    /// <summary>Gives the rows that are not blank, with their cells unquoted and trimmed.</summary>
    /// <exception cref="InputException">A cell is misquoted.</exception>
    public static List<(int Line, List<string> Cells)> ParseRows(string path, List<TextLine> lines)
    {
        char separator = Separators.FirstOrDefault(lines[0].Text.Contains, '\t');
        List<(int Line, List<string> Cells)> rows = [];
        foreach (DelimitedRow row in new CellSplitter(path, separator, QuoteRules.Spreadsheet).Split(lines))
        {
            var cells = new List<string>(row.Cells.Length);
            foreach (Range cell in row.Cells)
            {
                cells.Add(Unquote(row.Text[cell], path, row.LineNumber));
            }

            if (cells.Exists(cell => cell.Length > 0))
            {
                rows.Add((row.LineNumber, cells));
            }
        }

        return rows;
    }

    private static string Unquote(string cell, string path, int line)
    {
        if (!cell.StartsWith('"'))
        {
            return cell.Trim();
        }

        Match quotedPart = QuotedTextPattern().Match(cell);
        string quoted = quotedPart.Groups[1].Value.Replace("\"\"", "\"", StringComparison.Ordinal);
        string rest = cell[quotedPart.Length..].Trim();
        if (quoted.Length > 0 && rest.Length > 0)
        {
            throw CellSplitter.MisquotedCellError(path, line);
        }

        return (quoted + rest).Trim();
    }

    private static string RemoveFormulaGuard(string cell) => cell.StartsWith('\'') && ReadsAsFormula(cell) ? cell[1..] : cell;

    // A leading apostrophe stops a spreadsheet from running a cell as a formula. The test ignores apostrophes that the text
    // already has, so that adding one can be undone.
    private static bool ReadsAsFormula(string text) =>
        text.AsSpan().TrimStart('\'').TrimStart() is ['=' or '+' or '-' or '@', _, ..];

    // Matches from the opening quote to the first quote that is not doubled.
    [GeneratedRegex("""^"((?>(?:[^"]+|"")*))["]""")]
    private static partial Regex QuotedTextPattern();
}
