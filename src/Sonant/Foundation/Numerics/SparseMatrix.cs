using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Sonant.Numerics;

/// <summary>
/// An immutable sparse matrix of at most <see cref="MaxColumns"/> columns, which multiplies a <see cref="Panel"/>. As with
/// <see cref="MatrixProduct"/>, the result does not depend on the register width.
/// </summary>
internal sealed class SparseMatrix
{
    /// <summary>The limit on columns, which lets a column's index fit in a byte.</summary>
    public const int MaxColumns = 256;

    // Compressed sparse rows. A row's entries in columns and weights run from the End of the row before it to its own End.
    private readonly (int Row, int End)[] rowEnds;
    private readonly byte[] columns;
    private readonly float[] weights;
    private readonly int rowCount, columnCount;

    /// <summary>Creates the matrix from its non-zero entries. The entries of each row should be adjacent in the list.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SparseMatrix(ReadOnlySpan<(int Row, int Column, float Weight)> entries)
    {
        // Rows are stored in order of length, so that the processor can predict the branch that ends each one.
        List<(int Length, int Start)> runs = FindRowRuns(entries);
        runs.Sort();

        // The kernel takes entries in pairs, so a row of odd length is padded with an entry of weight 0.
        int paddedCount = runs.Sum(run => run.Length + (run.Length % 2));
        rowEnds = new (int, int)[runs.Count];
        columns = new byte[paddedCount];
        weights = new float[paddedCount];
        int entry = 0;
        foreach ((int index, (int length, int start)) in runs.Index())
        {
            foreach ((int row, int column, float weight) in entries.Slice(start, length))
            {
                ArgumentOutOfRangeException.ThrowIfNegative(row);
                columns[entry] = checked((byte)column);
                weights[entry] = weight;
                entry++;
                rowCount = Math.Max(rowCount, row + 1);
                columnCount = Math.Max(columnCount, column + 1);
            }

            if (length % 2 == 1)
            {
                columns[entry] = columns[entry - 1];
                entry++;
            }

            rowEnds[index] = (entries[start].Row, entry);
        }
    }

    /// <summary>Computes result += this × right.</summary>
    public void MultiplyAdd(Panel right, Panel result) => MultiplyAdd(right, result, Simd.NativeWidth);

    /// <summary>Multiplies with a given register width, so that tests can run every width.</summary>
    internal void MultiplyAdd(Panel right, Panel result, VectorWidth width)
    {
        if (right.RowCount < columnCount || result.RowCount < rowCount)
        {
            throw new ArgumentException("The shapes of the operands do not agree.");
        }

        switch (width)
        {
            case VectorWidth.Bits512: MultiplyAdd<Simd512>(right.Values, result.Values); break;
            case VectorWidth.Bits256: MultiplyAdd<Simd256>(right.Values, result.Values); break;
            default:
                // Four of these registers cover only half of a panel's row.
                MultiplyAdd<Simd128>(right.Values, result.Values);
                MultiplyAdd<Simd128>(right.Values[(Panel.Width / 2)..], result.Values[(Panel.Width / 2)..]);
                break;
        }
    }

    // Finds each run of consecutive entries that have the same row.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<(int Length, int Start)> FindRowRuns(ReadOnlySpan<(int Row, int Column, float Weight)> entries)
    {
        List<(int Length, int Start)> runs = [];
        int start = 0;
        for (int end = 1; end <= entries.Length; end++)
        {
            if (end == entries.Length || entries[end].Row != entries[start].Row)
            {
                runs.Add((end - start, start));
                start = end;
            }
        }

        return runs;
    }

    // Computes four registers of each result row, or two if two cover the whole row. The even and the odd entries of a row have
    // separate sums, which hides the multiply-add latency.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MultiplyAdd<T>(Span<float> right, Span<float> result)
        where T : struct, ISimd<T>
    {
        ref float rightStart = ref MemoryMarshal.GetReference(right);
        ref float weightsStart = ref MemoryMarshal.GetArrayDataReference(weights);
        ref byte columnsStart = ref MemoryMarshal.GetArrayDataReference(columns);
        nint entry = 0;
        foreach ((int row, int end) in rowEnds)
        {
            T even0 = default, even1 = default, even2 = default, even3 = default;
            T odd0 = default, odd1 = default, odd2 = default, odd3 = default;
            for (; entry < end; entry += 2)
            {
                ref float evenRow = ref Unsafe.Add(ref rightStart, (nint)Unsafe.Add(ref columnsStart, entry) * Panel.Width);
                ref float oddRow = ref Unsafe.Add(ref rightStart, (nint)Unsafe.Add(ref columnsStart, entry + 1) * Panel.Width);
                AddProducts(Unsafe.Add(ref weightsStart, entry), ref evenRow, ref even0, ref even1, ref even2, ref even3);
                AddProducts(Unsafe.Add(ref weightsStart, entry + 1), ref oddRow, ref odd0, ref odd1, ref odd2, ref odd3);
            }

            ref float target = ref Unsafe.Add(ref MemoryMarshal.GetReference(result), (nint)row * Panel.Width);
            Add(even0 + odd0, ref target, 0);
            Add(even1 + odd1, ref target, T.Count);
            if (2 * T.Count < Panel.Width)
            {
                Add(even2 + odd2, ref target, 2 * T.Count);
                Add(even3 + odd3, ref target, 3 * T.Count);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddProducts<T>(float factor, ref float row, ref T first, ref T second, ref T third, ref T fourth)
        where T : struct, ISimd<T>
    {
        T factors = T.Broadcast(factor);
        first.AddProduct(factors, Simd.Load<T>(ref row, 0));
        second.AddProduct(factors, Simd.Load<T>(ref row, T.Count));
        if (2 * T.Count < Panel.Width)
        {
            third.AddProduct(factors, Simd.Load<T>(ref row, 2 * T.Count));
            fourth.AddProduct(factors, Simd.Load<T>(ref row, 3 * T.Count));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add<T>(T sum, ref float target, nint offset)
        where T : struct, ISimd<T> => Simd.Store(Simd.Load<T>(ref target, offset) + sum, ref target, offset);
}
