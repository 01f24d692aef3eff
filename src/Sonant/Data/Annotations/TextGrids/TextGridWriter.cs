using System.Text;
using System.Text.RegularExpressions;
using Sonant.IO;
using static System.FormattableString;
using static Sonant.Annotations.AnnotationFields;

namespace Sonant.Annotations;

/// <summary>Writes a TextGrid in Praat's long form, with a checksum that shows later whether anyone has edited it.</summary>
internal static partial class TextGridWriter
{
    // The checksum is in a comment, which Praat skips and does not save again. The comment shares the "item []:" line, because
    // other programs that read line by line skip that line, but fail on a comment that has a line to itself.
    private const string ChecksumPrefix = "item []: ! sonant ";

    // A result that has a copy of a user's tiers has this prefix instead, and the number of those tiers after the checksum.
    private const string CopyChecksumPrefix = "item []: ! sonant-added ";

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

    /// <summary>Writes the annotation's tiers, after those of their <see cref="Tier.HostTextGrid"/> if they have one.</summary>
    public static void Write(TextWriter writer, Annotation annotation)
    {
        List<PraatTier> kept = HostOf(annotation) is { } host ? ReadUsersTiers(host) : [];
        var names = kept.Select(tier => tier.Name).ToHashSet(StringComparer.OrdinalIgnoreCase);
        IEnumerable<PraatTier> added = annotation.Tiers.Select(tier => new PraatTier(
            kept.Count > 0 ? tier.ClaimName(names) : tier.Name, IsPointTier: false, [.. tier.Intervals.Select(RoundTimes)]));
        PraatTier[] tiers = [.. kept, .. added];

        Interval[] keptIntervals = [.. kept.SelectMany(tier => tier.Intervals)];
        double duration = RoundSeconds(Math.Max(annotation.Duration, EndTimeOf(annotation.Tiers)));
        double start = keptIntervals.Select(interval => interval.Start).Append(0).Min();
        double end = keptIntervals.Select(interval => interval.End).Append(duration > 0 ? duration : MinDurationSeconds).Max();
        string beforeChecksum = "File type = \"ooTextFile\"\nObject class = \"TextGrid\"\n\n"
            + Invariant($"xmin = {FormatTime(start)} \nxmax = {FormatTime(end)} \ntiers? <exists> \n")
            + Invariant($"size = {tiers.Length} \n{(kept.Count > 0 ? CopyChecksumPrefix : ChecksumPrefix)}");
        var body = new StringBuilder(kept.Count > 0 ? Invariant($" keeps {kept.Count}\n") : "\n");
        foreach ((int index, PraatTier tier) in tiers.Index())
        {
            AppendTier(body, index + 1, tier, start, end);
        }

        ResultChecksum.Write(writer, beforeChecksum, body.ToString());
    }

    /// <summary>Marks an alignment to be written together with its transcript's tiers, if that is a TextGrid.</summary>
    public static Annotation KeepTranscriptTiers(Annotation alignment) =>
        alignment.TranscriptPath is { } path && path.EndsWith(TextGridFolder.Extension, StringComparison.OrdinalIgnoreCase)
            ? alignment with { Tiers = [.. alignment.Tiers.Select(tier => tier with { HostTextGrid = path })] }
            : alignment;

    /// <summary>True if the file is, byte for byte, one that <see cref="Write"/> wrote, with none of a user's tiers.</summary>
    public static bool IsUnedited(string path) => ResultChecksum.IsIntact(path, ChecksumPrefix);

    /// <summary>Whether the file may be replaced by <paramref name="annotation"/> without loss of anyone's work.</summary>
    public static bool CanReplace(string path, Annotation annotation) =>
        IsUnedited(path) || ResultChecksum.IsRenewableCopy(path, CopyChecksumPrefix, HostOf(annotation));

    private static string? HostOf(Annotation annotation) => annotation.Tiers is [var first, ..] ? first.HostTextGrid : null;

    // In an unedited result, the tiers that Sonant added are left out, so that the new ones replace them.
    private static List<PraatTier> ReadUsersTiers(string path)
    {
        string text = TextFile.ReadAll(path);
        List<PraatTier> tiers = IsUnedited(path) ? [] : PraatTier.ReadAll(path, text);
        bool isUneditedCopy = ResultChecksum.IsIntact(path, CopyChecksumPrefix);
        return isUneditedCopy && int.TryParse(KeptCountPattern().Match(text).Groups["count"].ValueSpan, out int count)
            ? [.. tiers.Take(count)]
            : tiers;
    }

    private static Interval RoundTimes(Interval interval) =>
        interval with { Start = RoundSeconds(interval.Start), End = RoundSeconds(interval.End) };

    // A user's times keep all their digits.
    private static string FormatTime(double seconds) =>
        RoundSeconds(seconds) == seconds ? FormatSeconds(seconds) : Invariant($"{seconds:R}");

    private static void AppendTier(StringBuilder text, int number, PraatTier tier, double start, double end)
    {
        text.Append(Invariant($"    item [{number}]:\n        class = \"{tier.Class}\" \n"));
        text.Append(Invariant($"        name = {DoubleQuote(tier.Name)} \n"));
        text.Append(Invariant($"        xmin = {FormatTime(start)} \n        xmax = {FormatTime(end)} \n"));
        if (tier.IsPointTier)
        {
            AppendPoints(text, tier.Intervals);
        }
        else
        {
            AppendIntervals(text, FillGaps(tier.Intervals, start, end));
        }
    }

    private static void AppendPoints(StringBuilder text, List<Interval> points)
    {
        text.Append(Invariant($"        points: size = {points.Count} \n"));
        foreach ((int index, Interval point) in points.Index())
        {
            text.Append(Invariant($"        points [{index + 1}]:\n"));
            text.Append(Invariant($"            number = {FormatTime(point.Start)} \n"));
            text.Append(Invariant($"            mark = {DoubleQuote(point.Label)} \n"));
        }
    }

    private static void AppendIntervals(StringBuilder text, List<Interval> intervals)
    {
        text.Append(Invariant($"        intervals: size = {intervals.Count} \n"));
        foreach ((int index, Interval interval) in intervals.Index())
        {
            text.Append(Invariant($"        intervals [{index + 1}]:\n"));
            text.Append(Invariant($"            xmin = {FormatTime(interval.Start)} \n"));
            text.Append(Invariant($"            xmax = {FormatTime(interval.End)} \n"));
            text.Append(Invariant($"            text = {DoubleQuote(interval.Label)} \n"));
        }
    }

    // Praat's intervals must cover the time domain without gaps or overlaps, and none may be empty.
    private static List<Interval> FillGaps(IReadOnlyList<Interval> labelled, double domainStart, double domainEnd)
    {
        var intervals = new List<Interval>();
        double coveredUntil = domainStart;
        foreach (Interval interval in labelled)
        {
            double start = Math.Max(coveredUntil, interval.Start);
            double end = interval.End;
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

    [GeneratedRegex(@" keeps (?<count>\d+)")]
    private static partial Regex KeptCountPattern();
}
