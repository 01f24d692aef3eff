using Sonant.Annotations;

namespace Sonant.Reports;

/// <summary>
/// Ranks excerpts from worst to best by the evidence that their annotations hold. The keys are, in order: the number of errors
/// against a reference, the time that the aligner marked as doubtful, and the lowest confidence. If the annotations have no
/// confidences, unusual durations take their place.
/// </summary>
internal sealed class ExcerptRanking
{
    // A doubt counts as at least this long, because a doubt about words that were not said has no duration.
    private const double MinDoubtSeconds = 0.5;

    // An excerpt's rank depends on this many of its most unusual durations.
    private const int MaxOutliersCounted = 3;

    private readonly bool hasErrors;
    private readonly bool hasDoubts;

    public ExcerptRanking(IReadOnlyList<Annotation> annotations)
    {
        IEnumerable<Tier> tiers = annotations.SelectMany(annotation => annotation.Tiers);
        hasErrors = tiers.Any(tier => tier.IsKind(ReportTiers.Corrections));
        hasDoubts = ReportTiers.IntervalsOfKind(tiers, Tier.Doubts).Any();
        if (!ReportTiers.IntervalsWithConfidence(tiers).Any())
        {
            Medians = new MedianDurations(annotations.SelectMany(annotation => ReportTiers.FinestIntervals(annotation.Tiers)));
        }
    }

    /// <summary>The median duration of each label, or null if there are confidences, which are better evidence.</summary>
    public MedianDurations? Medians { get; }

    /// <summary>The heading of the section that shows the ranked excerpts.</summary>
    public string Title => hasErrors ? "Errors" : "Alignments";

    /// <summary>The sentence that tells the reader how the excerpts are ordered.</summary>
    public string Explanation
    {
        get
        {
            List<string> keys = [];
            if (hasErrors)
            {
                keys.Add("the number of errors");
            }

            if (hasDoubts)
            {
                keys.Add("the time in doubt");
            }

            keys.Add(Medians is null ? "the lowest confidence" : "unusual durations, since there are no confidences");
            return $"The worst come first, by {string.Join(", then by ", keys)}.";
        }
    }

    public static bool IsDoubted(Excerpt excerpt) => ReportTiers.IntervalsOfKind(excerpt.Tiers, Tier.Doubts).Any();

    /// <summary>
    /// Returns the excerpt's sort key, which is compared element by element; greater is worse. A label's penalty is one minus
    /// its confidence, or without confidences its <see cref="MedianDurations.LogDeviation"/>.
    /// </summary>
    public (int ErrorCount, double DoubtSeconds, double WorstPenalty, double MeanPenalty) SeverityOf(Excerpt excerpt)
    {
        int errorCount = ReportTiers.IntervalsOfKind(excerpt.Tiers, ReportTiers.Corrections).Count();

        // A doubt counts only in the excerpt where it begins. Otherwise ten minutes of untranscribed speech would fill the page.
        double doubtSeconds = ReportTiers.IntervalsOfKind(excerpt.Tiers, Tier.Doubts)
            .Where(doubt => AnnotationFields.RoundSeconds(doubt.Start - excerpt.Clip.Start) >= 0)
            .Sum(doubt => Math.Max(MinDoubtSeconds, doubt.Duration));

        double[] penalties = [.. LabelPenalties(excerpt).OrderDescending()];
        int worstCount = Medians is null ? 1 : MaxOutliersCounted;
        return (errorCount, doubtSeconds, penalties.Take(worstCount).Sum(), penalties.DefaultIfEmpty().Average());
    }

    private IEnumerable<double> LabelPenalties(Excerpt excerpt) => Medians is null
        ? ReportTiers.IntervalsWithConfidence(excerpt.Tiers).Select(interval => 1 - interval.Confidence!.Value)
        : ReportTiers.FinestIntervals(excerpt.Tiers).Select(Medians.LogDeviation);
}
