using Sonant.Gaussians;

namespace Sonant.Adaptation;

/// <summary>
/// Maximum a posteriori (MAP) adaptation of means, variances and mixture weights. Each is interpolated between its old value and
/// its estimate from the new frames, and the more frames a Gaussian has, the further it moves.
/// </summary>
internal static class MapAdaptation
{
    // The relevance factor τ: the old Gaussian counts for this many frames.
    private const double PriorFrames = 20;

    // A new variance is at least this fraction of the old one.
    private const double MinVarianceFraction = 0.1;

    /// <summary>Adapts the model under which the statistics were accumulated.</summary>
    public static GaussianMixtures Apply(GaussianStatistics statistics) =>
        new([.. Enumerable.Range(0, statistics.Model.StateCount).Select(state => AdaptMixture(statistics, state))]);

    private static Gaussian[] AdaptMixture(GaussianStatistics statistics, int state)
    {
        (int first, int count) = statistics.Model.ComponentsOf(state);
        double priorOccupancy = PriorFrames * count;
        double totalOccupancy = priorOccupancy + statistics.OccupancyOfState(state);
        var mixture = new Gaussian[count];
        for (int i = 0; i < count; i++)
        {
            Gaussian prior = statistics.Model.Components[first + i];
            double occupancy = (priorOccupancy * prior.Weight) + statistics.OccupancyOf(first + i);
            float weight = (float)Math.Min(1, occupancy / totalOccupancy);
            mixture[i] = AdaptGaussian(prior, statistics.MomentsOf(first + i), weight);
        }

        return mixture;
    }

    // The moments are Σ occupancy × [x, x², 1].
    private static Gaussian AdaptGaussian(Gaussian prior, ReadOnlySpan<double> moments, float weight)
    {
        int dimension = prior.Mean.Length;
        double occupancy = PriorFrames + moments[^1];
        var adapted = new Gaussian(weight, new float[dimension], new float[dimension]);
        for (int i = 0; i < dimension; i++)
        {
            double mean = ((PriorFrames * prior.Mean[i]) + moments[i]) / occupancy;
            double priorMeanSquare = prior.Variance[i] + ((double)prior.Mean[i] * prior.Mean[i]);
            double meanSquare = ((PriorFrames * priorMeanSquare) + moments[dimension + i]) / occupancy;
            adapted.Mean[i] = (float)mean;
            adapted.Variance[i] = (float)Math.Max(meanSquare - (mean * mean), MinVarianceFraction * prior.Variance[i]);
        }

        return adapted;
    }
}
