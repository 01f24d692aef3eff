using System.Numerics.Tensors;
using Sonant.Numerics;

namespace Sonant.Features;

/// <summary>The statistics that give each feature of a set of vectors zero mean and unit variance.</summary>
/// <param name="Means">The mean of each feature.</param>
/// <param name="InverseDeviations">One over each feature's standard deviation, or 0 if the feature is constant.</param>
internal sealed record Standardization(float[] Means, float[] InverseDeviations)
{
    // A feature counts as constant when its deviation is within the rounding error of a float, or all but zero.
    private const double MinRelativeDeviation = 1e-6;
    private const double MinDeviation = 1e-15;

    /// <summary>Estimates the statistics of the matrix's rows, in one pass for the means and one for the deviations.</summary>
    public static Standardization Estimate(Matrix rows)
    {
        var means = new double[rows.ColumnCount];
        for (int row = 0; row < rows.RowCount; row++)
        {
            VectorMath.AddTo(means, rows[row]);
        }

        TensorPrimitives.Divide(means, rows.RowCount, means);

        var squares = new double[rows.ColumnCount];
        var centred = new double[rows.ColumnCount];
        for (int row = 0; row < rows.RowCount; row++)
        {
            TensorPrimitives.Negate(means, centred);
            VectorMath.AddTo(centred, rows[row]);
            TensorPrimitives.MultiplyAdd(centred, centred, squares, squares);
        }

        float InverseDeviation(double sumOfSquares, double mean)
        {
            double deviation = Math.Sqrt(sumOfSquares / rows.RowCount);
            bool varies = deviation > Math.Max(MinRelativeDeviation * Math.Abs(mean), MinDeviation);
            return varies ? (float)(1 / deviation) : 0;
        }

        return new Standardization([.. means.Select(mean => (float)mean)], [.. squares.Zip(means, InverseDeviation)]);
    }

    /// <summary>
    /// Returns the map that subtracts the means and, if asked, divides by the deviations; or null if every feature is constant.
    /// </summary>
    public FeatureProjection? ToProjection(bool normalizeVariance)
    {
        if (!InverseDeviations.Any(inverse => inverse > 0))
        {
            return null;
        }

        var weights = new Matrix(Means.Length, Means.Length + 1);
        for (int i = 0; i < Means.Length; i++)
        {
            weights[i, i] = normalizeVariance ? InverseDeviations[i] : 1;
            weights[i][^1] = -Means[i] * weights[i, i];
        }

        return new FeatureProjection(0, weights);
    }
}
