using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Sonant.Numerics;

/// <summary>
/// Accumulates the scatter matrix Σ weight × z zᵀ of extended vectors z = [x, 1], which holds the second-order, first-order and
/// zeroth-order statistics of x together. Vectors are buffered, so that a batch takes one matrix product. The totals are a packed
/// lower triangle, row after row. Not thread-safe.
/// </summary>
internal sealed class ScatterAccumulator(int dimension)
{
    private const int BatchSize = 64;

    // The buffered vectors, one in each row: z, and weight × z.
    private readonly Matrix unweighted = new(BatchSize, Panel.PaddedWidth(dimension + 1));
    private readonly Matrix weighted = new(BatchSize, Panel.PaddedWidth(dimension + 1));
    private readonly Panel product = new(dimension + 1);
    private int bufferedCount;

    /// <summary>Returns the length of the totals for vectors x of this dimension.</summary>
    public static int PackedLength(int dimension) => PackedIndex(dimension + 1, 0);

    /// <summary>Returns an element's index in the packed lower triangle. The column must not exceed the row.</summary>
    public static int PackedIndex(int row, int column) => (row * (row + 1) / 2) + column;

    /// <summary>
    /// Adds one vector. The totals are complete only after <see cref="Flush"/>, and every call until then must pass the same
    /// totals.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<float> vector, float weight, Span<double> totals)
    {
        Span<float> row = unweighted[bufferedCount];
        vector.CopyTo(row);
        row[dimension] = 1;
        TensorPrimitives.Multiply(row, weight, weighted[bufferedCount]);
        bufferedCount++;
        if (bufferedCount == BatchSize)
        {
            Flush(totals);
        }
    }

    /// <summary>Adds the buffered vectors to <paramref name="totals"/>, and empties the buffer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Flush(Span<double> totals)
    {
        if (bufferedCount == 0)
        {
            return;
        }

        // The product is computed in strips of Panel.Width columns. A strip needs only the rows on and below the diagonal.
        for (int firstColumn = 0; firstColumn <= dimension; firstColumn += Panel.Width)
        {
            int rowCount = dimension + 1 - firstColumn;
            var weightedTransposed = new MatrixView(
                weighted.Values[firstColumn..], rowCount, bufferedCount, rowStride: 1, columnStride: weighted.ColumnCount);
            var strip = new MatrixView(unweighted.Values[firstColumn..], bufferedCount, Panel.Width, unweighted.ColumnCount);
            MatrixProduct.Multiply(weightedTransposed, strip, product.Values);
            for (int row = firstColumn; row <= dimension; row++)
            {
                int columnCount = Math.Min(Panel.Width, row - firstColumn + 1);
                VectorMath.AddTo(totals.Slice(PackedIndex(row, firstColumn), columnCount), product[row - firstColumn]);
            }
        }

        bufferedCount = 0;
    }
}
