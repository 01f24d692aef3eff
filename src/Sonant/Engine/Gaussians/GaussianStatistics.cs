using Sonant.Numerics;

namespace Sonant.Gaussians;

/// <summary>What re-estimation needs: each component's weighted moments, each state's exits, and the likelihood.</summary>
internal sealed class GaussianStatistics : IStatistics
{
    private readonly Memory<double> totals;
    private readonly int momentsPerComponent, momentsLength;

    public GaussianStatistics(GaussianMixtures model)
        : this(model, new double[LengthFor(model)])
    {
    }

    /// <summary>Keeps its sums in a part of some larger statistics.</summary>
    public GaussianStatistics(GaussianMixtures model, Memory<double> totals)
    {
        (Model, this.totals, momentsPerComponent) = (model, totals, (2 * model.Dimension) + 1);
        momentsLength = model.Components.Count * momentsPerComponent;
    }

    /// <summary>The model whose components shared the frames.</summary>
    public GaussianMixtures Model { get; }

    public Span<double> Totals => totals.Span;

    /// <summary>The expected number of times that each state was left.</summary>
    public Span<double> ExitCounts => Totals.Slice(momentsLength, Model.StateCount);

    /// <summary>The occupancy-weighted log-likelihood of the frames under their states.</summary>
    public ref double LogLikelihood => ref Totals[^1];

    public double TotalOccupancy => Enumerable.Range(0, Model.Components.Count).Sum(OccupancyOf);

    public static int LengthFor(GaussianMixtures model) =>
        (model.Components.Count * ((2 * model.Dimension) + 1)) + model.StateCount + 1;

    /// <summary>Σ occupancy × [x, x², 1].</summary>
    public Span<double> MomentsOf(int component) => Totals.Slice(component * momentsPerComponent, momentsPerComponent);

    /// <summary>Those of each of its components in turn.</summary>
    public Span<double> MomentsOfState(int state) =>
        Totals.Slice(Model.ComponentsOf(state).First * momentsPerComponent, Model.ComponentsOf(state).Count * momentsPerComponent);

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
