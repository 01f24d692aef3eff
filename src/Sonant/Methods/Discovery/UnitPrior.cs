using System.Runtime.CompilerServices;
using MathNet.Numerics.Distributions;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Numerics;
using static MathNet.Numerics.SpecialFunctions;

namespace Sonant.Discovery;

/// <summary>
/// The prior over a unit's parameters, which is the base measure of the Dirichlet process. It has Dirichlet priors on each
/// state's mixture weights and transitions, and a normal-gamma prior on each dimension of each Gaussian. All are conjugate, so
/// this class also draws from the posteriors.
/// </summary>
/// <remarks>A Gaussian's moments are laid out as Σ [x, x², 1], so the last element is the number of frames.</remarks>
internal sealed class UnitPrior
{
    // The hyperparameters β, η, κ₀ and α₀ of Lee and Glass 2012, table 1.
    private const double WeightPseudoCount = 3;
    private const double TransitionPseudoCount = 3;
    private const double MeanPseudoCount = 5;
    private const double GammaShape = 3;

    private const double MinDataVariance = 1e-4;
    private const double MinSelfLoop = 1e-4;
    private const double MaxSelfLoop = 0.9999;

    // Logarithms are slow, so this many factors are multiplied for each one that is taken. That is too few to overflow.
    private const int FactorsPerLogarithm = 16;

    // The hyperparameters μ₀ and β₀ of each dimension.
    private readonly double[] means;
    private readonly double[] gammaRates;

    // The terms of LogMarginalLikelihood that depend only on the prior.
    private readonly double logNormalizer;

    /// <summary>Creates a prior that is centred on the mean and variance of the data.</summary>
    public UnitPrior(DiagonalMoments data)
    {
        means = [.. Enumerable.Range(0, data.Dimension).Select(data.Mean)];
        gammaRates = [.. means.Select((_, i) => GammaShape * Math.Max(data.Variance(i), MinDataVariance))];
        logNormalizer = gammaRates.Sum(rate => (GammaShape * Math.Log(rate)) - GammaLn(GammaShape))
            - BetaLn(TransitionPseudoCount, TransitionPseudoCount);
    }

    /// <summary>The length of one Gaussian's moments.</summary>
    public int MomentsLength => (2 * means.Length) + 1;

    /// <summary>Draws a new unit from the prior.</summary>
    public UnitHmm SampleUnit(int componentCount, Random random)
    {
        var noMoments = new double[componentCount * MomentsLength];
        IEnumerable<int> positions = Enumerable.Range(0, UnitHmm.StateCount);
        Gaussian[][] mixtures = [.. positions.Select(_ => SampleMixture(noMoments, random))];
        float[] selfLoops = [.. positions.Select(_ => SampleSelfLoop(frameCount: 0, exitCount: 0, random))];
        return new UnitHmm(mixtures, selfLoops);
    }

    /// <summary>Draws a unit from its posterior, given the statistics of its states.</summary>
    public UnitHmm SampleUnit(GaussianStatistics statistics, int[] states, Random random)
    {
        Gaussian[][] mixtures = [.. states.Select(state => SampleMixture(statistics.MomentsOfState(state), random))];
        float[] selfLoops =
            [.. states.Select(state => SampleSelfLoop(statistics.OccupancyOfState(state), statistics.ExitCounts[state], random))];
        return new UnitHmm(mixtures, selfLoops);
    }

    /// <summary>
    /// Returns the log probability of the frames and transitions of a state that has one Gaussian, with that Gaussian and the
    /// self-loop probability integrated out.
    /// </summary>
    /// <param name="moments">The moments of the state's frames.</param>
    /// <param name="visits">The number of times that the state is entered.</param>
    /// <param name="weight">The count that each frame and each visit has. With 1, the result is exact.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double LogMarginalLikelihood(ReadOnlySpan<double> moments, double visits, double weight)
    {
        double frameCount = weight * moments[^1];
        double exitCount = weight * visits;
        double shape = GammaShape + (frameCount / 2);
        double inverseCount = 1 / (MeanPseudoCount + frameCount);

        double sumOfLogRates = 0;
        double product = 1;
        for (int i = 0; i < means.Length; i++)
        {
            product *= NormalGammaPosterior(i, weight * moments[i], weight * moments[means.Length + i], inverseCount).Rate;
            if ((i + 1) % FactorsPerLogarithm == 0 || i == means.Length - 1)
            {
                sumOfLogRates += Math.Log(product);
                product = 1;
            }
        }

        double termPerDimension =
            GammaLn(shape) + (0.5 * Math.Log(MeanPseudoCount * inverseCount)) - (0.5 * frameCount * Math.Log(2 * Math.PI));
        double transitionTerm = BetaLn(TransitionPseudoCount + frameCount - exitCount, TransitionPseudoCount + exitCount);
        return logNormalizer + (means.Length * termPerDimension) - (shape * sumOfLogRates) + transitionTerm;
    }

    private static float SampleSelfLoop(double frameCount, double exitCount, Random random)
    {
        double loopCount = Math.Max(0, frameCount - exitCount);
        double selfLoop = random.SampleDirichlet([TransitionPseudoCount + loopCount, TransitionPseudoCount + exitCount])[0];
        return (float)Math.Clamp(selfLoop, MinSelfLoop, MaxSelfLoop);
    }

    // The moments are those of each component in turn.
    private Gaussian[] SampleMixture(ReadOnlySpan<double> moments, Random random)
    {
        var frameCounts = new double[moments.Length / MomentsLength];
        for (int component = 0; component < frameCounts.Length; component++)
        {
            frameCounts[component] = moments.Slice(component * MomentsLength, MomentsLength)[^1];
        }

        double[] weights = random.SampleDirichlet(frameCounts.Select(count => WeightPseudoCount + count));
        var mixture = new Gaussian[frameCounts.Length];
        for (int component = 0; component < mixture.Length; component++)
        {
            ReadOnlySpan<double> componentMoments = moments.Slice(component * MomentsLength, MomentsLength);
            mixture[component] = SampleGaussian((float)weights[component], componentMoments, random);
        }

        return mixture;
    }

    // In each dimension, draws the precision from a gamma distribution, and then the mean given that precision.
    private Gaussian SampleGaussian(float weight, ReadOnlySpan<double> moments, Random random)
    {
        var gaussian = new Gaussian(weight, new float[means.Length], new float[means.Length]);
        double frameCount = moments[^1];
        double shape = GammaShape + (frameCount / 2);
        double inverseCount = 1 / (MeanPseudoCount + frameCount);
        for (int i = 0; i < means.Length; i++)
        {
            (double mean, double rate) = NormalGammaPosterior(i, moments[i], moments[means.Length + i], inverseCount);
            double variance = 1 / MathNet.Numerics.Distributions.Gamma.Sample(random, shape, rate);
            gaussian.Mean[i] = (float)Normal.Sample(random, mean, Math.Sqrt(variance * inverseCount));
            gaussian.Variance[i] = (float)variance;
        }

        return gaussian;
    }

    // The posterior mean and gamma rate of dimension i, given Σx and Σx². The inverse count is 1 / (κ₀ + the number of frames).
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (double Mean, double Rate) NormalGammaPosterior(int i, double sum, double squares, double inverseCount)
    {
        double sumWithPrior = (MeanPseudoCount * means[i]) + sum;
        double mean = sumWithPrior * inverseCount;
        double scatter = squares + (MeanPseudoCount * means[i] * means[i]) - (sumWithPrior * mean);
        return (mean, gammaRates[i] + (0.5 * double.MaxNative(0, scatter)));
    }
}
