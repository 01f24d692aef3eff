using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using Sonant.Execution;
using Sonant.Numerics;
using Matrix = Sonant.Numerics.Matrix;

namespace Sonant.Features;

/// <summary>Estimates a whitening transform by principal component analysis (PCA).</summary>
internal static class PcaWhitening
{
    /// <summary>The largest input dimension. Above it, the eigendecomposition takes over a minute.</summary>
    public const int MaxFeatures = 2000;

    private const int ShardCount = 8;

    // A component is dropped when its variance is at most this fraction of the largest.
    private const double MinRelativeVariance = 1e-6;

    /// <summary>
    /// Returns the map that centres a vector and projects it on the principal components, each scaled to unit variance. Returns
    /// null if every feature is constant.
    /// </summary>
    /// <param name="rows">The training vectors, one in each row.</param>
    /// <param name="maxComponents">
    /// The maximum number of components. If it allows all of them, the features' own scales do not affect the result.
    /// </param>
    /// <param name="workers">The threads.</param>
    public static FeatureProjection? Estimate(Matrix rows, int maxComponents, Workers workers)
    {
        int dimension = rows.ColumnCount;
        (float[] means, float[] inverseDeviations) = Standardization.Estimate(rows);
        double[] scatter = AccumulateStandardizedScatter(rows, means, inverseDeviations, workers);

        // To choose among components, the features get their own scales back. To keep all, the correlation matrix will do.
        bool reducesDimension = maxComponents < dimension;
        double[] featureScales = [.. inverseDeviations.Select(inverse => reducesDimension && inverse > 0 ? 1.0 / inverse : 1)];
        double Covariance(int i, int j)
        {
            double product = scatter[ScatterAccumulator.PackedIndex(Math.Max(i, j), Math.Min(i, j))];
            return featureScales[i] * featureScales[j] * product / rows.RowCount;
        }

        // The eigenvalues come in ascending order.
        var decomposition = CreateMatrix.Dense(dimension, dimension, Covariance).Evd(Symmetricity.Symmetric);
        double[] variances = [.. decomposition.EigenValues.Select(value => value.Real)];
        IEnumerable<int> largestFirst = Enumerable.Range(0, dimension).Reverse().Take(maxComponents);
        int[] components = [.. largestFirst.Where(component => variances[component] > MinRelativeVariance * variances[^1])];
        if (components.Length == 0)
        {
            return null;
        }

        var weights = new Matrix(components.Length, dimension + 1);
        foreach ((int row, int component) in components.Index())
        {
            for (int i = 0; i < dimension; i++)
            {
                double loading = decomposition.EigenVectors[i, component] * featureScales[i] * inverseDeviations[i];
                weights[row, i] = (float)(loading / Math.Sqrt(variances[component]));
            }

            double projectedMean = means.Select((mean, i) => (double)mean * weights[row, i]).Sum();
            weights[row][^1] = (float)-projectedMean;
        }

        return new FeatureProjection(0, weights);
    }

    // Returns the packed lower triangle of the sum of the standardised vectors' outer products.
    private static double[] AccumulateStandardizedScatter(Matrix rows, float[] means, float[] inverseDeviations, Workers workers)
    {
        PackedScatter total = workers.Accumulate(
            ShardCount,
            () => new PackedScatter(new double[ScatterAccumulator.PackedLength(rows.ColumnCount)]),
            () => (Accumulator: new ScatterAccumulator(rows.ColumnCount), Standardized: new float[rows.ColumnCount]),
            (shard, buffers, scatter) =>
            {
                for (int row = shard; row < rows.RowCount; row += ShardCount)
                {
                    TensorPrimitives.Subtract(rows[row], means, buffers.Standardized);
                    TensorPrimitives.Multiply(buffers.Standardized, inverseDeviations, buffers.Standardized);
                    buffers.Accumulator.Add(buffers.Standardized, 1, scatter.Totals);
                }

                buffers.Accumulator.Flush(scatter.Totals);
            });
        return total.Values;
    }

    private sealed record PackedScatter(double[] Values) : IStatistics
    {
        public Span<double> Totals => Values;
    }
}
