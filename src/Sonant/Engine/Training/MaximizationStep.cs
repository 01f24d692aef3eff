using System.Numerics.Tensors;
using Sonant.Execution;
using Sonant.Gaussians;
using Sonant.Hmm;

namespace Sonant.Training;

/// <summary>The maximisation step: new Gaussians and transitions from their statistics.</summary>
internal static class MaximizationStep
{
    /// <summary>A component with fewer frames than this is dropped, and a state with fewer models all the data.</summary>
    public const double MinOccupancy = 5;

    // As a share of the variance of all the data.
    private const double VarianceFloorFraction = 0.01;

    // Each variance leans on its state's, as if that had been seen this many times.
    private const double VariancePriorFrames = 30;

    public static Gaussian[][] UpdateMixtures(GaussianStatistics statistics, Workers? workers = null)
    {
        (Gaussian overall, double[] floor) = EstimateGlobalGaussian(PooledMoments(statistics, 0, statistics.Model.Components.Count));
        var mixtures = new Gaussian[statistics.Model.StateCount][];
        (workers ?? new(1)).ForEach(mixtures.Length, state => mixtures[state] = UpdateMixture(statistics, state, floor) ?? [overall]);
        return mixtures;
    }

    /// <summary>A Gaussian for each state, from its Σ [x, x², 1].</summary>
    public static GaussianMixtures EstimateSingleGaussians(IReadOnlyList<double[]> stateMoments)
    {
        (Gaussian overall, double[] floor) = EstimateGlobalGaussian([.. stateMoments[0].Select((_, i) => stateMoments.Sum(moments => moments[i]))]);
        Gaussian[] Single(double[] each) =>
            [each[^1] < MinOccupancy ? overall : EstimateGaussian(each, each[^1], Variances(each), floor)];
        return new([.. stateMoments.Select(Single)]);
    }

    public static HmmSet UpdateTransitions(HmmSet hmms, GaussianStatistics statistics)
    {
        // One imaginary visit at the old rate keeps rare states sane.
        float Loop(float old, int state) =>
            (float)Math.Clamp(
                1 - ((statistics.ExitCounts[state] + 1) / (statistics.OccupancyOfState(state) + (1 / (1 - old)))), 0.05, 0.99);
        return new HmmSet(hmms.Phones, hmms.Tree, [.. hmms.LoopProbabilities.Select(Loop)]);
    }

    private static (Gaussian Gaussian, double[] Floor) EstimateGlobalGaussian(double[] moments)
    {
        double[] floor = [.. Variances(moments).Select(variance => Math.Max(VarianceFloorFraction * variance, 1e-6))];
        return (EstimateGaussian(moments, moments[^1], Variances(moments), floor), floor);
    }

    private static Gaussian[]? UpdateMixture(GaussianStatistics statistics, int state, double[] floor)
    {
        (int first, int count) = statistics.Model.ComponentsOf(state);
        double[] pooled = PooledMoments(statistics, first, count), stateVariances = Variances(pooled);
        if (pooled[^1] < MinOccupancy)
        {
            return null;
        }

        int[] kept = [.. Enumerable.Range(first, count).Where(component => statistics.OccupancyOf(component) >= MinOccupancy)];
        double keptFrames = kept.Sum(statistics.OccupancyOf);
        return kept.Length == 0
            ? [EstimateGaussian(pooled, pooled[^1], stateVariances, floor)]
            : [.. kept.Select(component => EstimateGaussian(statistics.MomentsOf(component), keptFrames, stateVariances, floor))];
    }

    private static Gaussian EstimateGaussian(ReadOnlySpan<double> moments, double stateFrames, double[] priorVariances, double[] floor)
    {
        double frames = moments[^1], trust = frames / (frames + VariancePriorFrames);
        double[] own = Variances(moments);
        var gaussian = new Gaussian((float)(frames / stateFrames), new float[own.Length], new float[own.Length]);
        for (int i = 0; i < own.Length; i++)
        {
            gaussian.Mean[i] = (float)(moments[i] / frames);
            gaussian.Variance[i] = (float)Math.Max((trust * own[i]) + ((1 - trust) * priorVariances[i]), floor[i]);
        }

        return gaussian;
    }

    private static double[] PooledMoments(GaussianStatistics statistics, int first, int count)
    {
        var pooled = new double[(2 * statistics.Model.Dimension) + 1];
        for (int component = first; component < first + count; component++)
        {
            TensorPrimitives.Add(pooled, statistics.MomentsOf(component), pooled);
        }

        return pooled;
    }

    private static double[] Variances(ReadOnlySpan<double> moments)
    {
        var variances = new double[moments.Length / 2];
        for (int i = 0; i < variances.Length; i++)
        {
            double mean = moments[i] / moments[^1];
            variances[i] = (moments[variances.Length + i] / moments[^1]) - (mean * mean);
        }

        return variances;
    }
}
