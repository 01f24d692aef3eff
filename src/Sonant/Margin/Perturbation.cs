using Sonant.Execution;
using Sonant.Features;
using Sonant.Numerics;

namespace Sonant.Margin;

/// <summary>
/// Gives each example a random affine map near the identity, of the kind that tells one speaker from another. Without it,
/// ellipsoids learn the few voices of a small corpus.
/// </summary>
internal sealed class Perturbation
{
    private readonly float[] spreads;
    private readonly double deviation;
    private readonly int block;

    /// <param name="examples">Their features are taken to have zero mean.</param>
    /// <param name="strength">How far a feature moves, as a share of its standard deviation.</param>
    /// <param name="blocks">The features are this many equal runs, such as cepstra and their differences, which move
    /// alike.</param>
    public Perturbation(Example[] examples, double strength, int blocks)
    {
        int dimension = examples[0].Frames.Columns;
        var moments = new Moments(dimension);
        foreach (Example example in examples)
        {
            for (int frame = 0; frame < example.Frames.Rows; frame += 4)
            {
                moments.Add(example.Frames[frame]);
            }
        }

        spreads = [.. Enumerable.Range(0, dimension).Select(i => (float)Math.Sqrt(Math.Max(moments.Variance(i), 1e-12)))];
        (block, deviation) = (dimension / blocks, strength / Math.Sqrt(dimension / blocks));
    }

    public Example[] Apply(Example[] examples, Random random, Workers workers)
    {
        int[] seeds = Array.ConvertAll(examples, _ => random.Next());
        var distorted = new Example[examples.Length];
        workers.ForEach(
            examples.Length,
            i => distorted[i] = examples[i] with { Frames = Draw(new Random(seeds[i])).Apply(examples[i].Frames) });
        return distorted;
    }

    // Weights are uniform. Only the first block has offsets, twice as large.
    private Projection Draw(Random random)
    {
        float Next() => (float)(deviation * Math.Sqrt(12) * (random.NextDouble() - 0.5));
        Matrix map = Matrix.AffineIdentity(spreads.Length);
        for (int i = 0; i < block; i++)
        {
            map[i][^1] = 2 * Next() * spreads[i];
            for (int j = 0; j < block; j++)
            {
                float weight = Next() * spreads[i] / spreads[j];
                for (int first = 0; first < spreads.Length; first += block)
                {
                    map[first + i, first + j] += weight;
                }
            }
        }

        return new Projection(0, map);
    }
}
