namespace Sonant.Evaluation;

/// <summary>A statistic with its 95% confidence interval. An end is null if there are too few utterances to find it.</summary>
/// <param name="Value">The statistic on the test set itself.</param>
/// <param name="Low">The 2.5th percentile over the bootstrap resamples.</param>
/// <param name="High">The 97.5th percentile over the bootstrap resamples.</param>
internal readonly record struct IntervalEstimate(double Value, double? Low, double? High);
