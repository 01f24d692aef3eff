using System.Numerics.Tensors;
using Sonant.Adaptation;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Numerics;

namespace Sonant.Tests.Adaptation;

public sealed class TransformTests
{
    private const int Dimension = 6, FirstSpeechState = 2;
    private static readonly FeatureProjection Unchanged = FeatureProjection.Splice(Dimension, 0);

    private readonly Random random = new(1);
    private readonly GaussianMixtures model;

    public TransformTests() => model = random.Mixtures(60, 3, Dimension, spread: 3);

    [Fact]
    public void FmllrUndoesAPlantedTransform()
    {
        Matrix planted = random.NearIdentity(Dimension, 0.12f);
        LabelledFrames clean = random.Speech(
            model, 40_000), heard = clean with { StaticFrames = Unchanged.FollowedBy(planted).Apply(clean.StaticFrames) };

        FeatureProjection? found = new Fmllr(model, FirstSpeechState).Estimate([heard], Unchanged, Unchanged, rounds: 5);

        AssertClose(Matrix.AffineIdentity(Dimension), Unchanged.FollowedBy(planted).FollowedBy(found!.Weights).Weights, 0.03);
    }

    [Fact]
    public void MllrRecoversAPlantedTransformForEachClass()
    {
        // Two groups of states, far apart, that move differently.
        Matrix apart = Matrix.AffineIdentity(Dimension);
        apart[0, Dimension] = 40;
        GaussianMixtures grouped = model.WithTransformedMeans(state => state % 2 == 0 ? apart : Matrix.AffineIdentity(Dimension));
        Matrix[] planted = [random.NearIdentity(Dimension, 0.05f), random.NearIdentity(Dimension, 0.05f)];
        GaussianMixtures moved = grouped.WithTransformedMeans(state => planted[state % 2]), adapted = grouped;
        LabelledFrames speech = random.Speech(moved, 30_000);

        for (int round = 0; round < 4; round++)
        {
            Matrix[] transforms = new Mllr(grouped, FirstSpeechState).Estimate([speech], Unchanged, adapted);
            adapted = grouped.WithTransformedMeans(state => transforms[state]);
        }

        double Distance(GaussianMixtures other) => Enumerable.Range(FirstSpeechState, model.StateCount - FirstSpeechState)
            .SelectMany(state => moved[state].Zip(other[state])).Average(
                pair => TensorPrimitives.Distance(pair.First.Mean, pair.Second.Mean));
        Assert.InRange(Distance(adapted), 0, Distance(grouped) / 10);
    }

    [Fact]
    public void ExactStatisticsGiveTheExactTransformOfTheMeans()
    {
        Matrix planted = random.NearIdentity(Dimension, 0.5f);
        var statistics = new RegressionStatistics(Dimension);
        var accumulator = new RegressionAccumulator(Dimension);
        foreach ((Gaussian before, Gaussian after) in model.Components.Zip(model.WithTransformedMeans(_ => planted).Components))
        {
            accumulator.Add(
                statistics, before.Mean, before.Variance, [.. after.Mean.Zip(before.Variance, (mean, weight) => mean * weight)]);
        }

        accumulator.Flush(statistics);

        AssertClose(planted, TransformSolver.SolveMeanTransform(statistics, TransformShape.Full), 1e-3);
    }

    [Theory]
    [InlineData(2000, 42)]
    [InlineData(700, 18)]
    [InlineData(200, 12)]
    [InlineData(20, 0)]
    public void LessSpeechGetsASimplerTransform(int frames, int estimatedElements)
    {
        LabelledFrames speech = random.Speech(model.WithTransformedMeans(_ => random.NearIdentity(Dimension, 0.1f)), frames);

        Matrix transform = new Mllr(model, FirstSpeechState).Estimate([speech], Unchanged, model)[FirstSpeechState];

        Assert.Equal(estimatedElements, transform.Values.ToArray().Count(value => value is not (0 or 1)));
        Assert.Equal(frames <= 20, new Fmllr(model, FirstSpeechState).Estimate([speech], Unchanged, Unchanged, 1) is null);
    }

    [Theory]
    [InlineData(0f)]
    [InlineData(1f)]
    [InlineData(1e30f)]
    [InlineData(float.NaN)]
    public void ASingularSystemNeverGivesNaN(float value)
    {
        // One vector, many times over.
        var statistics = new RegressionStatistics(Dimension) { TotalOccupancy = 5000 };
        var accumulator = new RegressionAccumulator(Dimension);
        float[] vector = [.. Enumerable.Repeat(value, Dimension)];
        Enumerable.Range(0, 500).ToList().ForEach(_ => accumulator.Add(statistics, vector, vector, vector));
        accumulator.Flush(statistics);

        Assert.All(Enum.GetValues<TransformShape>(), shape => Assert.All(
            [.. TransformSolver.SolveMeanTransform(statistics, shape).Values,
                .. TransformSolver.SolveFeatureTransform(statistics, shape).Values],
            (float element) => Assert.True(float.IsFinite(element))));
    }

    private static void AssertClose(Matrix expected, Matrix actual, double tolerance) =>
        Assert.Equal(expected.Values.ToArray(), actual.Values.ToArray(), (a, b) => Math.Abs(a - b) < tolerance);
}
