namespace Sonant.Evaluation;

/// <summary>How a system's error rate compares with a baseline's on the same utterances.</summary>
/// <param name="Difference">The system's error rate minus the baseline's, in percentage points. Negative is better.</param>
/// <param name="RelativeChange">The difference as a percentage of the baseline's rate; null if that rate is zero.</param>
/// <param name="WinPercent">The percentage of resamples in which the system has fewer errors.</param>
/// <param name="LossPercent">The percentage of resamples in which the baseline has fewer errors. The rest are ties.</param>
/// <param name="ResampleCount">The number of bootstrap resamples.</param>
internal sealed record BootstrapComparison(
    IntervalEstimate Difference, IntervalEstimate? RelativeChange, double WinPercent, double LossPercent, int ResampleCount);
