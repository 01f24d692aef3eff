using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Sonant.Numerics;

/// <summary>
/// The dense matrix product (GEMM) behind all scoring and accumulation. Each element of the result is summed in index order in a
/// single SIMD lane, so it depends neither on the register width nor on which rows are computed together.
/// </summary>
internal static class MatrixProduct
{
    // The result is computed in tiles of six rows by two registers. Twelve accumulators are enough to hide the multiply-add
    // latency, and together with the operands they fit in sixteen registers.
    private const int TileRows = 6;

    // A left operand with more floats than this, such as a large model, is assumed not to fit in the cache. The rows of its next
    // tile are then prefetched.
    private const int MaxCachedFloats = 1 << 19;

    // Prefetching this many floats at the start of each row is enough.
    private const int MaxPrefetchedFloats = 96;

    /// <summary>
    /// Computes result = left × right, in row-major order without gaps. The columns of <paramref name="right"/> must be adjacent
    /// in memory, and their number a multiple of <see cref="Panel.Width"/>.
    /// </summary>
    public static void Multiply(MatrixView left, MatrixView right, Span<float> result) =>
        Multiply(left, [], left.RowCount, right, result, Simd.NativeWidth);

    /// <summary>
    /// Multiplies only the listed <paramref name="rows"/> of <paramref name="left"/>. Row i of the result comes from row
    /// <c>rows[i]</c>.
    /// </summary>
    public static void Multiply(MatrixView left, ReadOnlySpan<int> rows, MatrixView right, Span<float> result) =>
        Multiply(left, rows, rows.Length, right, result, Simd.NativeWidth);

    /// <summary>
    /// Multiplies with a given register width, so that tests can run every width. If <paramref name="rows"/> is empty, the first
    /// <paramref name="rowCount"/> rows of <paramref name="left"/> are used.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static void Multiply(
        MatrixView left, ReadOnlySpan<int> rows, int rowCount, MatrixView right, Span<float> result, VectorWidth width)
    {
        bool rightFits = left.ColumnCount == right.RowCount && right.ColumnCount % Panel.Width == 0 && right.ColumnStride == 1;
        bool resultFits = result.Length >= (long)rowCount * right.ColumnCount;
        bool rowCountFits = rows.IsEmpty ? rowCount <= left.RowCount : rowCount == rows.Length;
        if (!rightFits || !resultFits || !rowCountFits || (rowCount > 0 && left.RowCount == 0))
        {
            throw new ArgumentException("The shapes of the operands do not agree.");
        }

        switch (width)
        {
            case VectorWidth.Bits512: Multiply<Simd512>(left, rows, rowCount, right, result); break;
            case VectorWidth.Bits256: Multiply<Simd256>(left, rows, rowCount, right, result); break;
            default: Multiply<Simd128>(left, rows, rowCount, right, result); break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Multiply<T>(MatrixView left, ReadOnlySpan<int> rows, int rowCount, MatrixView right, Span<float> result)
        where T : struct, ISimd<T>
    {
        Span<nint> leftOffsets = stackalloc nint[TileRows];
        Span<nint> resultOffsets = stackalloc nint[TileRows];
        ref float leftStart = ref MemoryMarshal.GetReference(left.Values);
        ref float rightStart = ref MemoryMarshal.GetReference(right.Values);
        ref float resultStart = ref MemoryMarshal.GetReference(result);
        bool shouldPrefetch = left.Values.Length > MaxCachedFloats && left.ColumnStride == 1;
        for (int firstRow = 0; firstRow < rowCount; firstRow += TileRows)
        {
            for (int i = 0; i < TileRows; i++)
            {
                // A short last tile repeats its final row, so that no separate kernel is needed for the remainder.
                int resultRow = Math.Min(firstRow + i, rowCount - 1);
                int leftRow = rows.IsEmpty ? resultRow : rows[resultRow];
                ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)leftRow, (uint)left.RowCount, nameof(rows));
                leftOffsets[i] = (nint)leftRow * left.RowStride;
                resultOffsets[i] = (nint)resultRow * right.ColumnCount;
            }

            if (shouldPrefetch)
            {
                int nextTileEnd = Math.Min(rowCount, firstRow + (2 * TileRows));
                int prefetchCount = Math.Min(left.ColumnCount, MaxPrefetchedFloats);
                for (int nextRow = firstRow + TileRows; nextRow < nextTileEnd; nextRow++)
                {
                    nint leftRow = rows.IsEmpty ? nextRow : rows[nextRow];
                    CpuCache.Prefetch(ref Unsafe.Add(ref leftStart, leftRow * left.RowStride), prefetchCount);
                }
            }

            for (int column = 0; column < right.ColumnCount; column += 2 * T.Count)
            {
                MultiplyTile<T>(
                    ref leftStart, ref leftOffsets[0], left.ColumnStride,
                    ref Unsafe.Add(ref rightStart, column), right.RowStride, left.ColumnCount,
                    ref Unsafe.Add(ref resultStart, column), ref resultOffsets[0]);
            }
        }
    }

    // Computes one tile. leftOffsets and resultOffsets each refer to the first of six row offsets, in floats. Row n of the tile
    // is summed in lowN and highN, which are separate locals so that they stay in registers.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void MultiplyTile<T>(
        ref float left, ref nint leftOffsets, nint leftColumnStride,
        ref float right, nint rightRowStride, int termCount,
        ref float result, ref nint resultOffsets)
        where T : struct, ISimd<T>
    {
        ref float row0 = ref Unsafe.Add(ref left, leftOffsets);
        ref float row1 = ref Unsafe.Add(ref left, Unsafe.Add(ref leftOffsets, 1));
        ref float row2 = ref Unsafe.Add(ref left, Unsafe.Add(ref leftOffsets, 2));
        ref float row3 = ref Unsafe.Add(ref left, Unsafe.Add(ref leftOffsets, 3));
        ref float row4 = ref Unsafe.Add(ref left, Unsafe.Add(ref leftOffsets, 4));
        ref float row5 = ref Unsafe.Add(ref left, Unsafe.Add(ref leftOffsets, 5));
        T low0 = default, low1 = default, low2 = default, low3 = default, low4 = default, low5 = default;
        T high0 = default, high1 = default, high2 = default, high3 = default, high4 = default, high5 = default;
        for (nint i = 0, j = 0; termCount > 0; termCount--, i += leftColumnStride, j += rightRowStride)
        {
            T rightLow = Simd.Load<T>(ref right, j);
            T rightHigh = Simd.Load<T>(ref right, j + T.Count);
            AddProducts(Unsafe.Add(ref row0, i), rightLow, rightHigh, ref low0, ref high0);
            AddProducts(Unsafe.Add(ref row1, i), rightLow, rightHigh, ref low1, ref high1);
            AddProducts(Unsafe.Add(ref row2, i), rightLow, rightHigh, ref low2, ref high2);
            AddProducts(Unsafe.Add(ref row3, i), rightLow, rightHigh, ref low3, ref high3);
            AddProducts(Unsafe.Add(ref row4, i), rightLow, rightHigh, ref low4, ref high4);
            AddProducts(Unsafe.Add(ref row5, i), rightLow, rightHigh, ref low5, ref high5);
        }

        StorePair(low0, high0, ref result, resultOffsets);
        StorePair(low1, high1, ref result, Unsafe.Add(ref resultOffsets, 1));
        StorePair(low2, high2, ref result, Unsafe.Add(ref resultOffsets, 2));
        StorePair(low3, high3, ref result, Unsafe.Add(ref resultOffsets, 3));
        StorePair(low4, high4, ref result, Unsafe.Add(ref resultOffsets, 4));
        StorePair(low5, high5, ref result, Unsafe.Add(ref resultOffsets, 5));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddProducts<T>(float factor, T low, T high, ref T lowSum, ref T highSum)
        where T : struct, ISimd<T>
    {
        T factors = T.Broadcast(factor);
        lowSum.AddProduct(factors, low);
        highSum.AddProduct(factors, high);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StorePair<T>(T low, T high, ref float target, nint offset)
        where T : struct, ISimd<T>
    {
        Simd.Store(low, ref target, offset);
        Simd.Store(high, ref target, offset + T.Count);
    }
}
