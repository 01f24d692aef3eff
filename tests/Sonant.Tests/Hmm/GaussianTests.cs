using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Tests.Hmm;

public sealed class GaussianTests
{
    [Theory]
    [InlineData(1, 1)]
    [InlineData(9, 39)]
    [InlineData(130, 5)]
    public void ScoresAreTheMixtureDensities(int mostComponents, int dimension)
    {
        var random = new Random(mostComponents);
        GaussianMixtures model = random.Mixtures(30, mostComponents, dimension);
        Matrix frames = random.Matrix(45, dimension);
        var scores = new FrameScores(model);
        for (int first = 0; first < frames.RowCount; first += Panel.Width)
        {
            for (int i = 0, count = scores.LoadBlock(frames.View, first); i < count; i++)
            {
                int[] wanted = [.. Enumerable.Range(0, model.StateCount).Where(_ => random.Next(3) == 0)];
                Array.ForEach(wanted, scores.Request);
                ScoreColumn column = scores.Read(i);
                foreach (int state in wanted)
                {
                    Assert.Equal(
                        Plain.LogSum(model[state].Select(gaussian => Plain.LogDensity(gaussian, frames, first + i))),
                        column[state],
                        2e-4);
                }
            }
        }
    }

    [Fact]
    public void StatisticsAreThePosteriorWeightedMoments()
    {
        var random = new Random(5);
        GaussianMixtures model = random.Mixtures(4, 8, 7);
        Matrix frames = random.Matrix(120, 7);
        Occupancy[] occupancies =
            [.. Enumerable.Range(0, 200).Select(_ => new Occupancy(random.Next(120), random.Next(3), random.NextSingle()))];
        GaussianStatistics statistics = new(model), expected = new(model);

        new ComponentPosteriors(model).Accumulate(frames.View, occupancies, statistics);

        foreach ((int frame, int state, float weight) in occupancies)
        {
            double[] logs = [.. model[state].Select(gaussian => Plain.LogDensity(gaussian, frames, frame))];
            double[] expanded = [.. frames[frame].ToArray(), .. frames[frame].ToArray().Select(x => x * x), 1];
            expected.LogLikelihood += weight * Plain.LogSum(logs);
            for (int m = 0; m < logs.Length; m++)
            {
                for (int i = 0; i < expanded.Length; i++)
                {
                    expected.MomentsOf(
                        model.ComponentsOf(state).First + m)[i] += weight * Math.Exp(logs[m] - Plain.LogSum(logs)) * expanded[i];
                }
            }
        }

        Assert.Equal(expected.Totals.ToArray(), statistics.Totals.ToArray(), (a, b) => Math.Abs(a - b) < 1e-3);
    }
}
