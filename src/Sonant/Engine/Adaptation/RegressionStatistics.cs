using Sonant.Numerics;

namespace Sonant.Adaptation;

/// <summary>
/// The statistics of an affine transform under diagonal Gaussians. Row i of the transform, w, scores
/// w·kᵢ − ½ wᵀGᵢw, where Gᵢ = Σ precisionᵢ ξξᵀ, kᵢ = Σ targetᵢ ξ, and ξ = [v, 1]. The vectors v are frames for a
/// transform of the features, and means for a transform of the means.
/// </summary>
internal sealed class RegressionStatistics(int dimension) : IStatistics
{
    private readonly double[] totals = new double[(dimension * (ScatterAccumulator.PackedLength(dimension) + dimension + 1)) + 1];

    public int Dimension => dimension;

    public Span<double> Totals => totals;

    /// <summary>The total occupancy.</summary>
    public ref double TotalOccupancy => ref totals[^1];

    /// <summary>The lower triangle of Gᵢ, row by row.</summary>
    public Span<double> Quadratic(int row) => totals.AsSpan(row * ScatterAccumulator.PackedLength(dimension), ScatterAccumulator.PackedLength(dimension));

    public ref double Quadratic(int row, int j, int k) =>
        ref Quadratic(row)[ScatterAccumulator.PackedIndex(Math.Max(j, k), Math.Min(j, k))];

    public Span<double> Linear(int row) =>
        totals.AsSpan((dimension * ScatterAccumulator.PackedLength(dimension)) + (row * (dimension + 1)), dimension + 1);
}
