using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Sonant.Numerics;

/// <summary>
/// Sums weight × z zᵀ with z = [x, 1], on the matrix kernel. The sum is a lower triangle, row after row. Not thread-safe.
/// </summary>
internal sealed class Scatter(int dimension)
{
    private const int Batch = 64;

    private readonly Matrix plain = new(Batch, Panel.Padded(dimension + 1)), weighted = new(Batch, Panel.Padded(dimension + 1));
    private readonly Panel product = new(dimension + 1);
    private int count;

    public static int LengthFor(int dimension) => IndexOf(dimension + 1, 0);

    /// <summary>The column is at most the row.</summary>
    public static int IndexOf(int row, int column) => (row * (row + 1) / 2) + column;

    /// <summary>The totals are complete only after <see cref="Flush"/>, and must stay the same until then.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<float> vector, float weight, Span<double> totals)
    {
        Span<float> row = plain[count];
        vector.CopyTo(row);
        row[dimension] = 1;
        TensorPrimitives.Multiply(row, weight, weighted[count]);
        if (++count == Batch)
        {
            Flush(totals);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Flush(Span<double> totals)
    {
        // Each strip of columns needs only the rows from its own first on.
        for (int first = 0; first <= dimension && count > 0; first += Panel.Width)
        {
            MatrixProduct.Multiply(
                new MatrixView(weighted.Values[first..], dimension + 1 - first, count, 1, weighted.Columns),
                new MatrixView(plain.Values[first..], count, Panel.Width, plain.Columns),
                product.Values);
            for (int row = first; row <= dimension; row++)
            {
                Rows.AddTo(totals.Slice(IndexOf(row, first), Math.Min(Panel.Width, row - first + 1)), product[row - first]);
            }
        }

        count = 0;
    }
}
