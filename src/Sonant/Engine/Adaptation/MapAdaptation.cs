using Sonant.Gaussians;

namespace Sonant.Adaptation;

/// <summary>Maximum a posteriori adaptation: each Gaussian moves towards its frames, the further the more there are.</summary>
internal static class MapAdaptation
{
    // The old Gaussian counts for this many frames.
    private const double PriorFrames = 20;

    public static GaussianMixtures Apply(GaussianStatistics statistics)
    {
        Gaussian[] Mixture(int state)
        {
            int first = statistics.Model.ComponentsOf(state).First;
            (ArraySegment<Gaussian> old, double frames) = (statistics.Model[state], statistics.OccupancyOfState(state));
            double count = PriorFrames * old.Count;
            return
            [
                .. old.Select((gaussian, i) => AdaptGaussian(gaussian, statistics.MomentsOf(first + i)) with
                {
                    Weight =
                        (float)Math.Min(1, ((count * gaussian.Weight) + statistics.OccupancyOf(first + i)) / (count + frames)),
                }),
            ];
        }

        return new GaussianMixtures([.. Enumerable.Range(0, statistics.Model.StateCount).Select(Mixture)]);
    }

    private static Gaussian AdaptGaussian(Gaussian prior, ReadOnlySpan<double> moments)
    {
        (int dimension, double total) = (prior.Mean.Length, PriorFrames + moments[^1]);
        var moved = new Gaussian(prior.Weight, new float[dimension], new float[dimension]);
        for (int i = 0; i < dimension; i++)
        {
            double mean = ((PriorFrames * prior.Mean[i]) + moments[i]) / total;
            double squares = (PriorFrames * (prior.Variance[i] + ((double)prior.Mean[i] * prior.Mean[i]))) + moments[dimension + i];
            (moved.Mean[i], moved.Variance[i]) =
                ((float)mean, (float)Math.Max((squares / total) - (mean * mean), 0.1 * prior.Variance[i]));
        }

        return moved;
    }
}
