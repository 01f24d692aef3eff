namespace Sonant.Evaluation;

/// <summary>A figure with its 95% confidence interval, whose ends are null if there are too few utterances for one.</summary>
/// <param name="Value">The figure on the utterances as they are.</param>
/// <param name="Low">The 2.5th percentile over the resamples.</param>
/// <param name="High">The 97.5th percentile over the resamples.</param>
internal readonly record struct IntervalEstimate(double Value, double? Low, double? High);

/// <summary>How a system's error rate stands to a baseline's on the same utterances.</summary>
/// <param name="Difference">The system's error rate less the baseline's, in percentage points. Negative is better.</param>
/// <param name="RelativeChange">The difference as a percentage of the baseline's rate; null if that rate is zero.</param>
/// <param name="WinPercent">The percentage of resamples in which the system has fewer errors.</param>
/// <param name="LossPercent">The percentage in which the baseline has fewer. The rest are ties.</param>
/// <param name="ResampleCount">The number of resamples.</param>
internal sealed record BootstrapComparison(IntervalEstimate Difference, IntervalEstimate? RelativeChange, double WinPercent, double LossPercent, int ResampleCount);
