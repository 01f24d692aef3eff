using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>
/// Vectors laid out so that a kernel is a matrix product and a function of each element. For the radial kernel a row is
/// [x, |x|²/2, 1] and a column is [−z, 1, |z|²/2], whose product is half the squared distance, whatever γ is.
/// </summary>
internal sealed class KernelPoints
{
    private const int ExtraColumns = 2;

    /// <summary>The vectors should lie around the origin, since their norms cancel in single precision.</summary>
    public KernelPoints(MatrixView vectors, bool isLinear)
    {
        (IsLinear, Rows) = (isLinear, new Matrix(vectors.RowCount, vectors.ColumnCount + ExtraColumns));
        for (int row = 0; row < vectors.RowCount; row++)
        {
            ToRow(vectors[row], Rows[row]);
        }
    }

    public bool IsLinear { get; }

    public Matrix Rows { get; }

    public int Count => Rows.RowCount;

    public int Dimension => Rows.ColumnCount - ExtraColumns;

    public MatrixView Vectors => new(Rows.Values, Count, Dimension, Rows.ColumnCount);

    /// <summary>Makes a row of any vector.</summary>
    public void ToRow(ReadOnlySpan<float> vector, Span<float> row)
    {
        vector.CopyTo(row);
        (row[^2], row[^1]) = IsLinear ? (0, 0) : (TensorPrimitives.SumOfSquares(vector) / 2, 1);
    }

    /// <summary>Writes the column that goes with a row, <paramref name="stride"/> values apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ToColumn(ReadOnlySpan<float> row, Span<float> column, int stride)
    {
        (float sign, int dimension) = (IsLinear ? 1 : -1, row.Length - ExtraColumns);
        for (int i = 0; i < dimension; i++)
        {
            column[i * stride] = sign * row[i];
        }

        (column[dimension * stride], column[(dimension + 1) * stride]) = (row[^1], row[^2]);
    }

    /// <summary>Turns products of rows and columns into kernel values, perhaps in place.</summary>
    public void ToKernelValues(ReadOnlySpan<float> products, float gamma, Span<float> values)
    {
        if (IsLinear)
        {
            products.CopyTo(values);
        }
        else
        {
            LogDomain.Exp(products, -2 * gamma, 0, values);
        }
    }
}
