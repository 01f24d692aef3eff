using Sonant.Numerics;

namespace Sonant.Acoustics;

/// <summary>What re-estimation needs: each component's weighted moments, each state's exits, and the likelihood.</summary>
internal sealed class GaussianStatistics : IStatistics
{
    private readonly double[] totals;
    private readonly int width, momentsLength;

    public GaussianStatistics(GaussianMixtures model)
    {
        Model = model;
        width = (2 * model.Dimension) + 1;
        momentsLength = model.Components.Count * width;
        totals = new double[momentsLength + model.StateCount + 1];
    }

    /// <summary>The model whose components shared the frames.</summary>
    public GaussianMixtures Model { get; }

    public Span<double> Totals => totals;

    /// <summary>The expected number of times that each state was left.</summary>
    public Span<double> Exits => totals.AsSpan(momentsLength, Model.StateCount);

    /// <summary>The occupancy-weighted log-likelihood of the frames under their states.</summary>
    public ref double LogLikelihood => ref totals[^1];

    public double Frames => Enumerable.Range(0, Model.Components.Count).Sum(OccupancyOf);

    /// <summary>Σ occupancy × [x, x², 1].</summary>
    public Span<double> MomentsOf(int component) => totals.AsSpan(component * width, width);

    public double OccupancyOf(int component) => MomentsOf(component)[^1];

    public double OccupancyOfState(int state)
    {
        (int first, int count) = Model.ComponentsOf(state);
        return Enumerable.Range(first, count).Sum(OccupancyOf);
    }
}
