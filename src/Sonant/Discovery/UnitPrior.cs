using System.Runtime.CompilerServices;
using MathNet.Numerics.Distributions;
using Sonant.Acoustics;
using Sonant.Features;
using Sonant.Numerics;
using static MathNet.Numerics.SpecialFunctions;

namespace Sonant.Discovery;

/// <summary>
/// The base measure of the Dirichlet process, with the values of Lee and Glass (2012, table 1): Dirichlet priors on a state's
/// weights and transitions, and a normal-gamma prior on each dimension of each Gaussian. Moments are Σ [x, x², 1].
/// </summary>
internal sealed class UnitPrior
{
    private const double WeightCount = 3, TransitionCount = 3, MeanCount = 5, Shape = 3;

    private readonly double[] means, rates;
    private readonly double constant;

    /// <summary>Centred on the frames that have these moments.</summary>
    public UnitPrior(Moments data)
    {
        means = [.. Enumerable.Range(0, data.Dimension).Select(data.Mean)];
        rates = [.. means.Select((_, i) => Shape * Math.Max(data.Variance(i), 1e-4))];
        constant = rates.Sum(rate => (Shape * Math.Log(rate)) - GammaLn(Shape)) - BetaLn(TransitionCount, TransitionCount);
    }

    /// <summary>The length of one set of moments.</summary>
    public int Width => (2 * means.Length) + 1;

    /// <summary>A unit that has seen no frames.</summary>
    public Unit Draw(int components, Random random) => new(
        [.. Enumerable.Range(0, Unit.States).Select(_ => DrawMixture(new double[components * Width], random))],
        [.. Enumerable.Range(0, Unit.States).Select(_ => DrawLoop(0, 0, random))]);

    /// <summary>A unit given the frames of its states.</summary>
    public Unit Draw(GaussianStatistics statistics, int[] states, Random random) => new(
        [.. states.Select(state => DrawMixture(statistics.MomentsOfState(state), random))],
        [.. states.Select(state => DrawLoop(statistics.OccupancyOfState(state), statistics.Exits[state], random))]);

    /// <summary>
    /// The log probability of a state's frames and transitions, with its one Gaussian and its loop integrated out. Each frame and
    /// visit counts for <paramref name="weight"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double LogEvidence(ReadOnlySpan<double> moments, double visits, double weight)
    {
        double frames = weight * moments[^1], shape = Shape + (frames / 2), share = 1 / (MeanCount + frames);
        double logRates = 0, product = 1;
        for (int i = 0; i < means.Length; i++)
        {
            product *= Posterior(i, weight * moments[i], weight * moments[means.Length + i], share).Rate;
            if (i % 16 == 15 || i == means.Length - 1)
            {
                (logRates, product) = (logRates + Math.Log(product), 1);
            }
        }

        double each = GammaLn(shape) + (0.5 * Math.Log(MeanCount * share)) - (0.5 * frames * Math.Log(2 * Math.PI));
        return constant + (means.Length * each) - (shape * logRates)
            + BetaLn(TransitionCount + frames - (weight * visits), TransitionCount + (weight * visits));
    }

    private static float DrawLoop(double frames, double exits, Random random) =>
        (float)Math.Clamp(
            random.Shares([TransitionCount + Math.Max(0, frames - exits), TransitionCount + exits])[0], 1e-4, 0.9999);

    private Gaussian[] DrawMixture(ReadOnlySpan<double> moments, Random random)
    {
        var frames = new double[moments.Length / Width];
        for (int component = 0; component < frames.Length; component++)
        {
            frames[component] = moments[((component + 1) * Width) - 1];
        }

        double[] weights = random.Shares(frames.Select(count => WeightCount + count));
        var mixture = new Gaussian[frames.Length];
        for (int component = 0; component < mixture.Length; component++)
        {
            mixture[component] = DrawGaussian((float)weights[component], moments.Slice(component * Width, Width), random);
        }

        return mixture;
    }

    private Gaussian DrawGaussian(float weight, ReadOnlySpan<double> moments, Random random)
    {
        var gaussian = new Gaussian(weight, new float[means.Length], new float[means.Length]);
        double share = 1 / (MeanCount + moments[^1]);
        for (int i = 0; i < means.Length; i++)
        {
            (double mean, double rate) = Posterior(i, moments[i], moments[means.Length + i], share);
            double variance = 1 / MathNet.Numerics.Distributions.Gamma.Sample(random, Shape + (moments[^1] / 2), rate);
            gaussian.Mean[i] = (float)Normal.Sample(random, mean, Math.Sqrt(variance * share));
            gaussian.Variance[i] = (float)variance;
        }

        return gaussian;
    }

    // The normal-gamma update. The share is one over the frames and the prior's count together.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (double Mean, double Rate) Posterior(int i, double sum, double squares, double share)
    {
        double total = (MeanCount * means[i]) + sum, mean = total * share;
        return (mean, rates[i] + (0.5 * double.MaxNative(0, squares + (MeanCount * means[i] * means[i]) - (total * mean))));
    }
}
