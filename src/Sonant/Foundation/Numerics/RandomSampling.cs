using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;

namespace Sonant.Numerics;

/// <summary>Seeded sampling.</summary>
internal static class RandomSampling
{
    /// <summary>The generator of one part of a job. Its draws do not depend on those of the other parts.</summary>
    public static Random CreateGenerator(int seed, int part)
    {
        // SplitMix64's finaliser; generators with neighbouring seeds would begin alike.
        ulong mixed = (((ulong)(uint)seed << 32) | (uint)part) + 0x9E3779B97F4A7C15;
        mixed = (mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9;
        mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EB;
        return new Random((int)(mixed >> 33));
    }

    /// <summary>An index, with a probability proportional to its weight.</summary>
    public static int SampleIndex(this Random random, ReadOnlySpan<float> weights)
    {
        double rest = random.NextDouble() * TensorPrimitives.Sum(weights);
        for (int i = 0; i < weights.Length; i++)
        {
            if ((rest -= weights[i]) < 0)
            {
                return i;
            }
        }

        return TensorPrimitives.IndexOfMax(weights);
    }

    /// <summary>The same from the weights' logarithms, which are overwritten.</summary>
    public static int SampleIndexFromLogs(this Random random, Span<float> logWeights)
    {
        TensorPrimitives.Subtract(logWeights, TensorPrimitives.Max(logWeights), logWeights);
        TensorPrimitives.Exp(logWeights, logWeights);
        return random.SampleIndex(logWeights);
    }

    /// <summary>True with the probability that has these log-odds.</summary>
    public static bool SampleBernoulli(this Random random, double logOdds) => random.NextDouble() * (1 + Math.Exp(-logOdds)) < 1;

    /// <summary>Shares from a Dirichlet distribution. A count of 0 gets a share of 0.</summary>
    public static double[] SampleDirichlet(this Random random, IEnumerable<double> concentrations)
    {
        double[] shares = [.. concentrations.Select(count => count > 0 ? Math.Max(Gamma.Sample(random, count, 1), 1e-30) : 0)];
        TensorPrimitives.Divide(shares, shares.Sum(), shares);
        return shares;
    }
}
