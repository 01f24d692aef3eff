using Sonant.Numerics;

namespace Sonant.Gaussians;

/// <summary>
/// The sufficient statistics for re-estimating a GMM-HMM. They lie in one array: each component's weighted moments, then each
/// state's exit count, then the log-likelihood.
/// </summary>
internal sealed class GaussianStatistics : IStatistics
{
    private readonly Memory<double> totals;
    private readonly int momentsPerComponent;
    private readonly int exitCountsOffset;

    public GaussianStatistics(GaussianMixtures model)
        : this(model, new double[LengthFor(model)])
    {
    }

    /// <summary>Keeps the sums in the caller's memory, which has <see cref="LengthFor"/> elements and is not cleared.</summary>
    public GaussianStatistics(GaussianMixtures model, Memory<double> totals)
    {
        Model = model;
        this.totals = totals;
        momentsPerComponent = (2 * model.Dimension) + 1;
        exitCountsOffset = model.Components.Count * momentsPerComponent;
    }

    /// <summary>The model under which the components' posteriors were computed.</summary>
    public GaussianMixtures Model { get; }

    public Span<double> Totals => totals.Span;

    /// <summary>The expected number of times that each state was left.</summary>
    public Span<double> ExitCounts => Totals.Slice(exitCountsOffset, Model.StateCount);

    /// <summary>The occupancy-weighted log-likelihood of the frames under their states.</summary>
    public ref double LogLikelihood => ref Totals[^1];

    /// <summary>The occupancy of all components together, in frames.</summary>
    public double TotalOccupancy => Enumerable.Range(0, Model.Components.Count).Sum(OccupancyOf);

    /// <summary>The length of <see cref="Totals"/> for a model.</summary>
    public static int LengthFor(GaussianMixtures model) =>
        (model.Components.Count * ((2 * model.Dimension) + 1)) + model.StateCount + 1;

    /// <summary>A component's moments, Σ occupancy × [x, x², 1].</summary>
    public Span<double> MomentsOf(int component) => Totals.Slice(component * momentsPerComponent, momentsPerComponent);

    /// <summary>The moments of each of a state's components, one after another.</summary>
    public Span<double> MomentsOfState(int state)
    {
        (int first, int count) = Model.ComponentsOf(state);
        return Totals.Slice(first * momentsPerComponent, count * momentsPerComponent);
    }

    public double OccupancyOf(int component) => MomentsOf(component)[^1];

    public double OccupancyOfState(int state)
    {
        (int first, int count) = Model.ComponentsOf(state);
        double sum = 0;
        for (int component = first; component < first + count; component++)
        {
            sum += OccupancyOf(component);
        }

        return sum;
    }
}
