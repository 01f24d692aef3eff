using System.Runtime.CompilerServices;

namespace Sonant.Numerics;

/// <summary>A dense row-major matrix. Features have a row for each frame.</summary>
internal sealed class Matrix
{
    private float[] values;

    public Matrix(int rows, int columns)
        : this(rows, columns, new float[checked(rows * columns)])
    {
    }

    public Matrix(int rows, int columns, float[] values)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(values.Length, checked(rows * columns));
        (RowCount, ColumnCount, this.values) = (rows, columns, values);
    }

    public int RowCount { get; private set; }

    public int ColumnCount { get; private set; }

    public Span<float> Values => values.AsSpan(0, RowCount * ColumnCount);

    /// <summary>The values, and after them any room that a larger shape left.</summary>
    public float[] Storage => values;

    public MatrixView View => new(Values, RowCount, ColumnCount, ColumnCount);

    public Span<float> this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Values.Slice(row * ColumnCount, ColumnCount);
    }

    public ref float this[int row, int column] => ref values[(row * ColumnCount) + column];

    public static Matrix FromRows(IEnumerable<float[]> rows, int columns)
    {
        float[] values = [.. rows.SelectMany(row => row)];
        return new Matrix(values.Length / columns, columns, values);
    }

    /// <summary>The affine transform that changes nothing: a row for each dimension, with its offset last.</summary>
    public static Matrix AffineIdentity(int dimension)
    {
        var identity = new Matrix(dimension, dimension + 1);
        for (int i = 0; i < dimension; i++)
        {
            identity[i, i] = 1;
        }

        return identity;
    }

    public Span<float> RowRange(int first, int count) => Values.Slice(first * ColumnCount, count * ColumnCount);

    /// <summary>Gives a work buffer a new shape, allocating only when it grows. The contents are then undefined.</summary>
    public Matrix Reshape(int rows, int columns)
    {
        int size = checked(rows * columns);
        if (values.Length < size)
        {
            values = new float[Math.Max(size, Math.Min(Array.MaxLength, values.Length * 3L / 2))];
        }

        (RowCount, ColumnCount) = (rows, columns);
        return this;
    }
}
