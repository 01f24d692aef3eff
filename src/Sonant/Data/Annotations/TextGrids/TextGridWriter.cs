using System.Text;
using static System.FormattableString;
using static Sonant.Annotations.AnnotationFields;

namespace Sonant.Annotations;

/// <summary>Writes a TextGrid in Praat's long form, with a checksum that shows later whether anyone has edited it.</summary>
internal static class TextGridWriter
{
    // The checksum is in a comment, which Praat skips and does not save again. The comment shares the "item []:" line, because
    // other programs that read line by line skip that line, but fail on a comment that has a line to itself.
    private const string ChecksumPrefix = "item []: ! sonant ";

    // Praat needs a time domain that is not empty.
    private const double MinDurationSeconds = 0.001;

    /// <exception cref="ArgumentException">There is not exactly one annotation.</exception>
    public static void WriteSingle(TextWriter writer, IEnumerable<Annotation> annotations)
    {
        if (annotations.Take(2).ToList() is not [var annotation])
        {
            throw new ArgumentException("A TextGrid holds exactly one annotation.", nameof(annotations));
        }

        Write(writer, annotation);
    }

    public static void Write(TextWriter writer, Annotation annotation)
    {
        double duration = RoundSeconds(Math.Max(annotation.Duration, EndTimeOf(annotation.Tiers)));
        double end = duration > 0 ? duration : MinDurationSeconds;
        string beforeChecksum = "File type = \"ooTextFile\"\nObject class = \"TextGrid\"\n\n"
            + Invariant($"xmin = 0 \nxmax = {FormatSeconds(end)} \ntiers? <exists> \n")
            + Invariant($"size = {annotation.Tiers.Count} \n{ChecksumPrefix}");
        var body = new StringBuilder("\n");
        foreach ((int index, Tier tier) in annotation.Tiers.Index())
        {
            AppendTier(body, index + 1, tier, end);
        }

        ResultChecksum.Write(writer, beforeChecksum, body.ToString());
    }

    /// <summary>True if the file is, byte for byte, one that <see cref="Write"/> wrote.</summary>
    public static bool IsUnedited(string path) => ResultChecksum.IsIntact(path, ChecksumPrefix);

    private static void AppendTier(StringBuilder text, int number, Tier tier, double end)
    {
        List<Interval> intervals = FillGaps(tier.Intervals, end);
        text.Append(Invariant($"    item [{number}]:\n        class = \"IntervalTier\" \n"));
        text.Append(Invariant($"        name = {DoubleQuote(tier.Name)} \n"));
        text.Append(Invariant($"        xmin = 0 \n        xmax = {FormatSeconds(end)} \n"));
        text.Append(Invariant($"        intervals: size = {intervals.Count} \n"));
        foreach ((int index, Interval interval) in intervals.Index())
        {
            text.Append(Invariant($"        intervals [{index + 1}]:\n"));
            text.Append(Invariant($"            xmin = {FormatSeconds(interval.Start)} \n"));
            text.Append(Invariant($"            xmax = {FormatSeconds(interval.End)} \n"));
            text.Append(Invariant($"            text = {DoubleQuote(interval.Label)} \n"));
        }
    }

    // Praat's intervals must cover the time domain without gaps or overlaps, and none may be empty once its times are rounded.
    private static List<Interval> FillGaps(IReadOnlyList<Interval> labelled, double domainEnd)
    {
        var intervals = new List<Interval>();
        double coveredUntil = 0;
        foreach (Interval interval in labelled)
        {
            double start = Math.Max(coveredUntil, RoundSeconds(interval.Start));
            double end = RoundSeconds(interval.End);
            if (end > start)
            {
                CoverUntil(start, "");
                CoverUntil(end, interval.Label);
            }
        }

        CoverUntil(domainEnd, "");
        return intervals;

        void CoverUntil(double time, string label)
        {
            if (time > coveredUntil)
            {
                intervals.Add(new Interval(coveredUntil, time, label));
                coveredUntil = time;
            }
        }
    }
}
