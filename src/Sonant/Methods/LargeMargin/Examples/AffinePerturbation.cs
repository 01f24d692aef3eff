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

    // An offset's standard deviation, as a multiple of a matrix element's.
    private const float OffsetScale = 2;

    private readonly float[] featureDeviations;
    private readonly int blockSize;

    // The standard deviation of the noise in a matrix element, for features of unit variance.
    private readonly double weightDeviation;

    /// <param name="examples">The training data, whose features are assumed to have zero mean.</param>
    /// <param name="strength">How far a feature moves, as a fraction of its standard deviation.</param>
    /// <param name="blockCount">
    /// The number of equal blocks in a feature vector, such as cepstra and their deltas. All blocks get the same matrix.
    /// </param>
    public AffinePerturbation(MarginExample[] examples, double strength, int blockCount)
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

        featureDeviations =
            [.. Enumerable.Range(0, dimension).Select(i => (float)Math.Sqrt(Math.Max(moments.Variance(i), MinVariance)))];
        blockSize = dimension / blockCount;
        weightDeviation = strength / Math.Sqrt(blockSize);
    }

    /// <summary>Returns copies of the examples, each under a new random transform.</summary>
    public MarginExample[] Apply(MarginExample[] examples, Random random, Workers workers)
    {
        // Each example has its own seed, so the result does not depend on the number of threads.
        int[] seeds = Array.ConvertAll(examples, _ => random.Next());
        var perturbed = new MarginExample[examples.Length];
        workers.ForEach(examples.Length, i =>
        {
            FeatureProjection transform = SampleTransform(new Random(seeds[i]));
            perturbed[i] = examples[i] with { Frames = transform.Apply(examples[i].Frames) };
        });
        return perturbed;
    }

    // Only the first block gets offsets, which are the last column of the transform.
    private FeatureProjection SampleTransform(Random random)
    {
        Matrix transform = Matrix.AffineIdentity(featureDeviations.Length);
        for (int i = 0; i < blockSize; i++)
        {
            transform[i][^1] = OffsetScale * SampleNoise(random) * featureDeviations[i];
            for (int j = 0; j < blockSize; j++)
            {
                float weight = SampleNoise(random) * featureDeviations[i] / featureDeviations[j];
                for (int blockStart = 0; blockStart < featureDeviations.Length; blockStart += blockSize)
                {
                    transform[blockStart + i, blockStart + j] += weight;
                }
            }
        }

        return new FeatureProjection(0, transform);
    }

    // Uniform noise with zero mean. A uniform distribution of width √12 has unit variance.
    private float SampleNoise(Random random) => (float)(weightDeviation * Math.Sqrt(12) * (random.NextDouble() - 0.5));
}
