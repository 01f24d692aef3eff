using System.Runtime.CompilerServices;

namespace Sonant.Numerics;

/// <summary>A dense row-major matrix of floats. A feature matrix has one row for each frame.</summary>
internal sealed class Matrix
{
    private float[] values;

    public Matrix(int rows, int columns)
        : this(rows, columns, new float[checked(rows * columns)])
    {
    }

    /// <summary>Wraps <paramref name="values"/> without copying. The array may be longer than the matrix.</summary>
    public Matrix(int rows, int columns, float[] values)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(values.Length, checked(rows * columns));
        RowCount = rows;
        ColumnCount = columns;
        this.values = values;
    }

    public int RowCount { get; private set; }

    public int ColumnCount { get; private set; }

    /// <summary>All the elements, row after row.</summary>
    public Span<float> Values => values.AsSpan(0, RowCount * ColumnCount);

    /// <summary>The underlying array: the elements, followed by any unused capacity from an earlier, larger shape.</summary>
    public float[] Storage => values;

    public MatrixView View => new(Values, RowCount, ColumnCount, ColumnCount);

    public Span<float> this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Values.Slice(row * ColumnCount, ColumnCount);
    }

    public ref float this[int row, int column] => ref values[(row * ColumnCount) + column];

    /// <summary>Copies rows of <paramref name="columns"/> elements each into a new matrix.</summary>
    public static Matrix FromRows(IEnumerable<float[]> rows, int columns)
    {
        float[] values = [.. rows.SelectMany(row => row)];
        return new Matrix(values.Length / columns, columns, values);
    }

    /// <summary>
    /// Creates the identity affine transform [I 0], which has a row for each dimension and the offsets in its last column.
    /// </summary>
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
            long grownCapacity = Math.Min(Array.MaxLength, values.Length * 3L / 2);
            values = new float[Math.Max(size, grownCapacity)];
        }

        RowCount = rows;
        ColumnCount = columns;
        return this;
    }
}
