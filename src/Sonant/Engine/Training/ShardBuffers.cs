using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Training;

/// <summary>One thread's large arrays, which are kept from pass to pass so that training makes little garbage.</summary>
internal sealed class ShardBuffers
{
    private double[] statisticsMemory = [];

    public Matrix Features { get; } = new(0, 0);

    public StructList<Occupancy> Occupancies { get; } = new();

    public StructList<float> TrellisCells { get; } = new();

    /// <summary>
    /// Statistics for a model, in memory that every call shares. They are not cleared here, so they start at zero only if their
    /// last user left them so.
    /// </summary>
    public GaussianStatistics StatisticsOf(GaussianMixtures model)
    {
        int length = GaussianStatistics.LengthFor(model);
        if (statisticsMemory.Length < length)
        {
            // The model grows from pass to pass, so a quarter more is allocated.
            statisticsMemory = new double[length + (length / 4)];
        }

        return new GaussianStatistics(model, statisticsMemory.AsMemory(0, length));
    }
}
