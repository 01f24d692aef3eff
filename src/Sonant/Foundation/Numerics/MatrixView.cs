namespace Sonant.Numerics;

/// <summary>
/// A read-only matrix over memory that it does not own. Rows and columns each have a stride, so a transpose needs no copy. Nor
/// does splicing neighbouring frames, because rows may overlap.
/// </summary>
internal readonly ref struct MatrixView
{
    public MatrixView(ReadOnlySpan<float> values, int rows, int columns, int rowStride, int columnStride = 1)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rows | columns | rowStride | columnStride);
        if (rows > 0 && columns > 0)
        {
            long lastIndex = ((rows - 1L) * rowStride) + ((columns - 1L) * columnStride);
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(lastIndex, values.Length, nameof(values));
        }

        Values = values;
        RowCount = rows;
        ColumnCount = columns;
        RowStride = rowStride;
        ColumnStride = columnStride;
    }

    public ReadOnlySpan<float> Values { get; }

    public int RowCount { get; }

    public int ColumnCount { get; }

    /// <summary>The distance from one row to the next, in floats.</summary>
    public int RowStride { get; }

    /// <summary>The distance from one column to the next, in floats.</summary>
    public int ColumnStride { get; }

    public MatrixView Transposed => new(Values, ColumnCount, RowCount, ColumnStride, RowStride);

    public float this[int row, int column] => Values[(row * RowStride) + (column * ColumnStride)];

    /// <summary>One row. This is valid only when <see cref="ColumnStride"/> is 1.</summary>
    public ReadOnlySpan<float> this[int row] => Values.Slice(row * RowStride, ColumnCount);

    public MatrixView RowRange(int first, int count) =>
        new(Values[(first * RowStride)..], count, ColumnCount, RowStride, ColumnStride);
}
