using Sonant.Numerics;

namespace Sonant.Adaptation;

/// <summary>
/// The sufficient statistics G and k of an affine transform under diagonal Gaussians, for MLLR, fMLLR and MLLT.
/// </summary>
/// <remarks>
/// Row i of the transform, w, adds w·kᵢ − ½ wᵀGᵢw to the log-likelihood, where Gᵢ = Σ precisionᵢ ξξᵀ, kᵢ = Σ targetᵢ ξ, and
/// ξ = [v, 1]. The vectors v are frames for a transform of the features, and means for a transform of the means. One array holds
/// every Gᵢ, then every kᵢ, then the total occupancy.
/// </remarks>
internal sealed class RegressionStatistics(int dimension) : IStatistics
{
    private readonly double[] totals = new double[(dimension * (ScatterAccumulator.PackedLength(dimension) + dimension + 1)) + 1];

    /// <summary>The length of a vector v, and the number of rows of the transform.</summary>
    public int Dimension => dimension;

    public Span<double> Totals => totals;

    /// <summary>The occupancy behind the statistics, in frames.</summary>
    public ref double TotalOccupancy => ref totals[^1];

    private int TriangleLength => ScatterAccumulator.PackedLength(dimension);

    /// <summary>The matrix G of one row of the transform, as its lower triangle, row by row.</summary>
    public Span<double> Quadratic(int row) => totals.AsSpan(row * TriangleLength, TriangleLength);

    /// <summary>Element (j, k) of the symmetric matrix G of one row of the transform.</summary>
    public ref double Quadratic(int row, int j, int k) =>
        ref Quadratic(row)[ScatterAccumulator.PackedIndex(Math.Max(j, k), Math.Min(j, k))];

    /// <summary>The vector k of one row of the transform.</summary>
    public Span<double> Linear(int row) => totals.AsSpan((dimension * TriangleLength) + (row * (dimension + 1)), dimension + 1);
}
