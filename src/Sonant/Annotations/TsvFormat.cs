using System.Text;
using Sonant.IO;

namespace Sonant.Annotations;

/// <summary>A table with a row for each interval, quoted as spreadsheets, R and Python expect (RFC 4180, with tabs).</summary>
internal static class TsvFormat
{
    private const int MostTitleLines = 10;

    private static readonly string[] Columns = ["utterance", "speaker", "tier", "start", "end", "label", "confidence"];
    private static readonly string[] Required = ["utterance", "start", "end", "label"];

    // A spreadsheet may save the table again with commas or semicolons.
    private static readonly char[] Separators = ['\t', ',', ';'];

    public static void Write(TextWriter writer, IEnumerable<Annotation> annotations)
    {
        writer.Write(string.Join('\t', Columns) + "\n");
        foreach (Annotation annotation in annotations)
        {
            foreach (Tier tier in annotation.Tiers)
            {
                string head = $"{Cell(annotation.Id)}\t{Cell(annotation.Speaker ?? "")}\t{Cell(tier.Name)}";
                foreach (Interval interval in tier.Intervals)
                {
                    string times = $"{Fields.Seconds(interval.Start)}\t{Fields.Seconds(interval.End)}";
                    writer.Write($"{head}\t{times}\t{Cell(interval.Label)}\t{Fields.Confidence(interval)}\n");
                }
            }
        }
    }

    /// <summary>The number of the line that names the columns, which may be under a title; null if there is none.</summary>
    public static int? HeaderLine(List<TextLine> lines) =>
        lines.Take(MostTitleLines + 1).Where(line => IsHeader(line.Text)).Select(line => (int?)line.Number).FirstOrDefault();

    /// <summary>Reads <paramref name="lines"/>, the first of which is the header. Columns are found by name.</summary>
    public static IReadOnlyList<Annotation> Read(string path, List<TextLine> lines)
    {
        char separator = Separators.First(lines[0].Text.Contains);
        List<(int Line, List<string> Cells)> rows = [.. Rows(path, lines, separator)];
        List<string> header = rows[0].Cells.ConvertAll(cell => cell.ToLowerInvariant());
        if (Required.FirstOrDefault(name => !header.Contains(name)) is { } absent)
        {
            string fix = $"name the columns {string.Join(", ", Required)}";
            throw new InputException(path, $"the header has no column '{absent}'", fix, rows[0].Line);
        }

        var annotations = new List<Annotation>();
        var parsed = rows.Skip(1).Where(row => !row.Cells.SequenceEqual(rows[0].Cells))
            .Select(row => Parse(path, row.Line, header, row.Cells));
        foreach (IGrouping<string, Row> utterance in parsed.GroupBy(row => row.Id))
        {
            Tier[] tiers =
            [
                .. utterance.GroupBy(row => row.Tier, row => row.Interval, (name, all) => new Tier(name, Fields.Labelled(all))),
            ];
            string? speaker = utterance.Select(row => row.Speaker).FirstOrDefault(name => name.Length > 0);
            annotations.Add(new Annotation(utterance.Key, Fields.End(tiers), tiers) { Speaker = speaker });
        }

        return annotations;
    }

    private static bool IsHeader(string line) =>
        line.Split(Separators).Select(cell => cell.Trim(' ', '"').ToLowerInvariant()).Intersect(Columns).Count() >= 3;

    private static Row Parse(string path, int line, List<string> header, List<string> cells)
    {
        if (cells.Count <= Required.Max(header.IndexOf) || cells.Skip(header.Count).Any(cell => cell.Length > 0))
        {
            string cause = $"the row has {cells.Count} cells and the header has {header.Count}";
            throw new InputException(path, cause, "give a cell for each column", line);
        }

        if (Text("utterance").Length == 0)
        {
            throw new InputException(path, "the row names no utterance", "fill in its id", line);
        }

        double start = Fields.ParseSeconds(Text("start"), path, line), end = Fields.ParseSeconds(Text("end"), path, line);
        Interval interval = Fields.ParseInterval(start, end, Text("label"), path, line);
        interval = interval with { Confidence = Fields.ParseConfidence(Text("confidence")) };
        return new Row(Text("utterance"), Text("speaker"), Text("tier"), interval);

        string Text(string column)
        {
            string cell = cells.ElementAtOrDefault(header.IndexOf(column)) ?? "";
            return cell.StartsWith('\'') && ReadsAsFormula(cell) ? cell[1..] : cell;
        }
    }

    // The rows that are not blank, with trimmed cells. A quoted cell may run over several lines.
    private static IEnumerable<(int Line, List<string> Cells)> Rows(string path, List<TextLine> lines, char separator)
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

    public static string Cell(string text)
    {
        text = ReadsAsFormula(text) ? "'" + text : text;
        return text.AsSpan().ContainsAny("\t\n\r\"") ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }

    // A leading apostrophe stops a spreadsheet from running the cell. Looking past apostrophes makes adding one reversible.
    private static bool ReadsAsFormula(string text) =>
        text.AsSpan().TrimStart('\'').TrimStart() is ['=' or '+' or '-' or '@', _, ..];

    private sealed record Row(string Id, string Speaker, string Tier, Interval Interval);
}
