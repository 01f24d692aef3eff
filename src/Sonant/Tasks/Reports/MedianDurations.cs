using Sonant.Annotations;
using Sonant.Evaluation;

namespace Sonant.Reports;

/// <summary>
/// The median duration of each label, in seconds. A token that is much longer or shorter than its label's median is likely to be
/// misaligned.
/// </summary>
internal sealed class MedianDurations
{
    // A label with fewer tokens than this is compared with the median of all labels together.
    private const int MinTokenCount = 5;

    private readonly Dictionary<string, double> medianByLabel;
    private readonly double overallMedian;

    public MedianDurations(IEnumerable<Interval> intervals)
    {
        Interval[] measured = [.. intervals.Where(IsMeasured)];
        overallMedian = measured.Length > 0 ? MedianDurationOf(measured) : 1;
        medianByLabel = measured.GroupBy(interval => interval.Label)
            .Where(tokens => tokens.Count() >= MinTokenCount)
            .ToDictionary(tokens => tokens.Key, MedianDurationOf);
    }

    /// <summary>
    /// Tells whether an interval's duration counts. Silence, the filler for unknown words and intervals of zero length do not.
    /// </summary>
    public static bool IsMeasured(Interval interval) =>
        interval.Duration > 0 && !ScoringLabels.IsSilence(ScoringLabels.Normalize(interval.Label));

    /// <summary>Returns the median duration of one or more intervals; for an even number, the upper of the middle two.</summary>
    public static double MedianDurationOf(IEnumerable<Interval> intervals)
    {
        double[] durations = [.. intervals.Select(interval => interval.Duration).Order()];
        return durations[durations.Length / 2];
    }

    /// <summary>Returns the interval's duration divided by its label's median, or 1 if the interval is not measured.</summary>
    public double RatioToMedian(Interval interval) =>
        IsMeasured(interval) ? interval.Duration / medianByLabel.GetValueOrDefault(interval.Label, overallMedian) : 1;

    /// <summary>
    /// Returns how unusual the interval's duration is: 0 at the median, 1 at twice or half of it, 2 at four times or a quarter.
    /// </summary>
    public double LogDeviation(Interval interval) => Math.Abs(Math.Log2(RatioToMedian(interval)));
}
