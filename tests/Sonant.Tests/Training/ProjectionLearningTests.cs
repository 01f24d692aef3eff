using MathNet.Numerics.Statistics;
using Sonant.Adaptation;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Numerics;
using Sonant.Training;

namespace Sonant.Tests.Training;

public sealed class ProjectionLearningTests
{
    [Fact]
    public void DiscriminantAnalysisFindsThePlantedDirection()
    {
        // The states differ only in the first dimension, which is the faintest; then all are mixed.
        var random = new Random(1);
        var model = new GaussianMixtures(
            [.. Enumerable.Range(0, 5).Select(state => new Gaussian[] { new(1, [state, 7, 0, 0], [0.25f, 9, 9, 9]) })]);
        LabelledFrames speech = random.Speech(model, 5000);
        Matrix mixed = FeatureProjection.Splice(4, 0).FollowedBy(random.NearIdentity(4, 0.5f)).Apply(speech.StaticFrames);
        var analysis = new LdaEstimator(5, 4);
        analysis.Add(mixed, speech.Occupancies);

        Matrix projected = new FeatureProjection(0, analysis.Solve(2)).Apply(mixed);

        Assert.Equal(1, Math.Abs(Correlation.Pearson(Column(projected, 0), Column(speech.StaticFrames, 0))), 2e-3);
        Assert.Equal(0, Column(projected, 0).Mean(), 1e-3);
        Assert.Equal(1, Column(projected, 0).Where((_, frame) => frame % 5 == 0).Variance(), 0.15);
    }

    [Fact]
    public void SemiTyingUndoesAPlantedRotation()
    {
        var random = new Random(2);
        LabelledFrames speech = random.Speech(random.Mixtures(30, 1, 3, spread: 3), 60_000);
        FeatureProjection rotation = FeatureProjection.Splice(3, 0).FollowedBy(random.NearIdentity(3, 0.4f));
        GaussianMixtures model = FlatStart.InitialModel(30, 3);

        for (int round = 0; round < 40; round++)
        {
            Matrix features = rotation.Apply(speech.StaticFrames);
            GaussianStatistics Moments()
            {
                var statistics = new GaussianStatistics(model);
                new ComponentPosteriors(model).Accumulate(features.View, speech.Occupancies, statistics);
                return statistics;
            }

            model = new GaussianMixtures(MaximizationStep.UpdateMixtures(Moments()));
            var raw = new RegressionStatistics(3);
            new FmllrAccumulator(model).Accumulate(features.View, features.View, speech.Occupancies, raw);
            rotation = rotation.FollowedBy(Mllt.Solve(raw, Moments()));
        }

        // The axes come back, in some order and scale.
        for (int row = 0; row < 3; row++)
        {
            float[] sizes = [.. rotation.Weights[row][..3].ToArray().Select(Math.Abs).Order()];
            Assert.InRange(sizes[1] / sizes[2], 0, 0.05);
        }
    }

    private static IEnumerable<double> Column(Matrix matrix, int column) =>
        Enumerable.Range(0, matrix.RowCount).Select(row => (double)matrix[row, column]);
}
