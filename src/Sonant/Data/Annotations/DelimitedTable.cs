using System.Text;
using Sonant.IO;

namespace Sonant.Annotations;

/// <summary>Tables with named columns, quoted as spreadsheets, R and Python expect (RFC 4180, with tabs).</summary>
internal static class DelimitedTable
{
    private const int MaxTitleLines = 10;

    // A spreadsheet may save the table again with commas or semicolons.
    private static readonly char[] Separators = ['\t', ',', ';'];

    /// <summary>
    /// The number of the line that names three of the columns, or all, which may be under a title; null if there is none.
    /// </summary>
    public static int? FindHeaderLine(List<TextLine> lines, string[] columns) => lines.Take(MaxTitleLines + 1)
        .Where(line => line.Text.Split(Separators).Select(cell => cell.Trim(' ', '"').ToLowerInvariant())
            .Intersect(columns).Count() >= Math.Min(3, columns.Length))
        .Select(line => (int?)line.Number)
        .FirstOrDefault();

    /// <summary>The rows of a file whose header has at least these columns.</summary>
    public static IEnumerable<TableRow> Load(string path, string[] requiredColumns)
    {
        List<TextLine> lines = [.. TextFile.ReadRawLines(path).SkipWhile(line => string.IsNullOrWhiteSpace(line.Text))];
        int header = FindHeaderLine(lines, requiredColumns) ?? 0;
        return lines.Count == 0
            ? throw new InputException(path, "the file is empty", "check that the step that wrote it finished")
            : Read(path, [.. lines.Where(line => line.Number >= header)], requiredColumns);
    }

    /// <summary>Reads <paramref name="lines"/>, the first of which is the header. Repeats of it are passed over.</summary>
    public static IEnumerable<TableRow> Read(string path, List<TextLine> lines, string[] requiredColumns)
    {
        List<(int Line, List<string> Cells)> rows =
            [.. ParseRows(path, lines, Separators.FirstOrDefault(lines[0].Text.Contains, '\t'))];
        List<string> header = rows.Count > 0 ? rows[0].Cells.ConvertAll(cell => cell.ToLowerInvariant()) : [];
        if (requiredColumns.FirstOrDefault(name => !header.Contains(name)) is { } absent)
        {
            string fix = $"name the columns {string.Join(", ", requiredColumns)}";
            throw new InputException(path, $"the header has no column '{absent}'", fix, lines[0].Number);
        }

        int fewest = requiredColumns.Max(header.IndexOf) + 1;
        return rows.Skip(1).Where(row => !row.Cells.SequenceEqual(rows[0].Cells)).Select(row =>
            row.Cells.Count < fewest || row.Cells.Skip(header.Count).Any(cell => cell.Length > 0)
                ? throw new InputException(
                    path, $"the row has {row.Cells.Count} cells and the header has {header.Count}", "give a cell for each column",
                    row.Line)
                : new TableRow(path, row.Line, header, row.Cells.ConvertAll(RemoveFormulaGuard)));
    }

    private static string RemoveFormulaGuard(string cell) => cell.StartsWith('\'') && ReadsAsFormula(cell) ? cell[1..] : cell;

    // The rows that are not blank, with trimmed cells. A quoted cell may run over several lines.
    private static IEnumerable<(int Line, List<string> Cells)> ParseRows(string path, List<TextLine> lines, char separator)
    {
        for (int index = 0; index < lines.Count; index++)
        {
            int first = lines[index].Number;
            var cells = new List<string>();
            for (int at = 0; at <= lines[index].Text.Length; at++)
            {
                string quoted = "";
                if (lines[index].Text.AsSpan(at).StartsWith('"'))
                {
                    quoted = ReadQuoted(lines, ref index, ref at) ?? throw BadQuote();
                }

                string text = lines[index].Text;
                int end = text.IndexOf(separator, at) is >= 0 and var next ? next : text.Length;
                string rest = text[at..end].Trim();
                cells.Add(quoted.Length > 0 && rest.Length > 0 ? throw BadQuote() : (quoted + rest).Trim());
                at = end;
            }

            if (cells.Exists(cell => cell.Length > 0))
            {
                yield return (first, cells);
            }

            InputException BadQuote() => new(
                path, "a quoted cell is not closed where it ends", "quote the whole cell, and double the quotes in it", first);
        }
    }

    // Moves from an opening quote to just past the closing one. Null if there is none.
    private static string? ReadQuoted(List<TextLine> lines, ref int index, ref int at)
    {
        var cell = new StringBuilder();
        for (at++; index < lines.Count; index++, at = 0)
        {
            string text = lines[index].Text;
            while (at < text.Length)
            {
                char next = text[at++];
                if (next == '"' && !text.AsSpan(at).StartsWith('"'))
                {
                    return cell.ToString();
                }

                at += next == '"' ? 1 : 0;
                cell.Append(next);
            }

            cell.Append('\n');
        }

        return null;
    }

    public static string EscapeCell(string text)
    {
        text = ReadsAsFormula(text) ? "'" + text : text;
        return text.AsSpan().ContainsAny("\t\n\r\"") ? AnnotationFields.DoubleQuote(text) : text;
    }

    // A leading apostrophe stops a spreadsheet from running the cell. Looking past apostrophes makes adding one reversible.
    private static bool ReadsAsFormula(string text) =>
        text.AsSpan().TrimStart('\'').TrimStart() is ['=' or '+' or '-' or '@', _, ..];
}

/// <summary>A row of a <see cref="DelimitedTable"/>.</summary>
internal sealed record TableRow(string Path, int Line, List<string> Header, List<string> Cells)
{
    /// <summary>Empty if there is no such column.</summary>
    public string this[string column] => Cells.ElementAtOrDefault(Header.IndexOf(column)) ?? "";

    public string GetRequired(string column) => this[column] is { Length: > 0 } text
        ? text
        : throw CreateError($"the row names no {column}", "fill it in");

    public double GetNumber(string column) => AnnotationFields.TryParseNumber(this[column], out double value)
        ? value
        : throw CreateError($"the {column} {AnnotationFields.QuoteForMessage(this[column])} is not a number", "write it with a decimal point, as in 1.5");

    public InputException CreateError(string cause, string fix) => new(Path, cause, fix, Line);
}
