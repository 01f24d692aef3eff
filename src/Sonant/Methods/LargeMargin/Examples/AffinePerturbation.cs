using Sonant.Execution;
using Sonant.Features;
using Sonant.Numerics;

namespace Sonant.LargeMargin;

/// <summary>
/// Data augmentation that applies a random affine transform near the identity to each example. The transforms imitate the
/// differences between speakers. Without them, the ellipsoids overfit the few speakers of a small corpus.
/// </summary>
internal sealed class AffinePerturbation
{
    // The features' standard deviations are estimated from one frame in this many.
    private const int FrameStride = 4;
    private const double MinVariance = 1e-12;

    // The largest α of the frequency warp, as a fraction of the strength. An α of 0.05 scales the formants by about a tenth.
    private const double WarpPerStrength = 1.0 / 3;

    // The warp is made in this many small steps, since the rotations of neighbouring pairs of cepstra do not commute.
    private const int WarpSteps = 8;

    private readonly float[] featureDeviations;
    private readonly int blockSize;

    // The standard deviation of the noise in a matrix element, for features of unit variance.
    private readonly double weightDeviation;
    private readonly double maxWarp;

    /// <param name="featureDeviations">The standard deviation of each feature. The means are taken to be 0.</param>
    /// <param name="strength">How far a feature moves, as a fraction of its standard deviation.</param>
    /// <param name="blockCount">
    /// The number of equal blocks in a feature vector, such as cepstra and their deltas. All blocks get the same matrix. If
    /// there are several, they are taken to be normalised cepstra, and their frequency axis is warped too.
    /// </param>
    public AffinePerturbation(float[] featureDeviations, double strength, int blockCount)
    {
        this.featureDeviations = featureDeviations;
        blockSize = featureDeviations.Length / blockCount;
        weightDeviation = strength / Math.Sqrt(blockSize);
        maxWarp = blockCount > 1 ? WarpPerStrength * strength : 0;
    }

    /// <summary>An offset's standard deviation, as a multiple of a matrix element's.</summary>
    public float OffsetScale { get; init; } = 2;

    public static float[] FeatureDeviationsOf(MarginExample[] examples)
    {
        int dimension = examples[0].Frames.ColumnCount;
        var moments = new DiagonalMoments(dimension);
        foreach (MarginExample example in examples)
        {
            for (int frame = 0; frame < example.Frames.RowCount; frame += FrameStride)
            {
                moments.Add(example.Frames[frame]);
            }
        }

        return [.. Enumerable.Range(0, dimension).Select(i => (float)Math.Sqrt(Math.Max(moments.Variance(i), MinVariance)))];
    }

    /// <summary>Returns a copy of the frames under a new random transform.</summary>
    public Matrix Apply(Matrix frames, Random random) => SampleTransform(random).Apply(frames);

    /// <summary>Returns copies of the examples, each under a new random transform.</summary>
    public MarginExample[] Apply(MarginExample[] examples, Random random, Workers workers)
    {
        // Each example has its own seed, so the result does not depend on the number of threads.
        int[] seeds = Array.ConvertAll(examples, _ => random.Next());
        var perturbed = new MarginExample[examples.Length];
        workers.ForEach(
            examples.Length, i => perturbed[i] = examples[i] with { Frames = Apply(examples[i].Frames, new Random(seeds[i])) });
        return perturbed;
    }

    /// <summary>Follows a transform by a bilinear warp of the frequency axis, as if the vocal tract had another length.</summary>
    /// <remarks>
    /// To first order, the warp adds α ((n + 1) c[n + 1] − (n − 1) c[n − 1]) to cepstrum n, whose standard deviation goes as
    /// 1 / n. On normalised cepstra, that is close to a rotation of each pair n and n + 1 by the angle α (n + ½).
    /// </remarks>
    public void WarpFrequencies(Matrix transform, float alpha)
    {
        for (int step = 0; step < WarpSteps; step++)
        {
            for (int n = 1; n + 1 < blockSize; n++)
            {
                (float sin, float cos) = MathF.SinCos(alpha * (n + 0.5f) / WarpSteps);
                for (int row = n; row < transform.RowCount; row += blockSize)
                {
                    Rotate(transform[row], transform[row + 1], sin, cos);
                }
            }
        }
    }

    private static void Rotate(Span<float> first, Span<float> second, float sin, float cos)
    {
        for (int i = 0; i < first.Length; i++)
        {
            (first[i], second[i]) = ((cos * first[i]) + (sin * second[i]), (cos * second[i]) - (sin * first[i]));
        }
    }

    // Only the first block gets offsets, which are the last column of the transform.
    private FeatureProjection SampleTransform(Random random)
    {
        Matrix transform = Matrix.AffineIdentity(featureDeviations.Length);
        for (int i = 0; i < blockSize; i++)
        {
            transform[i][^1] = OffsetScale * random.SampleUniformNoise(weightDeviation) * featureDeviations[i];
            for (int j = 0; j < blockSize; j++)
            {
                float weight = random.SampleUniformNoise(weightDeviation) * featureDeviations[i] / featureDeviations[j];
                for (int blockStart = 0; blockStart < featureDeviations.Length; blockStart += blockSize)
                {
                    transform[blockStart + i, blockStart + j] += weight;
                }
            }
        }

        if (maxWarp > 0)
        {
            WarpFrequencies(transform, (float)(maxWarp * ((2 * random.NextDouble()) - 1)));
        }

        return new FeatureProjection(0, transform);
    }
}
