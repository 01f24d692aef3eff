using Sonant.Execution;
using Sonant.Features;
using Sonant.Numerics;

namespace Sonant.LargeMargin;

/// <summary>
/// Gives each example a random affine map near the identity, of the kind that tells one speaker from another. Without it,
/// ellipsoids learn the few voices of a small corpus.
/// </summary>
internal sealed class AffinePerturbation
{
    private readonly float[] featureDeviations;
    private readonly double weightDeviation;
    private readonly int blockSize;

    /// <param name="examples">Their features are taken to have zero mean.</param>
    /// <param name="strength">How far a feature moves, as a share of its standard deviation.</param>
    /// <param name="blockCount">The features are this many equal runs, such as cepstra and their differences, which move
    /// alike.</param>
    public AffinePerturbation(MarginExample[] examples, double strength, int blockCount)
    {
        int dimension = examples[0].Frames.ColumnCount;
        var moments = new DiagonalMoments(dimension);
        foreach (MarginExample example in examples)
        {
            for (int frame = 0; frame < example.Frames.RowCount; frame += 4)
            {
                moments.Add(example.Frames[frame]);
            }
        }

        featureDeviations = [.. Enumerable.Range(0, dimension).Select(i => (float)Math.Sqrt(Math.Max(moments.Variance(i), 1e-12)))];
        (blockSize, weightDeviation) = (dimension / blockCount, strength / Math.Sqrt(dimension / blockCount));
    }

    public MarginExample[] Apply(MarginExample[] examples, Random random, Workers workers)
    {
        int[] seeds = Array.ConvertAll(examples, _ => random.Next());
        var distorted = new MarginExample[examples.Length];
        workers.ForEach(
            examples.Length,
            i => distorted[i] = examples[i] with { Frames = SampleTransform(new Random(seeds[i])).Apply(examples[i].Frames) });
        return distorted;
    }

    // Weights are uniform. Only the first block has offsets, twice as large.
    private FeatureProjection SampleTransform(Random random)
    {
        float Next() => (float)(weightDeviation * Math.Sqrt(12) * (random.NextDouble() - 0.5));
        Matrix map = Matrix.AffineIdentity(featureDeviations.Length);
        for (int i = 0; i < blockSize; i++)
        {
            map[i][^1] = 2 * Next() * featureDeviations[i];
            for (int j = 0; j < blockSize; j++)
            {
                float weight = Next() * featureDeviations[i] / featureDeviations[j];
                for (int first = 0; first < featureDeviations.Length; first += blockSize)
                {
                    map[first + i, first + j] += weight;
                }
            }
        }

        return new FeatureProjection(0, map);
    }
}
