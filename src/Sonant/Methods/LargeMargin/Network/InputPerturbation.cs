using Sonant.Numerics;

namespace Sonant.LargeMargin;

/// <summary>
/// Distorts an utterance's features at random, so that a <see cref="StateNetwork"/> cannot overfit the training speakers. The
/// whole utterance gets an <see cref="AffinePerturbation"/>, like the error of a speaker's fMLLR, and each frame then gets noise.
/// </summary>
internal sealed class InputPerturbation(int dimension)
{
    // The standard deviations of a feature's change, for features of unit variance.
    private const float MixingDeviation = 1, OffsetDeviation = 0.6f, NoiseDeviation = 0.4f;

    private readonly AffinePerturbation affine = new([.. Enumerable.Repeat(1f, dimension)], MixingDeviation, blockCount: 1)
    {
        OffsetScale = OffsetDeviation / MixingDeviation * MathF.Sqrt(dimension),
    };

    /// <summary>Returns a distorted copy of features that <see cref="StateNetwork.Scale"/> has scaled.</summary>
    public Matrix Apply(Matrix scaledFeatures, Random random)
    {
        Matrix distorted = affine.Apply(scaledFeatures, random);
        random.AddUniformNoise(distorted.Values, NoiseDeviation);
        return distorted;
    }
}
