namespace Sonant.Evaluation;

/// <summary>Confidence intervals for error rates, by drawing utterances with replacement (Bisani and Ney 2004).</summary>
internal static class Bootstrap
{
    // Past 10,000 utterances there are fewer resamples, to bound the time.
    private const int MaxResamples = 10_000, MinResamples = 1_000, MaxDraws = 100_000_000;

    /// <summary>The error rate in percent, with its interval.</summary>
    public static IntervalEstimate ErrorRate(ErrorScore score, int seed = 0)
    {
        ErrorTotals[] utterances = [.. score.Utterances.Select(each => new ErrorTotals(each.Counts.Tokens, each.Counts.Errors, 0))];
        return EstimateWithInterval(utterances, Resample(utterances, seed), totals => 100.0 * totals.ErrorCount / totals.TokenCount);
    }

    /// <summary>Compares two systems on the same draws of utterances.</summary>
    /// <exception cref="ArgumentException">The two were not scored against the same reference.</exception>
    public static BootstrapComparison Compare(ErrorScore system, ErrorScore baseline, int seed = 0)
    {
        if (!system.Utterances.Select(Key).SequenceEqual(baseline.Utterances.Select(Key)))
        {
            throw new ArgumentException("The two systems were not scored against the same reference.", nameof(baseline));
        }

        ErrorTotals[] utterances =
        [
            .. system.Utterances.Zip(
                baseline.Utterances, (a, b) => new ErrorTotals(a.Counts.Tokens, a.Counts.Errors, b.Counts.Errors)),
        ];
        ErrorTotals[] resamples = Resample(utterances, seed);
        return new BootstrapComparison(
            EstimateWithInterval(utterances, resamples, totals => 100.0 * totals.ErrorDifference / totals.TokenCount),
            baseline.Counts.Errors == 0
                ? null
                : EstimateWithInterval(utterances, resamples, totals => 100.0 * totals.ErrorDifference / totals.BaselineErrorCount),
            100.0 * resamples.Count(totals => totals.ErrorDifference < 0) / resamples.Length,
            100.0 * resamples.Count(totals => totals.ErrorDifference > 0) / resamples.Length,
            resamples.Length);

        static (string, int) Key(UtteranceErrors utterance) => (utterance.Id, utterance.Counts.Tokens);
    }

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

    // A resample whose ratio is 0/0 is left out. An end that falls among the infinite ratios is left open.
    private static IntervalEstimate EstimateWithInterval(ErrorTotals[] utterances, ErrorTotals[] resamples, Func<ErrorTotals, double> statistic)
    {
        double[] figures = [.. resamples.Select(statistic).Where(each => !double.IsNaN(each)).Order()];
        return new IntervalEstimate(statistic(utterances.Aggregate((sum, each) => sum + each)), Percentile(0.025), Percentile(0.975));

        double? Percentile(double share) =>
            utterances.Length > 1 && figures[(int)Math.Round(share * (figures.Length - 1))] is var end && double.IsFinite(end)
                ? end
                : null;
    }

    private readonly record struct ErrorTotals(long TokenCount, long ErrorCount, long BaselineErrorCount)
    {
        public long ErrorDifference => ErrorCount - BaselineErrorCount;

        public static ErrorTotals operator +(ErrorTotals a, ErrorTotals b) =>
            new(a.TokenCount + b.TokenCount, a.ErrorCount + b.ErrorCount, a.BaselineErrorCount + b.BaselineErrorCount);
    }
}
