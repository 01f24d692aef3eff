using System.Runtime.CompilerServices;
using Sonant.Features;
using Sonant.Numerics;

namespace Sonant.LargeMargin;

/// <summary>
/// Distorts an utterance's features at random, so that a <see cref="StateNetwork"/> cannot learn the training speakers by heart.
/// The whole utterance gets one affine transform, like the error of a speaker's fMLLR, and each frame then gets noise of its own.
/// </summary>
internal static class InputPerturbation
{
    // The standard deviations of a feature's change, for features of unit variance.
    private const float MixingDeviation = 1, OffsetDeviation = 0.6f, NoiseDeviation = 0.4f;

    /// <summary>Returns a distorted copy of features that <see cref="StateNetwork.Scale"/> has scaled.</summary>
    public static Matrix Apply(Matrix scaledFeatures, Random random)
    {
        int dimension = scaledFeatures.ColumnCount;
        Matrix transform = Matrix.AffineIdentity(dimension);
        for (int row = 0; row < dimension; row++)
        {
            AddNoise(transform[row][..^1], MixingDeviation / MathF.Sqrt(dimension), random);
            AddNoise(transform[row][^1..], OffsetDeviation, random);
        }

        Matrix distorted = new FeatureProjection(0, transform).Apply(scaledFeatures);
        AddNoise(distorted.Values, NoiseDeviation, random);
        return distorted;
    }

    /// <summary>Adds uniform noise with zero mean and this standard deviation.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddNoise(Span<float> values, float deviation, Random random)
    {
        // A uniform distribution of width √12 has unit variance.
        float width = MathF.Sqrt(12) * deviation;
        foreach (ref float value in values)
        {
            value += width * (random.NextSingle() - 0.5f);
        }
    }
}
