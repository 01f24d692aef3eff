using Sonant.IO;

namespace Sonant.Annotations;

/// <summary>A table with a row for each interval.</summary>
internal static class TsvFormat
{
    private static readonly string[] Columns = ["utterance", "speaker", "tier", "start", "end", "label", "confidence"];
    private static readonly string[] Required = ["utterance", "start", "end", "label"];

    public static void Write(TextWriter writer, IEnumerable<Annotation> annotations)
    {
        writer.Write(string.Join('\t', Columns) + "\n");
        foreach (Annotation annotation in annotations)
        {
            foreach (Tier tier in annotation.Tiers)
            {
                string head = $"{Table.Cell(annotation.Id)}\t{Table.Cell(annotation.Speaker ?? "")}\t{Table.Cell(tier.Name)}";
                foreach (Interval interval in tier.Intervals)
                {
                    string times = $"{Fields.Seconds(interval.Start)}\t{Fields.Seconds(interval.End)}";
                    writer.Write($"{head}\t{times}\t{Table.Cell(interval.Label)}\t{Fields.Confidence(interval)}\n");
                }
            }
        }
    }

    /// <summary>The number of the line that names the columns, which may be under a title; null if there is none.</summary>
    public static int? HeaderLine(List<TextLine> lines) => Table.HeaderLine(lines, Columns);

    /// <summary>Reads <paramref name="lines"/>, the first of which is the header. Columns are found by name.</summary>
    public static IReadOnlyList<Annotation> Read(string path, List<TextLine> lines)
    {
        var annotations = new List<Annotation>();
        foreach (IGrouping<string, Row> utterance in Table.Read(path, lines, Required).Select(Parse).GroupBy(row => row.Id))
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

    private static Row Parse(TableRow row)
    {
        (string id, string path, int line) = (row.Filled("utterance"), row.Path, row.Line);
        double start = Fields.ParseSeconds(row["start"], path, line), end = Fields.ParseSeconds(row["end"], path, line);
        Interval interval = Fields.ParseInterval(start, end, row["label"], path, line);
        return new Row(id, row["speaker"], row["tier"], interval with { Confidence = Fields.ParseConfidence(row["confidence"]) });
    }

    private sealed record Row(string Id, string Speaker, string Tier, Interval Interval);
}
