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
        (Rows, Columns, this.values) = (rows, columns, values);
    }

    public int Rows { get; private set; }

    public int Columns { get; private set; }

    public Span<float> Values => values.AsSpan(0, Rows * Columns);

    /// <summary>The values, and after them any room that a larger shape left.</summary>
    public float[] Storage => values;

    public MatrixView View => new(Values, Rows, Columns, Columns);

    public Span<float> this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Values.Slice(row * Columns, Columns);
    }

    public ref float this[int row, int column] => ref values[(row * Columns) + column];

    public static Matrix OfRows(IEnumerable<float[]> rows, int columns)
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

    public Span<float> RowRange(int first, int count) => Values.Slice(first * Columns, count * Columns);

    /// <summary>Gives a work buffer a new shape, allocating only when it grows. The contents are then undefined.</summary>
    public Matrix Reshape(int rows, int columns)
    {
        int size = checked(rows * columns);
        if (values.Length < size)
        {
            values = new float[Math.Max(size, Math.Min(Array.MaxLength, values.Length * 3L / 2))];
        }

        (Rows, Columns) = (rows, columns);
        return this;
    }
}
