using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using Sonant.Execution;
using Sonant.Numerics;
using Matrix = Sonant.Numerics.Matrix;

namespace Sonant.Features;

/// <summary>Principal component analysis. The instance holds the scatter of the standardised vectors.</summary>
internal sealed class PcaWhitening(int dimension) : IStatistics
{
    /// <summary>The eigenvectors of more take over a minute.</summary>
    public const int MaxFeatures = 2000;

    private const int ShardCount = 8;

    private readonly double[] totals = new double[ScatterAccumulator.PackedLength(dimension)];

    public Span<double> Totals => totals;

    /// <summary>The map to the directions of most variance, each given unit variance; null if none has any.</summary>
    /// <param name="rows">The vectors.</param>
    /// <param name="maxComponents">The most directions to keep. If that is all of them, the features' own scales do not matter.</param>
    /// <param name="workers">The threads.</param>
    public static FeatureProjection? Estimate(Matrix rows, int maxComponents, Workers workers)
    {
        (float[] means, float[] scales) = Standardization.Estimate(rows);
        PcaWhitening sums = workers.Accumulate(
            ShardCount,
            () => new PcaWhitening(rows.ColumnCount),
            () => (Scatter: new ScatterAccumulator(rows.ColumnCount), Row: new float[rows.ColumnCount]),
            (shard, own, statistics) =>
            {
                for (int row = shard; row < rows.RowCount; row += ShardCount)
                {
                    TensorPrimitives.Subtract(rows[row], means, own.Row);
                    TensorPrimitives.Multiply(own.Row, scales, own.Row);
                    own.Scatter.Add(own.Row, 1, statistics.Totals);
                }

                own.Scatter.Flush(statistics.Totals);
            });
        double[] units = [.. scales.Select(scale => maxComponents < rows.ColumnCount && scale > 0 ? 1.0 / scale : 1)];
        double Covariance(int i, int j) =>
            units[i] * units[j] * sums.totals[ScatterAccumulator.PackedIndex(Math.Max(i, j), Math.Min(i, j))] / rows.RowCount;
        var axes = CreateMatrix.Dense(rows.ColumnCount, rows.ColumnCount, Covariance).Evd(Symmetricity.Symmetric);

        // Eigenvalues come in rising order.
        double[] variances = [.. axes.EigenValues.Select(value => value.Real)];
        int[] kept =
            [.. Enumerable.Range(0, rows.ColumnCount).Reverse().Take(maxComponents).Where(axis => variances[axis] > 1e-6 * variances[^1])];
        var weights = new Matrix(kept.Length, rows.ColumnCount + 1);
        foreach ((int row, int axis) in kept.Index())
        {
            for (int i = 0; i < rows.ColumnCount; i++)
            {
                weights[row, i] = (float)(axes.EigenVectors[i, axis] * units[i] * scales[i] / Math.Sqrt(variances[axis]));
            }

            weights[row][^1] = (float)-means.Select((mean, i) => (double)mean * weights[row, i]).Sum();
        }

        return kept.Length > 0 ? new FeatureProjection(0, weights) : null;
    }
}
