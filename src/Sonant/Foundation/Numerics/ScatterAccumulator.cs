using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Sonant.Numerics;

/// <summary>
/// Sums weight × z zᵀ with z = [x, 1], on the matrix kernel. The sum is a lower triangle, row after row. Not thread-safe.
/// </summary>
internal sealed class ScatterAccumulator(int dimension)
{
    private const int BatchSize = 64;

    private readonly Matrix unweighted = new(BatchSize, Panel.PaddedWidth(dimension + 1)), weighted = new(BatchSize, Panel.PaddedWidth(dimension + 1));
    private readonly Panel product = new(dimension + 1);
    private int bufferedCount;

    public static int PackedLength(int dimension) => PackedIndex(dimension + 1, 0);

    /// <summary>The column is at most the row.</summary>
    public static int PackedIndex(int row, int column) => (row * (row + 1) / 2) + column;

    /// <summary>The totals are complete only after <see cref="Flush"/>, and must stay the same until then.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<float> vector, float weight, Span<double> totals)
    {
        Span<float> row = unweighted[bufferedCount];
        vector.CopyTo(row);
        row[dimension] = 1;
        TensorPrimitives.Multiply(row, weight, weighted[bufferedCount]);
        if (++bufferedCount == BatchSize)
        {
            Flush(totals);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Flush(Span<double> totals)
    {
        // Each strip of columns needs only the rows from its own first on.
        for (int first = 0; first <= dimension && bufferedCount > 0; first += Panel.Width)
        {
            MatrixProduct.Multiply(
                new MatrixView(weighted.Values[first..], dimension + 1 - first, bufferedCount, 1, weighted.ColumnCount),
                new MatrixView(unweighted.Values[first..], bufferedCount, Panel.Width, unweighted.ColumnCount),
                product.Values);
            for (int row = first; row <= dimension; row++)
            {
                VectorMath.AddTo(totals.Slice(PackedIndex(row, first), Math.Min(Panel.Width, row - first + 1)), product[row - first]);
            }
        }

        bufferedCount = 0;
    }
}
