namespace Sonant.Numerics;

/// <summary>
/// A read-only matrix over borrowed memory. Strides make transposes free, and so is the splicing of neighbouring frames:
/// rows may overlap.
/// </summary>
internal readonly ref struct MatrixView
{
    public MatrixView(ReadOnlySpan<float> values, int rows, int columns, int rowStride, int columnStride = 1)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rows | columns | rowStride | columnStride);
        if (rows > 0 && columns > 0)
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(
                ((rows - 1L) * rowStride) + ((columns - 1L) * columnStride), values.Length, nameof(values));
        }

        Values = values;
        (RowCount, ColumnCount, RowStride, ColumnStride) = (rows, columns, rowStride, columnStride);
    }

    public ReadOnlySpan<float> Values { get; }

    public int RowCount { get; }

    public int ColumnCount { get; }

    public int RowStride { get; }

    public int ColumnStride { get; }

    public MatrixView Transposed => new(Values, ColumnCount, RowCount, ColumnStride, RowStride);

    public float this[int row, int column] => Values[(row * RowStride) + (column * ColumnStride)];

    /// <summary>A row of a view whose columns are adjacent.</summary>
    public ReadOnlySpan<float> this[int row] => Values.Slice(row * RowStride, ColumnCount);

    public MatrixView RowRange(int first, int count) =>
        new(Values[(first * RowStride)..], count, ColumnCount, RowStride, ColumnStride);
}
