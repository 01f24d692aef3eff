using static Sonant.Annotations.AnnotationFields;
using static Sonant.Annotations.DelimitedTable;

namespace Sonant.Annotations;

/// <summary>Annotations as a table with a header, and a row for each interval. Columns are found by name.</summary>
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
                string speaker = SpeakerTierNames.SpeakerOf(tier) ?? annotation.Speaker ?? "";
                string names = $"{EscapeCell(annotation.Id)}\t{EscapeCell(speaker)}\t{EscapeCell(tier.Name)}";
                foreach (Interval interval in tier.Intervals)
                {
                    string times = $"{FormatSeconds(interval.Start)}\t{FormatSeconds(interval.End)}";
                    writer.Write($"{names}\t{times}\t{EscapeCell(interval.Label)}\t{FormatConfidence(interval)}\n");
                }
            }
        }
    }

    /// <summary>Whether the source has a line that names the columns, which may be under a title.</summary>
    public static bool Matches(AnnotationSource source) => FindHeaderLine(source.Lines, Columns) is not null;

    public static IReadOnlyList<Annotation> Read(AnnotationSource source)
    {
        int headerLine = FindHeaderLine(source.Lines, Columns) ?? 1;
        IEnumerable<TableRow> rows = DelimitedTable.Read(source.Name, [.. source.RawLines.Skip(headerLine - 1)], RequiredColumns);
        return [.. rows.Select(ParseRow).GroupBy(row => row.Id).Select(ToAnnotation)];
    }

    private static IntervalRow ParseRow(TableRow row)
    {
        string id = row.GetRequired("utterance");
        double start = ParseSeconds(row["start"], row.Path, row.Line);
        double end = ParseSeconds(row["end"], row.Path, row.Line);
        Interval interval = ParseInterval(start, end, row["label"], row.Path, row.Line);
        double? confidence = ParseConfidence(row["confidence"]);
        return new IntervalRow(id, row["speaker"], row["tier"], interval with { Confidence = confidence });
    }

    private static Annotation ToAnnotation(IGrouping<string, IntervalRow> utterance)
    {
        IEnumerable<IGrouping<string, Interval>> intervalsByTier = utterance.GroupBy(row => row.Tier, row => row.Interval);
        Tier[] tiers = [.. intervalsByTier.Select(intervals => new Tier(intervals.Key, SortedNonBlank(intervals)))];

        // A speaker who is named in the row's tier is the speaker of that tier, and not of the whole utterance.
        string? speaker = utterance
            .FirstOrDefault(row => row.Speaker.Length > 0 && row.Speaker != SpeakerTierNames.SpeakerOf(new Tier(row.Tier, [])))
            ?.Speaker;
        return new Annotation(utterance.Key, EndTimeOf(tiers), tiers) { Speaker = speaker };
    }

    private sealed record IntervalRow(string Id, string Speaker, string Tier, Interval Interval);
}
