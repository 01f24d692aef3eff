namespace Sonant.Evaluation;

/// <summary>
/// Estimates confidence intervals for error rates, by drawing utterances with replacement (Bisani and Ney 2004).
/// </summary>
internal static class Bootstrap
{
    private const int MaxResamples = 10_000;
    private const int MinResamples = 1_000;

    // This bounds the time: past 10,000 utterances there are fewer resamples, down to MinResamples.
    private const int MaxDraws = 100_000_000;

    // The ends of a 95% interval.
    private const double LowQuantile = 0.025;
    private const double HighQuantile = 0.975;

    /// <summary>The error rate in percent, with its confidence interval.</summary>
    public static IntervalEstimate ErrorRate(ErrorScore score, int seed = 0)
    {
        ErrorTotals[] utterances = [.. score.Utterances.Select(utterance => TotalsOf(utterance, baselineErrorCount: 0))];
        return Estimate(utterances, Resample(utterances, seed), totals => 100.0 * totals.ErrorCount / totals.TokenCount);
    }

    /// <summary>Compares two systems on the same draws of utterances.</summary>
    /// <exception cref="ArgumentException">The two were not scored against the same reference.</exception>
    public static BootstrapComparison Compare(ErrorScore system, ErrorScore baseline, int seed = 0)
    {
        if (!system.Utterances.Select(ReferenceKeyOf).SequenceEqual(baseline.Utterances.Select(ReferenceKeyOf)))
        {
            throw new ArgumentException("The two systems were not scored against the same reference.", nameof(baseline));
        }

        ErrorTotals[] utterances =
            [.. system.Utterances.Select((utterance, i) => TotalsOf(utterance, baseline.Utterances[i].Counts.Errors))];
        ErrorTotals[] resamples = Resample(utterances, seed);
        IntervalEstimate difference =
            Estimate(utterances, resamples, totals => 100.0 * totals.ErrorDifference / totals.TokenCount);
        IntervalEstimate? relativeChange = baseline.Counts.Errors == 0
            ? null
            : Estimate(utterances, resamples, totals => 100.0 * totals.ErrorDifference / totals.BaselineErrorCount);
        double winPercent = 100.0 * resamples.Count(totals => totals.ErrorDifference < 0) / resamples.Length;
        double lossPercent = 100.0 * resamples.Count(totals => totals.ErrorDifference > 0) / resamples.Length;
        return new BootstrapComparison(difference, relativeChange, winPercent, lossPercent, resamples.Length);
    }

    private static (string Id, int TokenCount) ReferenceKeyOf(UtteranceErrors utterance) =>
        (utterance.Id, utterance.Counts.Tokens);

    private static ErrorTotals TotalsOf(UtteranceErrors utterance, int baselineErrorCount) =>
        new(utterance.Counts.Tokens, utterance.Counts.Errors, baselineErrorCount);

    // Each resample is the sum over as many random utterances as there are in the test set.
    private static ErrorTotals[] Resample(ErrorTotals[] utterances, int seed)
    {
        var random = new Random(seed);
        var resamples = new ErrorTotals[Math.Clamp(MaxDraws / utterances.Length, MinResamples, MaxResamples)];
        foreach (ref ErrorTotals resample in resamples.AsSpan())
        {
            for (int draw = 0; draw < utterances.Length; draw++)
            {
                resample += utterances[random.Next(utterances.Length)];
            }
        }

        return resamples;
    }

    // The statistic is a ratio. A resample in which it is 0/0 is left out.
    private static IntervalEstimate Estimate(
        ErrorTotals[] utterances, ErrorTotals[] resamples, Func<ErrorTotals, double> statistic)
    {
        double value = statistic(utterances.Aggregate((sum, utterance) => sum + utterance));
        if (utterances.Length == 1)
        {
            return new IntervalEstimate(value, Low: null, High: null);
        }

        double[] sortedValues = [.. resamples.Select(statistic).Where(ratio => !double.IsNaN(ratio)).Order()];
        return new IntervalEstimate(value, FiniteQuantile(sortedValues, LowQuantile), FiniteQuantile(sortedValues, HighQuantile));
    }

    // Gives null for a quantile that falls among infinite ratios, which leaves that end of the interval open.
    private static double? FiniteQuantile(double[] sortedValues, double quantile)
    {
        double value = sortedValues[(int)Math.Round(quantile * (sortedValues.Length - 1))];
        return double.IsFinite(value) ? value : null;
    }

    private readonly record struct ErrorTotals(long TokenCount, long ErrorCount, long BaselineErrorCount)
    {
        public long ErrorDifference => ErrorCount - BaselineErrorCount;

        public static ErrorTotals operator +(ErrorTotals a, ErrorTotals b) =>
            new(a.TokenCount + b.TokenCount, a.ErrorCount + b.ErrorCount, a.BaselineErrorCount + b.BaselineErrorCount);
    }
}
