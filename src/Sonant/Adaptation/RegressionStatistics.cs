using Sonant.Numerics;

namespace Sonant.Adaptation;

/// <summary>
/// The statistics of an affine transform under diagonal Gaussians. Row i of the transform, w, scores
/// w·kᵢ − ½ wᵀGᵢw, where Gᵢ = Σ precisionᵢ ξξᵀ, kᵢ = Σ targetᵢ ξ, and ξ = [v, 1]. The vectors v are frames for a
/// transform of the features, and means for a transform of the means.
/// </summary>
internal sealed class RegressionStatistics(int dimension) : IStatistics
{
    private readonly double[] totals = new double[(dimension * (Scatter.LengthFor(dimension) + dimension + 1)) + 1];

    public int Dimension => dimension;

    public Span<double> Totals => totals;

    /// <summary>The total occupancy.</summary>
    public ref double Frames => ref totals[^1];

    /// <summary>The lower triangle of Gᵢ, row by row.</summary>
    public Span<double> Quadratic(int row) => totals.AsSpan(row * Scatter.LengthFor(dimension), Scatter.LengthFor(dimension));

    public ref double Quadratic(int row, int j, int k) =>
        ref Quadratic(row)[Scatter.IndexOf(Math.Max(j, k), Math.Min(j, k))];

    public Span<double> Linear(int row) =>
        totals.AsSpan((dimension * Scatter.LengthFor(dimension)) + (row * (dimension + 1)), dimension + 1);
}
