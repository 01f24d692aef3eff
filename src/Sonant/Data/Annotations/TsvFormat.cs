using Sonant.IO;

namespace Sonant.Annotations;

/// <summary>A table with a row for each interval.</summary>
internal static class TsvFormat
{
    private static readonly string[] Columns = ["utterance", "speaker", "tier", "start", "end", "label", "confidence"];
    private static readonly string[] RequiredColumns = ["utterance", "start", "end", "label"];

    public static void Write(TextWriter writer, IEnumerable<Annotation> annotations)
    {
        writer.Write(string.Join('\t', Columns) + "\n");
        foreach (Annotation annotation in annotations)
        {
            foreach (Tier tier in annotation.Tiers)
            {
                string head = $"{DelimitedTable.EscapeCell(annotation.Id)}\t{DelimitedTable.EscapeCell(annotation.Speaker ?? "")}\t{DelimitedTable.EscapeCell(tier.Name)}";
                foreach (Interval interval in tier.Intervals)
                {
                    string times = $"{AnnotationFields.FormatSeconds(interval.Start)}\t{AnnotationFields.FormatSeconds(interval.End)}";
                    writer.Write($"{head}\t{times}\t{DelimitedTable.EscapeCell(interval.Label)}\t{AnnotationFields.FormatConfidence(interval)}\n");
                }
            }
        }
    }

    /// <summary>The number of the line that names the columns, which may be under a title; null if there is none.</summary>
    public static int? FindHeaderLine(List<TextLine> lines) => DelimitedTable.FindHeaderLine(lines, Columns);

    /// <summary>Reads <paramref name="lines"/>, the first of which is the header. Columns are found by name.</summary>
    public static IReadOnlyList<Annotation> Read(string path, List<TextLine> lines)
    {
        var annotations = new List<Annotation>();
        foreach (IGrouping<string, Row> utterance in DelimitedTable.Read(path, lines, RequiredColumns).Select(ParseRow).GroupBy(row => row.Id))
        {
            Tier[] tiers =
            [
                .. utterance.GroupBy(row => row.Tier, row => row.Interval, (name, all) => new Tier(name, AnnotationFields.SortedNonBlank(all))),
            ];
            string? speaker = utterance.Select(row => row.Speaker).FirstOrDefault(name => name.Length > 0);
            annotations.Add(new Annotation(utterance.Key, AnnotationFields.EndTimeOf(tiers), tiers) { Speaker = speaker });
        }

        return annotations;
    }

    private static Row ParseRow(TableRow row)
    {
        (string id, string path, int line) = (row.GetRequired("utterance"), row.Path, row.Line);
        double start = AnnotationFields.ParseSeconds(row["start"], path, line), end = AnnotationFields.ParseSeconds(row["end"], path, line);
        Interval interval = AnnotationFields.ParseInterval(start, end, row["label"], path, line);
        return new Row(id, row["speaker"], row["tier"], interval with { Confidence = AnnotationFields.ParseConfidence(row["confidence"]) });
    }

    private sealed record Row(string Id, string Speaker, string Tier, Interval Interval);
}
