using System.IO.Hashing;
using System.Text;
using Sonant.IO;
using static System.FormattableString;

namespace Sonant.Annotations;

/// <summary>Writes a TextGrid in Praat's long form, with a checksum by which an unedited one is known again.</summary>
internal static class TextGridWriter
{
    // Praat skips a comment and does not save it again. Readers that go line by line skip this line, but fail on a comment
    // that has a line to itself.
    private const string ChecksumPrefix = "item []: ! sonant ";
    private const int ChecksumLength = 16;
    private const int MaxHeaderBytes = 256;

    // Praat needs a time domain that is not empty.
    private const double MinDurationSeconds = 0.001;

    public static void Write(TextWriter writer, Annotation annotation)
    {
        double end = AnnotationFields.RoundSeconds(Math.Max(annotation.Duration, AnnotationFields.EndTimeOf(annotation.Tiers)));
        end = end > 0 ? end : MinDurationSeconds;
        string head = "File type = \"ooTextFile\"\nObject class = \"TextGrid\"\n\n"
            + Invariant($"xmin = 0 \nxmax = {AnnotationFields.FormatSeconds(end)} \ntiers? <exists> \n")
            + Invariant($"size = {annotation.Tiers.Count} \n{ChecksumPrefix}");
        var body = new StringBuilder("\n");
        foreach ((int index, Tier tier) in annotation.Tiers.Index())
        {
            AppendTier(body, index + 1, tier, end);
        }

        string tail = body.ToString();
        writer.Write(head);
        writer.Write(Convert.ToHexStringLower(XxHash64.Hash(Encoding.UTF8.GetBytes(head + tail))));
        writer.Write(tail);
    }

    /// <summary>True if the file is, byte for byte, one that <see cref="Write"/> wrote.</summary>
    public static bool IsUnedited(string path)
    {
        try
        {
            using Stream file = InputFile.Open(path);
            Span<byte> head = stackalloc byte[MaxHeaderBytes];
            head = head[..file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
            int at = head.IndexOf(Encoding.ASCII.GetBytes(ChecksumPrefix)) + ChecksumPrefix.Length;
            if (at < ChecksumPrefix.Length || at + ChecksumLength > head.Length)
            {
                return false;
            }

            var hash = new XxHash64();
            hash.Append(head[..at]);
            hash.Append(head[(at + ChecksumLength)..]);
            hash.Append(file);
            return Ascii.Equals(head.Slice(at, ChecksumLength), Convert.ToHexStringLower(hash.GetCurrentHash()));
        }
        catch (Exception error) when (error is InputException or IOException)
        {
            return false;
        }
    }

    private static void AppendTier(StringBuilder text, int number, Tier tier, double end)
    {
        List<Interval> intervals = FillGaps(tier.Intervals, end);
        text.Append(Invariant($"    item [{number}]:\n        class = \"IntervalTier\" \n"));
        text.Append(Invariant($"        name = {AnnotationFields.DoubleQuote(tier.Name)} \n"));
        text.Append(Invariant($"        xmin = 0 \n        xmax = {AnnotationFields.FormatSeconds(end)} \n"));
        text.Append(Invariant($"        intervals: size = {intervals.Count} \n"));
        foreach ((int index, Interval interval) in intervals.Index())
        {
            text.Append(Invariant($"        intervals [{index + 1}]:\n"));
            text.Append(Invariant($"            xmin = {AnnotationFields.FormatSeconds(interval.Start)} \n"));
            text.Append(Invariant($"            xmax = {AnnotationFields.FormatSeconds(interval.End)} \n"));
            text.Append(Invariant($"            text = {AnnotationFields.DoubleQuote(interval.Label)} \n"));
        }
    }

    // Praat's intervals tile the time domain, and none may be empty once its times are rounded for printing.
    private static List<Interval> FillGaps(IReadOnlyList<Interval> labelled, double domainEnd)
    {
        var intervals = new List<Interval>();
        double reached = 0;
        foreach (Interval interval in labelled)
        {
            double start = Math.Max(reached, AnnotationFields.RoundSeconds(interval.Start)), end = AnnotationFields.RoundSeconds(interval.End);
            if (end > start)
            {
                Extend(start, "");
                Extend(end, interval.Label);
            }
        }

        Extend(domainEnd, "");
        return intervals;

        void Extend(double end, string label)
        {
            if (end > reached)
            {
                intervals.Add(new Interval(reached, end, label));
                reached = end;
            }
        }
    }
}
