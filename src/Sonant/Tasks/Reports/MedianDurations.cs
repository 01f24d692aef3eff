using Sonant.Annotations;
using Sonant.Evaluation;

namespace Sonant.Reports;

/// <summary>The median duration of each label, against which one that is badly aligned stands out.</summary>
internal sealed class MedianDurations
{
    // A rarer label is measured against all labels together.
    private const int MinTokenCount = 5;

    private readonly Dictionary<string, double> medians;
    private readonly double overallMedian;

    public MedianDurations(IEnumerable<Interval> intervals)
    {
        Interval[] measured = [.. intervals.Where(IsMeasured)];
        overallMedian = measured.Length > 0 ? MedianDurationOf(measured) : 1;
        medians = measured.GroupBy(each => each.Label).Where(tokens => tokens.Count() >= MinTokenCount)
            .ToDictionary(tokens => tokens.Key, MedianDurationOf);
    }

    /// <summary>False for silence, for the filler of unknown words, and for what has no length.</summary>
    public static bool IsMeasured(Interval interval) => interval.Duration > 0 && !ScoringLabels.IsSilence(ScoringLabels.Normalize(interval.Label));

    public static double MedianDurationOf(IEnumerable<Interval> intervals)
    {
        double[] durations = [.. intervals.Select(each => each.Duration).Order()];
        return durations[durations.Length / 2];
    }

    /// <summary>Its duration over the usual one; 1 if it is not measured.</summary>
    public double RatioToMedian(Interval interval) =>
        IsMeasured(interval) ? interval.Duration / medians.GetValueOrDefault(interval.Label, overallMedian) : 1;

    /// <summary>0 at the usual duration, 1 at twice or half of it, 2 at four times or a quarter.</summary>
    public double LogDeviation(Interval interval) => Math.Abs(Math.Log2(RatioToMedian(interval)));
}
