using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>
/// Feature vectors, laid out so that a block of kernel values is one matrix product followed by an element-wise function.
/// </summary>
/// <remarks>
/// For the RBF kernel exp(−γ |x − z|²), x becomes the row [x, |x|²/2, 1] and z the column [−z, 1, |z|²/2]. Their product is half
/// the squared distance, which serves every γ. For the linear kernel the two extra values are 0, and z keeps its sign.
/// </remarks>
internal sealed class KernelPoints
{
    private const int ExtraColumns = 2;

    /// <summary>The vectors should be centred, since large squared norms cancel badly in single precision.</summary>
    public KernelPoints(MatrixView vectors, bool isLinear)
    {
        IsLinear = isLinear;
        Rows = new Matrix(vectors.RowCount, vectors.ColumnCount + ExtraColumns);
        for (int row = 0; row < vectors.RowCount; row++)
        {
            ToRow(vectors[row], Rows[row]);
        }
    }

    /// <summary>True for the linear kernel, and false for the RBF kernel.</summary>
    public bool IsLinear { get; }

    /// <summary>The points in row form, with the two extra columns.</summary>
    public Matrix Rows { get; }

    public int Count => Rows.RowCount;

    public int Dimension => Rows.ColumnCount - ExtraColumns;

    /// <summary>The points as they were given, without the extra columns.</summary>
    public MatrixView Vectors => new(Rows.Values, Count, Dimension, Rows.ColumnCount);

    /// <summary>Writes the row form of a vector, which need not be one of the points.</summary>
    public void ToRow(ReadOnlySpan<float> vector, Span<float> row)
    {
        vector.CopyTo(row);
        if (IsLinear)
        {
            row[^2] = 0;
            row[^1] = 0;
        }
        else
        {
            row[^2] = TensorPrimitives.SumOfSquares(vector) / 2;
            row[^1] = 1;
        }
    }

    /// <summary>Converts a vector from row form to column form, whose values lie <paramref name="stride"/> apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ToColumn(ReadOnlySpan<float> row, Span<float> column, int stride)
    {
        float sign = IsLinear ? 1 : -1;
        int dimension = row.Length - ExtraColumns;
        for (int i = 0; i < dimension; i++)
        {
            column[i * stride] = sign * row[i];
        }

        column[dimension * stride] = row[^1];
        column[(dimension + 1) * stride] = row[^2];
    }

    /// <summary>Turns products of rows and columns into kernel values. The two spans may be the same.</summary>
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
