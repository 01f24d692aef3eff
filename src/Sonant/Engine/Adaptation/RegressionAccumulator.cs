using System.Numerics;
using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.Adaptation;

/// <summary>Adds vectors to <see cref="RegressionStatistics"/> in batches. Not thread-safe.</summary>
/// <remarks>
/// Each vector v of a batch has a row in four matrices: ξ = [v, 1], the lower triangle of ξξᵀ, its precisions and its targets.
/// The batch's share of every Gᵢ is then one matrix product, precisionsᵀ × triangles, and of every kᵢ another, targetsᵀ × ξ.
/// </remarks>
internal sealed class RegressionAccumulator(int dimension)
{
    private const int BatchSize = 96;

    // Rows have this many columns to spare, so that a whole SIMD vector can be read or written past their last element.
    private const int SpareColumns = Panel.Width;

    private readonly Matrix extendedVectors = new(BatchSize, Panel.PaddedWidth(dimension + 1) + SpareColumns);
    private readonly Matrix outerProducts = new(
        BatchSize, Panel.PaddedWidth(ScatterAccumulator.PackedLength(dimension)) + SpareColumns);

    private readonly Matrix batchPrecisions = new(BatchSize, dimension);
    private readonly Matrix batchTargets = new(BatchSize, dimension);
    private readonly Matrix product = new(0, 0);
    private int count;

    /// <summary>
    /// Adds a vector, with its precision and its target for each row of the transform. Call <see cref="Flush"/> before reading
    /// the statistics, or adding to different ones.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(
        RegressionStatistics statistics, ReadOnlySpan<float> vector, ReadOnlySpan<float> precisions, ReadOnlySpan<float> targets)
    {
        Span<float> extended = extendedVectors[count];
        Span<float> triangle = outerProducts[count];
        vector.CopyTo(extended);
        extended[dimension] = 1;
        precisions.CopyTo(batchPrecisions[count]);
        targets.CopyTo(batchTargets[count]);

        int rowStart = 0;
        for (int row = 0; row <= dimension; row++)
        {
            // What runs past the end of this row of the triangle is overwritten by the next.
            for (int column = 0; column <= row; column += Vector<float>.Count)
            {
                (new Vector<float>(extended[column..]) * extended[row]).CopyTo(triangle[(rowStart + column)..]);
            }

            rowStart += row + 1;
        }

        count++;
        if (count == BatchSize)
        {
            Flush(statistics);
        }
    }

    /// <summary>Adds the vectors of the current batch to the statistics, and empties the batch.</summary>
    public void Flush(RegressionStatistics statistics)
    {
        SumWeightedRows(batchPrecisions, outerProducts);
        for (int row = 0; row < dimension; row++)
        {
            VectorMath.AddTo(statistics.Quadratic(row), product[row]);
        }

        SumWeightedRows(batchTargets, extendedVectors);
        for (int row = 0; row < dimension; row++)
        {
            VectorMath.AddTo(statistics.Linear(row), product[row]);
        }

        count = 0;
    }

    // Sets row i of `product` to the sum of the batch's rows of `values`, each times its weight in column i of `weights`.
    private void SumWeightedRows(Matrix weights, Matrix values)
    {
        int columnCount = values.ColumnCount - SpareColumns;
        MatrixProduct.Multiply(
            weights.View.RowRange(0, count).Transposed,
            new MatrixView(values.Values, count, columnCount, values.ColumnCount),
            product.Reshape(dimension, columnCount).Values);
    }
}
