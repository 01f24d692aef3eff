using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using MathNet.Numerics.Distributions;

namespace Sonant.Numerics;

/// <summary>Creates seeded random generators, and samples from several distributions.</summary>
internal static class RandomSampling
{
    // Gamma samples of a tiny shape underflow. This floor keeps every allowed outcome's probability above zero.
    private const double MinGammaSample = 1e-30;

    /// <summary>
    /// Creates the generator for one numbered part of a job. Its samples do not depend on those of the other parts.
    /// </summary>
    public static Random CreateGenerator(int seed, int part)
    {
        // The seed goes through SplitMix64's finaliser, because generators with neighbouring seeds would begin alike.
        ulong mixed = (((ulong)(uint)seed << 32) | (uint)part) + 0x9E3779B97F4A7C15;
        mixed = (mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9;
        mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EB;
        return new Random((int)(mixed >> 33));
    }

    /// <summary>Samples uniformly around 0, with this standard deviation. A width of √12 would give unit variance.</summary>
    public static float SampleUniformNoise(this Random random, double deviation) =>
        (float)(deviation * Math.Sqrt(12) * (random.NextDouble() - 0.5));

    /// <summary>Adds a sample of <see cref="SampleUniformNoise"/> to each value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddUniformNoise(this Random random, Span<float> values, double deviation)
    {
        foreach (ref float value in values)
        {
            value += random.SampleUniformNoise(deviation);
        }
    }

    /// <summary>Samples an index with a probability proportional to its weight.</summary>
    public static int SampleIndex(this Random random, ReadOnlySpan<float> weights)
    {
        double remaining = random.NextDouble() * TensorPrimitives.Sum(weights);
        for (int i = 0; i < weights.Length; i++)
        {
            remaining -= weights[i];
            if (remaining < 0)
            {
                return i;
            }
        }

        // Rounding errors can carry the loop past the last weight.
        return TensorPrimitives.IndexOfMax(weights);
    }

    /// <summary>Samples an index given the natural logarithms of the weights, which are overwritten.</summary>
    public static int SampleIndexFromLogs(this Random random, Span<float> logWeights)
    {
        TensorPrimitives.Subtract(logWeights, TensorPrimitives.Max(logWeights), logWeights);
        TensorPrimitives.Exp(logWeights, logWeights);
        return random.SampleIndex(logWeights);
    }

    /// <summary>Returns true with probability 1 / (1 + exp(−<paramref name="logOdds"/>)).</summary>
    public static bool SampleBernoulli(this Random random, double logOdds) => random.NextDouble() * (1 + Math.Exp(-logOdds)) < 1;

    /// <summary>Samples probabilities from a Dirichlet distribution. A concentration of 0 gives a probability of 0.</summary>
    public static double[] SampleDirichlet(this Random random, IEnumerable<double> concentrations)
    {
        double[] probabilities = [.. concentrations.Select(SampleGamma)];
        TensorPrimitives.Divide(probabilities, probabilities.Sum(), probabilities);
        return probabilities;

        double SampleGamma(double shape) => shape > 0 ? Math.Max(Gamma.Sample(random, shape, 1), MinGammaSample) : 0;
    }
}
