using System.Runtime.CompilerServices;
using MathNet.Numerics.Distributions;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Numerics;
using static MathNet.Numerics.SpecialFunctions;

namespace Sonant.Discovery;

/// <summary>
/// The base measure of the Dirichlet process, with the values of Lee and Glass (2012, table 1): Dirichlet priors on a state's
/// weights and transitions, and a normal-gamma prior on each dimension of each Gaussian. Moments are Σ [x, x², 1].
/// </summary>
internal sealed class UnitPrior
{
    private const double WeightPseudoCount = 3, TransitionPseudoCount = 3, MeanPseudoCount = 5, GammaShape = 3;

    private readonly double[] means, gammaRates;
    private readonly double logNormalizer;

    /// <summary>Centred on the frames that have these moments.</summary>
    public UnitPrior(DiagonalMoments data)
    {
        means = [.. Enumerable.Range(0, data.Dimension).Select(data.Mean)];
        gammaRates = [.. means.Select((_, i) => GammaShape * Math.Max(data.Variance(i), 1e-4))];
        logNormalizer = gammaRates.Sum(rate => (GammaShape * Math.Log(rate)) - GammaLn(GammaShape)) - BetaLn(TransitionPseudoCount, TransitionPseudoCount);
    }

    /// <summary>The length of one set of moments.</summary>
    public int MomentsLength => (2 * means.Length) + 1;

    /// <summary>A unit that has seen no frames.</summary>
    public UnitHmm SampleUnit(int componentCount, Random random) => new(
        [.. Enumerable.Range(0, UnitHmm.StateCount).Select(_ => SampleMixture(new double[componentCount * MomentsLength], random))],
        [.. Enumerable.Range(0, UnitHmm.StateCount).Select(_ => SampleSelfLoop(0, 0, random))]);

    /// <summary>A unit given the frames of its states.</summary>
    public UnitHmm SampleUnit(GaussianStatistics statistics, int[] states, Random random) => new(
        [.. states.Select(state => SampleMixture(statistics.MomentsOfState(state), random))],
        [.. states.Select(state => SampleSelfLoop(statistics.OccupancyOfState(state), statistics.ExitCounts[state], random))]);

    /// <summary>
    /// The log probability of a state's frames and transitions, with its one Gaussian and its loop integrated out. Each frame and
    /// visit counts for <paramref name="weight"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double LogMarginalLikelihood(ReadOnlySpan<double> moments, double visits, double weight)
    {
        double frames = weight * moments[^1], shape = GammaShape + (frames / 2), share = 1 / (MeanPseudoCount + frames);
        double logRates = 0, product = 1;
        for (int i = 0; i < means.Length; i++)
        {
            product *= NormalGammaPosterior(i, weight * moments[i], weight * moments[means.Length + i], share).Rate;
            if (i % 16 == 15 || i == means.Length - 1)
            {
                (logRates, product) = (logRates + Math.Log(product), 1);
            }
        }

        double each = GammaLn(shape) + (0.5 * Math.Log(MeanPseudoCount * share)) - (0.5 * frames * Math.Log(2 * Math.PI));
        return logNormalizer + (means.Length * each) - (shape * logRates)
            + BetaLn(TransitionPseudoCount + frames - (weight * visits), TransitionPseudoCount + (weight * visits));
    }

    private static float SampleSelfLoop(double frames, double exits, Random random) =>
        (float)Math.Clamp(
            random.SampleDirichlet([TransitionPseudoCount + Math.Max(0, frames - exits), TransitionPseudoCount + exits])[0], 1e-4, 0.9999);

    private Gaussian[] SampleMixture(ReadOnlySpan<double> moments, Random random)
    {
        var frames = new double[moments.Length / MomentsLength];
        for (int component = 0; component < frames.Length; component++)
        {
            frames[component] = moments[((component + 1) * MomentsLength) - 1];
        }

        double[] weights = random.SampleDirichlet(frames.Select(count => WeightPseudoCount + count));
        var mixture = new Gaussian[frames.Length];
        for (int component = 0; component < mixture.Length; component++)
        {
            mixture[component] = SampleGaussian((float)weights[component], moments.Slice(component * MomentsLength, MomentsLength), random);
        }

        return mixture;
    }

    private Gaussian SampleGaussian(float weight, ReadOnlySpan<double> moments, Random random)
    {
        var gaussian = new Gaussian(weight, new float[means.Length], new float[means.Length]);
        double share = 1 / (MeanPseudoCount + moments[^1]);
        for (int i = 0; i < means.Length; i++)
        {
            (double mean, double rate) = NormalGammaPosterior(i, moments[i], moments[means.Length + i], share);
            double variance = 1 / MathNet.Numerics.Distributions.Gamma.Sample(random, GammaShape + (moments[^1] / 2), rate);
            gaussian.Mean[i] = (float)Normal.Sample(random, mean, Math.Sqrt(variance * share));
            gaussian.Variance[i] = (float)variance;
        }

        return gaussian;
    }

    // The normal-gamma update. The share is one over the frames and the prior's count together.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (double Mean, double Rate) NormalGammaPosterior(int i, double sum, double squares, double inverseCount)
    {
        double total = (MeanPseudoCount * means[i]) + sum, mean = total * inverseCount;
        return (mean, gammaRates[i] + (0.5 * double.MaxNative(0, squares + (MeanPseudoCount * means[i] * means[i]) - (total * mean))));
    }
}
