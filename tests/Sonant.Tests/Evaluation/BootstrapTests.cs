using Sonant.Annotations;
using Sonant.Evaluation;
using Sonant.Tests.Annotations;

namespace Sonant.Tests.Evaluation;

public sealed class BootstrapTests
{
    // With one token an utterance, a resample's errors are Binomial(100, 0.2), whose 2.5% and 97.5% points are 12 and 28.
    [Fact]
    public void TheIntervalIsTheBinomialOne()
    {
        IntervalEstimate rate = Bootstrap.ErrorRate(Score(100, wrong: 20));

        Assert.Equal(20, rate.Value);
        Assert.InRange(rate.Low!.Value, 12, 13);
        Assert.Equal(28, rate.High);
    }

    // The systems differ on three utterances, which a resample misses altogether with probability 0.97^100 = 4.76%.
    [Fact]
    public void SystemsAreComparedOnTheSameDraws()
    {
        BootstrapComparison comparison = Bootstrap.Compare(Score(100, wrong: 27), Score(100, wrong: 30));

        Assert.Equal(new IntervalEstimate(-3, -7, 0), comparison.Difference);
        Assert.Equal(-10, comparison.RelativeChange!.Value.Value);
        Assert.Equal(95.24, comparison.WinPercent, tolerance: 0.7);
        Assert.Equal(0, comparison.LossPercent);
    }

    [Fact]
    public void TheSeedDecidesTheDraws()
    {
        ErrorScore system = Score(20, wrong: 4), baseline = Score(20, wrong: 5);

        Assert.Equal(Bootstrap.Compare(system, baseline, seed: 1), Bootstrap.Compare(system, baseline, seed: 1));
        Assert.NotEqual(Bootstrap.Compare(system, baseline, seed: 1), Bootstrap.Compare(system, baseline, seed: 2));
    }

    [Fact]
    public void WhatIsUndefinedIsNull()
    {
        Assert.Equal(new IntervalEstimate(100, null, null), Bootstrap.ErrorRate(Score(1, wrong: 1)));
        Assert.Null(Bootstrap.Compare(Score(5, wrong: 1), Score(5, wrong: 0)).RelativeChange);
        Assert.Null(Bootstrap.Compare(Score(5, wrong: 3), Score(5, wrong: 1)).RelativeChange!.Value.High);
        Assert.Throws<ArgumentException>(() => Bootstrap.Compare(Score(5, wrong: 1), Score(6, wrong: 1)));
    }

    private static ErrorScore Score(int utterances, int wrong)
    {
        Annotation[] Side(int marked) =>
            [.. Enumerable.Range(0, utterances).Select(i => Samples.Of($"u{i}", i < marked ? "b" : "a"))];
        return Scoring.Errors(Side(0), Side(wrong));
    }
}
