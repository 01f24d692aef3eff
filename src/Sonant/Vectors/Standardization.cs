using System.Numerics.Tensors;
using Sonant.Features;
using Sonant.Numerics;

namespace Sonant.Vectors;

/// <summary>Each feature's mean, and one over its standard deviation.</summary>
/// <param name="Means">By feature.</param>
/// <param name="Scales">A feature that is constant, as far as a float can tell, has 0.</param>
internal sealed record Standardization(float[] Means, float[] Scales)
{
    public static Standardization Of(Matrix rows)
    {
        double[] means = new double[rows.Columns], squares = new double[rows.Columns], centred = new double[rows.Columns];
        for (int row = 0; row < rows.Rows; row++)
        {
            Rows.AddTo(means, rows[row]);
        }

        TensorPrimitives.Divide(means, rows.Rows, means);
        for (int row = 0; row < rows.Rows; row++)
        {
            TensorPrimitives.Negate(means, centred);
            Rows.AddTo(centred, rows[row]);
            TensorPrimitives.MultiplyAdd(centred, centred, squares, squares);
        }

        float Scale(double sum, double mean) =>
            Math.Sqrt(sum / rows.Rows) is var spread && spread > Math.Max(1e-6 * Math.Abs(mean), 1e-15) ? (float)(1 / spread) : 0;
        return new([.. means.Select(mean => (float)mean)], [.. squares.Zip(means, Scale)]);
    }

    /// <summary>The map that takes off the means, and perhaps scales; null if every feature is constant.</summary>
    public Projection? ToProjection(bool scales)
    {
        var weights = new Matrix(Means.Length, Means.Length + 1);
        for (int i = 0; i < Means.Length; i++)
        {
            weights[i, i] = scales ? Scales[i] : 1;
            weights[i][^1] = -Means[i] * weights[i, i];
        }

        return Scales.Any(scale => scale > 0) ? new Projection(0, weights) : null;
    }
}
