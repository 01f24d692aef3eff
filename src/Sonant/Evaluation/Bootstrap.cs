namespace Sonant.Evaluation;

/// <summary>Confidence intervals for error rates, by drawing utterances with replacement (Bisani and Ney 2004).</summary>
internal static class Bootstrap
{
    // Past 10,000 utterances there are fewer resamples, to bound the time.
    private const int MostResamples = 10_000, LeastResamples = 1_000, MostDraws = 100_000_000;

    /// <summary>The error rate in percent, with its interval.</summary>
    public static Estimate ErrorRate(ErrorScore score, int seed = 0)
    {
        Totals[] utterances = [.. score.Utterances.Select(each => new Totals(each.Counts.Tokens, each.Counts.Errors, 0))];
        return Summarise(utterances, Resample(utterances, seed), totals => 100.0 * totals.Errors / totals.Tokens);
    }

    /// <summary>Compares two systems on the same draws of utterances.</summary>
    /// <exception cref="ArgumentException">The two were not scored against the same reference.</exception>
    public static Comparison Compare(ErrorScore system, ErrorScore baseline, int seed = 0)
    {
        if (!system.Utterances.Select(Key).SequenceEqual(baseline.Utterances.Select(Key)))
        {
            throw new ArgumentException("The two systems were not scored against the same reference.", nameof(baseline));
        }

        Totals[] utterances =
        [
            .. system.Utterances.Zip(
                baseline.Utterances, (a, b) => new Totals(a.Counts.Tokens, a.Counts.Errors, b.Counts.Errors)),
        ];
        Totals[] resamples = Resample(utterances, seed);
        return new Comparison(
            Summarise(utterances, resamples, totals => 100.0 * totals.Excess / totals.Tokens),
            baseline.Counts.Errors == 0
                ? null
                : Summarise(utterances, resamples, totals => 100.0 * totals.Excess / totals.Baseline),
            100.0 * resamples.Count(totals => totals.Excess < 0) / resamples.Length,
            100.0 * resamples.Count(totals => totals.Excess > 0) / resamples.Length,
            resamples.Length);

        static (string, int) Key(UtteranceErrors utterance) => (utterance.Id, utterance.Counts.Tokens);
    }

    private static Totals[] Resample(Totals[] utterances, int seed)
    {
        var random = new Random(seed);
        var resamples = new Totals[Math.Clamp(MostDraws / utterances.Length, LeastResamples, MostResamples)];
        foreach (ref Totals resample in resamples.AsSpan())
        {
            for (int draw = 0; draw < utterances.Length; draw++)
            {
                resample += utterances[random.Next(utterances.Length)];
            }
        }

        return resamples;
    }

    // A resample whose ratio is 0/0 is left out. An end that falls among the infinite ratios is left open.
    private static Estimate Summarise(Totals[] utterances, Totals[] resamples, Func<Totals, double> figure)
    {
        double[] figures = [.. resamples.Select(figure).Where(each => !double.IsNaN(each)).Order()];
        return new Estimate(figure(utterances.Aggregate((sum, each) => sum + each)), Percentile(0.025), Percentile(0.975));

        double? Percentile(double share) =>
            utterances.Length > 1 && figures[(int)Math.Round(share * (figures.Length - 1))] is var end && double.IsFinite(end)
                ? end
                : null;
    }

    private readonly record struct Totals(long Tokens, long Errors, long Baseline)
    {
        public long Excess => Errors - Baseline;

        public static Totals operator +(Totals a, Totals b) =>
            new(a.Tokens + b.Tokens, a.Errors + b.Errors, a.Baseline + b.Baseline);
    }
}
