using System.Text.Json.Nodes;
using Sonant.Annotations;
using Sonant.IO;
using static System.FormattableString;

namespace Sonant.Reports;

/// <summary>
/// Turns an excerpt's intervals into the marks that the page draws. Each mark is coloured by the same evidence that
/// <see cref="ExcerptRanking"/> uses, and has a note that states it.
/// </summary>
/// <param name="medians">The median duration of each label, or null to rate the labels by their confidences.</param>
internal sealed class ExcerptMarks(MedianDurations? medians)
{
    // These deviations are base-2 logarithms. A duration is coloured when it is off its median by a factor of over 2.8, and is
    // fully coloured at a factor of 8.
    private const double MinNotableDeviation = 1.5;
    private const double FullSeverityDeviation = 3;

    private const double FullSeverity = 1;
    private const int MaxDoubtsListed = 6;

    private static readonly Rating Unremarkable = new(Severity: 0, Note: null);

    /// <summary>
    /// Lists the places that gave the excerpt its rank, with labels that say why: the first error, the doubts, and the label
    /// with the lowest confidence or the most unusual duration.
    /// </summary>
    public JsonArray FindingsToJson(Excerpt excerpt)
    {
        List<JsonObject> findings = [];
        Interval[] errors = [.. ReportTiers.IntervalsOfKind(excerpt.Tiers, ReportTiers.Corrections)];
        if (errors.Length > 0)
        {
            string errorCount = MessageText.Count(errors.Length, "error");
            findings.Add(PageJson.CreateMark(errors[0] with { Label = errorCount }, FullSeverity));
        }

        foreach (Interval doubt in ReportTiers.IntervalsOfKind(excerpt.Tiers, Tier.Doubts).Take(MaxDoubtsListed))
        {
            findings.Add(PageJson.CreateMark(doubt, FullSeverity));
        }

        findings.AddRange(LabelFindingsWorstFirst(excerpt).Take(1));
        return new JsonArray([.. findings]);
    }

    /// <summary>Lists the tiers that have any interval in the excerpt, with a mark for each interval.</summary>
    public JsonArray TiersToJson(Excerpt excerpt)
    {
        Tier[] finestTiers = ReportTiers.FinestTiers(excerpt.Tiers);
        return PageJson.CreateArray(
            excerpt.Tiers.Where(tier => tier.Intervals.Count > 0), tier => TierToJson(tier, finestTiers.Contains(tier)));
    }

    private static JsonObject CreateFinding(Interval interval, Rating rating) =>
        PageJson.CreateMark(interval with { Label = $"{interval.Label}: {rating.Note}" }, rating.Severity);

    private static Rating RateByConfidence(Interval interval)
    {
        if (!interval.HasValidConfidence())
        {
            return Unremarkable;
        }

        double confidence = interval.Confidence!.Value;
        return new Rating(1 - confidence, Invariant($"confidence {confidence:0.00}"));
    }

    private static Rating RateByDuration(Interval interval, MedianDurations medians)
    {
        double deviation = medians.LogDeviation(interval);
        if (deviation > MinNotableDeviation)
        {
            double ratio = medians.RatioToMedian(interval);
            double roundedRatio = Math.Round(ratio, ratio < 1 ? 2 : 1);
            return new Rating(deviation / FullSeverityDeviation, Invariant($"{roundedRatio} times the usual duration"));
        }

        return Unremarkable;
    }

    private IEnumerable<JsonObject> LabelFindingsWorstFirst(Excerpt excerpt)
    {
        if (medians is null)
        {
            return ReportTiers.IntervalsWithConfidence(excerpt.Tiers)
                .OrderBy(interval => interval.Confidence)
                .Select(interval => CreateFinding(interval, RateByConfidence(interval)));
        }

        return ReportTiers.FinestIntervals(excerpt.Tiers)
            .Where(interval => medians.LogDeviation(interval) > MinNotableDeviation)
            .OrderByDescending(medians.LogDeviation)
            .Select(interval => CreateFinding(interval, RateByDuration(interval, medians)));
    }

    private JsonObject TierToJson(Tier tier, bool isFinest)
    {
        JsonArray marks = PageJson.CreateArray(tier.Intervals, interval =>
        {
            Rating rating = Rate(interval, tier, isFinest);
            return PageJson.CreateMark(interval, rating.Severity, rating.Note);
        });
        return PageJson.CreateTier(tier.Name is AnnotationFields.UnnamedTier ? "labels" : tier.Name, marks);
    }

    private Rating Rate(Interval interval, Tier tier, bool isFinest)
    {
        if (tier.IsDiagnostic())
        {
            return new Rating(FullSeverity, Note: null);
        }

        return medians is not null && isFinest ? RateByDuration(interval, medians) : RateByConfidence(interval);
    }

    /// <summary>How strongly a mark is coloured, where 1 or more is fully, and the note that gives the reason.</summary>
    private readonly record struct Rating(double Severity, string? Note);
}
