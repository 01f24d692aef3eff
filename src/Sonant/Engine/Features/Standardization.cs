using System.Numerics.Tensors;
using Sonant.Numerics;

namespace Sonant.Features;

/// <summary>Each feature's mean, and one over its standard deviation.</summary>
/// <param name="Means">By feature.</param>
/// <param name="InverseDeviations">A feature that is constant, as far as a float can tell, has 0.</param>
internal sealed record Standardization(float[] Means, float[] InverseDeviations)
{
    public static Standardization Estimate(Matrix rows)
    {
        double[] means = new double[rows.ColumnCount], squares = new double[rows.ColumnCount], centred = new double[rows.ColumnCount];
        for (int row = 0; row < rows.RowCount; row++)
        {
            VectorMath.AddTo(means, rows[row]);
        }

        TensorPrimitives.Divide(means, rows.RowCount, means);
        for (int row = 0; row < rows.RowCount; row++)
        {
            TensorPrimitives.Negate(means, centred);
            VectorMath.AddTo(centred, rows[row]);
            TensorPrimitives.MultiplyAdd(centred, centred, squares, squares);
        }

        float Scale(double sum, double mean) =>
            Math.Sqrt(sum / rows.RowCount) is var spread && spread > Math.Max(1e-6 * Math.Abs(mean), 1e-15) ? (float)(1 / spread) : 0;
        return new([.. means.Select(mean => (float)mean)], [.. squares.Zip(means, Scale)]);
    }

    /// <summary>The map that takes off the means, and perhaps scales; null if every feature is constant.</summary>
    public FeatureProjection? ToProjection(bool normalizeVariance)
    {
        var weights = new Matrix(Means.Length, Means.Length + 1);
        for (int i = 0; i < Means.Length; i++)
        {
            weights[i, i] = normalizeVariance ? InverseDeviations[i] : 1;
            weights[i][^1] = -Means[i] * weights[i, i];
        }

        return InverseDeviations.Any(scale => scale > 0) ? new FeatureProjection(0, weights) : null;
    }
}
