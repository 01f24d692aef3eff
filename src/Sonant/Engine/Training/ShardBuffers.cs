using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Training;

/// <summary>One thread's large arrays, which are kept from pass to pass so that the collector has nothing to do.</summary>
internal sealed class ShardBuffers
{
    private double[] sums = [];

    public Matrix Features { get; } = new(0, 0);

    public StructList<Occupancy> Occupancies { get; } = new();

    public StructList<float> TrellisCells { get; } = new();

    /// <summary>They are zero, provided that their last user left them so.</summary>
    public GaussianStatistics StatisticsOf(GaussianMixtures model)
    {
        int length = GaussianStatistics.LengthFor(model);
        sums = sums.Length >= length ? sums : new double[length + (length / 4)];
        return new GaussianStatistics(model, sums.AsMemory(0, length));
    }
}
