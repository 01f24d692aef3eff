using System.Numerics.Tensors;
using Sonant.Execution;
using Sonant.Gaussians;
using Sonant.Hmm;

namespace Sonant.Training;

/// <summary>
/// The maximisation step of EM: new Gaussians and transition probabilities from their statistics. Moments are
/// Σ occupancy × [x, x², 1], so their last element is the occupancy in frames.
/// </summary>
internal static class MaximizationStep
{
    /// <summary>
    /// A component with fewer frames than this is dropped, and a state with fewer gets the global Gaussian of all the data.
    /// </summary>
    public const double MinOccupancy = 5;

    // The variance floor is this fraction of the variance of all the data, and at least MinVarianceFloor.
    private const double VarianceFloorFraction = 0.01;
    private const double MinVarianceFloor = 1e-6;

    // A component's variance is smoothed towards that of its whole state, which counts for this many frames.
    private const double VariancePriorFrames = 30;

    private const double MinLoopProbability = 0.05;
    private const double MaxLoopProbability = 0.99;

    /// <summary>Each state's new mixture.</summary>
    public static Gaussian[][] UpdateMixtures(GaussianStatistics statistics, Workers? workers = null)
    {
        double[] globalMoments = PooledMoments(statistics, 0, statistics.Model.Components.Count);
        (Gaussian globalGaussian, double[] floor) = EstimateGlobalGaussian(globalMoments);
        var mixtures = new Gaussian[statistics.Model.StateCount][];
        workers ??= new Workers(1);
        workers.ForEach(mixtures.Length, state => mixtures[state] = UpdateMixture(statistics, state, floor) ?? [globalGaussian]);
        return mixtures;
    }

    /// <summary>A model with one Gaussian for each state, from that state's moments.</summary>
    public static GaussianMixtures EstimateSingleGaussians(IReadOnlyList<double[]> stateMoments)
    {
        var globalMoments = new double[stateMoments[0].Length];
        foreach (double[] moments in stateMoments)
        {
            TensorPrimitives.Add(globalMoments, moments, globalMoments);
        }

        (Gaussian globalGaussian, double[] floor) = EstimateGlobalGaussian(globalMoments);
        Gaussian[] MixtureOf(double[] moments) =>
            [moments[^1] < MinOccupancy ? globalGaussian : EstimateSingleGaussian(moments, floor)];

        return new GaussianMixtures([.. stateMoments.Select(MixtureOf)]);
    }

    /// <summary>The HMMs with each state's probability of leaving set to its exits divided by its frames.</summary>
    public static HmmSet UpdateTransitions(HmmSet hmms, GaussianStatistics statistics)
    {
        var loopProbabilities = new float[hmms.LoopProbabilities.Length];
        for (int state = 0; state < loopProbabilities.Length; state++)
        {
            // One more visit, of the old mean duration, keeps the estimates of rare states sensible.
            float oldMeanDuration = 1 / (1 - hmms.LoopProbabilities[state]);
            double exitProbability = (statistics.ExitCounts[state] + 1) / (statistics.OccupancyOfState(state) + oldMeanDuration);
            loopProbabilities[state] = (float)Math.Clamp(1 - exitProbability, MinLoopProbability, MaxLoopProbability);
        }

        return new HmmSet(hmms.Phones, hmms.Tree, loopProbabilities);
    }

    private static (Gaussian Gaussian, double[] VarianceFloor) EstimateGlobalGaussian(double[] moments)
    {
        double[] floor = [.. Variances(moments).Select(variance => Math.Max(VarianceFloorFraction * variance, MinVarianceFloor))];
        return (EstimateSingleGaussian(moments, floor), floor);
    }

    // Returns null for a state with too few frames.
    private static Gaussian[]? UpdateMixture(GaussianStatistics statistics, int state, double[] floor)
    {
        (int first, int count) = statistics.Model.ComponentsOf(state);
        double[] stateMoments = PooledMoments(statistics, first, count);
        if (stateMoments[^1] < MinOccupancy)
        {
            return null;
        }

        int[] kept = [.. Enumerable.Range(first, count).Where(component => statistics.OccupancyOf(component) >= MinOccupancy)];
        if (kept.Length == 0)
        {
            return [EstimateSingleGaussian(stateMoments, floor)];
        }

        double keptFrames = kept.Sum(statistics.OccupancyOf);
        double[] stateVariances = Variances(stateMoments);
        return Array.ConvertAll(
            kept, component => EstimateGaussian(statistics.MomentsOf(component), keptFrames, stateVariances, floor));
    }

    // Estimates a Gaussian that is a whole mixture.
    private static Gaussian EstimateSingleGaussian(double[] moments, double[] floor) =>
        EstimateGaussian(moments, moments[^1], Variances(moments), floor);

    private static Gaussian EstimateGaussian(
        ReadOnlySpan<double> moments, double mixtureFrames, double[] priorVariances, double[] floor)
    {
        double frames = moments[^1];
        double dataWeight = frames / (frames + VariancePriorFrames);
        double[] variances = Variances(moments);
        var gaussian = new Gaussian((float)(frames / mixtureFrames), new float[variances.Length], new float[variances.Length]);
        for (int i = 0; i < variances.Length; i++)
        {
            double smoothedVariance = (dataWeight * variances[i]) + ((1 - dataWeight) * priorVariances[i]);
            gaussian.Mean[i] = (float)(moments[i] / frames);
            gaussian.Variance[i] = (float)Math.Max(smoothedVariance, floor[i]);
        }

        return gaussian;
    }

    private static double[] PooledMoments(GaussianStatistics statistics, int firstComponent, int count)
    {
        var pooled = new double[(2 * statistics.Model.Dimension) + 1];
        for (int component = firstComponent; component < firstComponent + count; component++)
        {
            TensorPrimitives.Add(pooled, statistics.MomentsOf(component), pooled);
        }

        return pooled;
    }

    private static double[] Variances(ReadOnlySpan<double> moments)
    {
        int dimension = moments.Length / 2;
        double frames = moments[^1];
        var variances = new double[dimension];
        for (int i = 0; i < dimension; i++)
        {
            double mean = moments[i] / frames;
            variances[i] = (moments[dimension + i] / frames) - (mean * mean);
        }

        return variances;
    }
}
