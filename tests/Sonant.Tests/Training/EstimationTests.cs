using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Numerics;
using Sonant.Training;

namespace Sonant.Tests.Training;

public sealed class EstimationTests
{
    [Fact]
    public void SplittingAndReestimationRecoverAPlantedMixture()
    {
        var random = new Random(4);
        Gaussian[] planted = [new(0.2f, [-4, 1], [0.5f, 2]), new(0.3f, [0, -3], [1, 0.25f]), new(0.5f, [4, 2], [1.5f, 1])];
        Matrix frames = random.Speech(new GaussianMixtures([planted]), 80_000).StaticFrames;
        GaussianMixtures model = FlatStart.InitialModel(1, 2);
        double previous = double.NegativeInfinity;
        for (int pass = 0; pass < 90; pass++)
        {
            GaussianStatistics statistics = Accumulate(model, frames);
            Assert.True(pass <= 32 || statistics.LogLikelihood > previous - 0.5, "The likelihood fell.");
            previous = statistics.LogLikelihood;
            model = new GaussianMixtures(
                MixtureSplitting.Grow(MaximizationStep.UpdateMixtures(statistics), [frames.RowCount], pass < 30 ? 2 : 3, random));
        }

        Assert.Equal(3, model.Components.Count);
        foreach ((Gaussian expected, Gaussian found) in planted.Zip(model.Components.OrderBy(gaussian => gaussian.Mean[0])))
        {
            Assert.Equal(expected.Weight, found.Weight, 0.01);
            Assert.Equal(expected.Mean, found.Mean, (a, b) => Math.Abs(a - b) < 0.06);
            Assert.Equal(expected.Variance, found.Variance, (a, b) => Math.Abs((b / a) - 1) < 0.12);
        }
    }

    [Fact]
    public void ConstantFramesAndUnseenStatesGiveUsableGaussians()
    {
        Gaussian[][] mixtures = MaximizationStep.UpdateMixtures(Accumulate(FlatStart.InitialModel(2, 3), new Matrix(50, 3)));

        Assert.All(
            mixtures, mixture => Assert.All(Assert.Single(mixture).Variance, variance => Assert.InRange(variance, 1e-7f, 1)));
    }

    [Fact]
    public void TransitionsFollowTheMeanDuration()
    {
        HmmSet hmms = new Random(1).Hmms(1, 1, inContext: false);
        GaussianStatistics statistics = Accumulate(FlatStart.InitialModel(3, 1), new Matrix(5000, 1));
        statistics.ExitCounts[0] = 1000;

        float[] loops = MaximizationStep.UpdateTransitions(hmms, statistics).LoopProbabilities;

        Assert.Equal([0.8f, .. hmms.LoopProbabilities[1..]], loops, (a, b) => Math.Abs(a - b) < 1e-3);
    }

    [Fact]
    public void StatesWithMoreFramesGetMoreComponentsAndNoneOutgrowsItsData()
    {
        Gaussian[] one = [FlatStart.InitialModel(1, 2).Components[0]];

        Gaussian[][] grown = MixtureSplitting.Grow([one, one, one], [45, 1000, 100_000], 50, new Random(1));

        Assert.Equal((2, 50), (grown[0].Length, grown.Sum(mixture => mixture.Length)));
        Assert.True(grown[2].Length > 2 * grown[1].Length);
        Assert.All(grown, mixture => Assert.Equal(1, mixture.Sum(gaussian => gaussian.Weight), 1e-5));
    }

    private static GaussianStatistics Accumulate(GaussianMixtures model, Matrix frames)
    {
        var statistics = new GaussianStatistics(model);
        new ComponentPosteriors(model).Accumulate(
            frames.View, [.. Enumerable.Range(0, frames.RowCount).Select(t => new Occupancy(t, 0, 1))], statistics);
        return statistics;
    }
}
