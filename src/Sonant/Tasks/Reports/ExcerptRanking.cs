using System.Text.Json.Nodes;
using Sonant.Annotations;
using Sonant.IO;
using static System.FormattableString;

namespace Sonant.Reports;

/// <summary>Judges excerpts by the best evidence that their annotations hold, and says what that is.</summary>
internal sealed class ExcerptRanking
{
    // Seconds. Words that were not said take no time, and still count.
    private const double MinDoubtSeconds = 0.5;

    // Durations from 2.8 times off the usual are coloured, and fully so at 8 times.
    private const double MinNotableDeviation = 1.5, FullSeverityDeviation = 3;
    private const int MaxOutliersCounted = 3, MaxDoubtsListed = 6;

    private readonly bool hasErrors, hasDoubts;

    // Null when there are confidences, which say more.
    private readonly MedianDurations? medianDurations;

    public ExcerptRanking(IReadOnlyList<Annotation> annotations)
    {
        IEnumerable<Tier> tiers = annotations.SelectMany(each => each.Tiers);
        hasErrors = tiers.Any(tier => tier.IsKind(ReportTiers.Corrections));
        hasDoubts = IntervalsOfKind(tiers, Tier.Doubts).Any();
        medianDurations = IntervalsWithConfidence(tiers).Any() ? null : new MedianDurations(annotations.SelectMany(each => FinestIntervals(each.Tiers)));
    }

    public string Title => hasErrors ? "Errors" : "Alignments";

    public string Explanation
    {
        get
        {
            string?[] keys =
            [
                hasErrors ? "the number of errors" : null,
                hasDoubts ? "the time in doubt" : null,
                medianDurations is null ? "the lowest confidence" : "unusual durations, since there are no confidences",
            ];
            return $"The worst come first, by {string.Join(", then by ", keys.OfType<string>())}.";
        }
    }

    public static bool IsDoubted(Excerpt excerpt) => IntervalsOfKind(excerpt.Tiers, Tier.Doubts).Any();

    /// <summary>Greater is worse.</summary>
    public (int Errors, double Doubt, double Worst, double Mean) SeverityOf(Excerpt excerpt)
    {
        double[] faults = medianDurations is null
            ? [.. IntervalsWithConfidence(excerpt.Tiers).Select(each => 1 - each.Confidence!.Value).OrderDescending()]
            : [.. FinestIntervals(excerpt.Tiers).Select(medianDurations.LogDeviation).OrderDescending()];

        // A doubt counts only where it begins, or ten minutes that are not in the text would fill the page.
        return (
            IntervalsOfKind(excerpt.Tiers, ReportTiers.Corrections).Count(),
            IntervalsOfKind(excerpt.Tiers, Tier.Doubts).Where(each => AnnotationFields.RoundSeconds(each.Start - excerpt.Clip.Start) >= 0)
                .Sum(each => Math.Max(MinDoubtSeconds, each.Duration)),
            faults.Take(medianDurations is null ? 1 : MaxOutliersCounted).Sum(),
            faults.DefaultIfEmpty().Average());
    }

    /// <summary>The places that gave an excerpt its rank, with labels that say why.</summary>
    public IEnumerable<JsonObject> FindingsToJson(Excerpt excerpt)
    {
        Interval[] errors = [.. IntervalsOfKind(excerpt.Tiers, ReportTiers.Corrections)];
        IEnumerable<JsonObject> weakest = medianDurations is null
            ? IntervalsWithConfidence(excerpt.Tiers).OrderBy(each => each.Confidence).Select(each => Finding(each, RateByConfidence(each)))
            : FinestIntervals(excerpt.Tiers).Where(each => medianDurations.LogDeviation(each) > MinNotableDeviation).OrderByDescending(medianDurations.LogDeviation)
                .Select(each => Finding(each, RateByDuration(each)));
        return
        [
            .. errors.Take(1).Select(first => PageJson.CreateMark(first with { Label = MessageText.Count(errors.Length, "error") }, 1)),
            .. IntervalsOfKind(excerpt.Tiers, Tier.Doubts).Take(MaxDoubtsListed).Select(doubt => PageJson.CreateMark(doubt, 1)),
            .. weakest.Take(1),
        ];

        static JsonObject Finding(Interval interval, (double Alarm, string? Note) verdict) =>
            PageJson.CreateMark(interval with { Label = $"{interval.Label}: {verdict.Note}" }, verdict.Alarm);
    }

    /// <summary>The tiers that have anything in the excerpt, with each interval coloured by what is wrong with it.</summary>
    public JsonArray TiersToJson(Excerpt excerpt)
    {
        Tier[] finest = ReportTiers.FinestTiers(excerpt.Tiers);
        return PageJson.CreateArray(excerpt.Tiers.Where(tier => tier.Intervals.Count > 0), tier =>
            PageJson.CreateTier(tier.Name is AnnotationFields.UnnamedTier ? "labels" : tier.Name, PageJson.CreateArray(tier.Intervals, interval =>
            {
                (double alarm, string? note) = tier.IsDiagnostic() ? (1, null)
                    : medianDurations is not null && finest.Contains(tier) ? RateByDuration(interval)
                    : RateByConfidence(interval);
                return PageJson.CreateMark(interval, alarm, note);
            })));
    }

    private static IEnumerable<Interval> IntervalsOfKind(IEnumerable<Tier> tiers, string kind) =>
        tiers.Where(tier => tier.IsKind(kind)).SelectMany(tier => tier.Intervals);

    private static IEnumerable<Interval> FinestIntervals(IReadOnlyList<Tier> tiers) =>
        ReportTiers.FinestTiers(tiers).SelectMany(tier => tier.Intervals);

    private static IEnumerable<Interval> IntervalsWithConfidence(IEnumerable<Tier> tiers) =>
        tiers.Where(tier => !tier.IsDiagnostic()).SelectMany(tier => tier.Intervals).Where(each => each.Confidence is >= 0 and <= 1);

    private static (double Alarm, string? Note) RateByConfidence(Interval interval) =>
        interval.Confidence is >= 0 and <= 1 and var value ? (1 - value, Invariant($"confidence {value:0.00}")) : (0, null);

    private (double Alarm, string? Note) RateByDuration(Interval interval) =>
        (medianDurations!.LogDeviation(interval), medianDurations.RatioToMedian(interval)) is ( > MinNotableDeviation and var oddness, var ratio)
        ? (oddness / FullSeverityDeviation, Invariant($"{Math.Round(ratio, ratio < 1 ? 2 : 1)} times the usual duration"))
        : (0, null);
}
