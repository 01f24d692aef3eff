using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Sonant.Numerics;

/// <summary>
/// The one matrix kernel. Each element is summed in index order in a single lane, so the result does not depend on the
/// vector width or on which rows are computed together.
/// </summary>
internal static class MatrixProduct
{
    // Six rows by two vectors is twelve accumulators: enough to hide the multiply-add latency, and with the operands it
    // fits sixteen registers.
    private const int TileRows = 6;

    // A model that is larger than the cache has the rows of its next tile fetched early: their starts, which is enough.
    private const int MaxCachedFloats = 1 << 19, MaxPrefetchedFloats = 96;

    /// <summary>
    /// result = left × right, densely in row-major order. The columns of <paramref name="right"/> must be adjacent and a
    /// multiple of <see cref="Panel.Width"/> in number.
    /// </summary>
    public static void Multiply(MatrixView left, MatrixView right, Span<float> result) =>
        Multiply(left, [], left.RowCount, right, result, Simd.NativeWidth);

    /// <summary>As the other overload, for the chosen <paramref name="rows"/> of <paramref name="left"/> only.</summary>
    public static void Multiply(MatrixView left, ReadOnlySpan<int> rows, MatrixView right, Span<float> result) =>
        Multiply(left, rows, rows.Length, right, result, Simd.NativeWidth);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static void Multiply(
        MatrixView left, ReadOnlySpan<int> rows, int rowCount, MatrixView right, Span<float> result, VectorWidth width)
    {
        if (left.ColumnCount != right.RowCount || right.ColumnCount % Panel.Width != 0 || right.ColumnStride != 1
            || result.Length < (long)rowCount * right.ColumnCount
            || (rows.IsEmpty ? rowCount > left.RowCount : rowCount != rows.Length)
            || (rowCount > 0 && left.RowCount == 0))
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
        Span<nint> from = stackalloc nint[TileRows], to = stackalloc nint[TileRows];
        ref float a = ref MemoryMarshal.GetReference(left.Values);
        ref float b = ref MemoryMarshal.GetReference(right.Values);
        ref float c = ref MemoryMarshal.GetReference(result);
        bool isLarge = left.Values.Length > MaxCachedFloats && left.ColumnStride == 1;
        for (int first = 0; first < rowCount; first += TileRows)
        {
            for (int i = 0; i < TileRows; i++)
            {
                // A short last tile repeats its final row, which spares a kernel for each remainder.
                int row = Math.Min(first + i, rowCount - 1);
                int chosen = rows.IsEmpty ? row : rows[row];
                ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)chosen, (uint)left.RowCount, nameof(rows));
                from[i] = (nint)chosen * left.RowStride;
                to[i] = (nint)row * right.ColumnCount;
            }

            for (int next = first + TileRows; isLarge && next < Math.Min(rowCount, first + (2 * TileRows)); next++)
            {
                nint row = rows.IsEmpty ? next : rows[next];
                CpuCache.Prefetch(ref Unsafe.Add(ref a, row * left.RowStride), Math.Min(left.ColumnCount, MaxPrefetchedFloats));
            }

            for (int column = 0; column < right.ColumnCount; column += 2 * T.Count)
            {
                MultiplyTile<T>(
                    ref a, ref from[0], left.ColumnStride, ref Unsafe.Add(ref b, column), right.RowStride, left.ColumnCount,
                    ref Unsafe.Add(ref c, column), ref to[0]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void MultiplyTile<T>(
        ref float a, ref nint from, nint aStep, ref float b, nint bStep, int depth, ref float c, ref nint to)
        where T : struct, ISimd<T>
    {
        ref float a0 = ref Unsafe.Add(ref a, from), a1 = ref Unsafe.Add(ref a, Unsafe.Add(ref from, 1));
        ref float a2 = ref Unsafe.Add(ref a, Unsafe.Add(ref from, 2)), a3 = ref Unsafe.Add(ref a, Unsafe.Add(ref from, 3));
        ref float a4 = ref Unsafe.Add(ref a, Unsafe.Add(ref from, 4)), a5 = ref Unsafe.Add(ref a, Unsafe.Add(ref from, 5));
        T p0 = default, p1 = default, p2 = default, p3 = default, p4 = default, p5 = default;
        T q0 = default, q1 = default, q2 = default, q3 = default, q4 = default, q5 = default;
        for (nint i = 0, j = 0; depth > 0; depth--, i += aStep, j += bStep)
        {
            T low = Simd.Load<T>(ref b, j), high = Simd.Load<T>(ref b, j + T.Count);
            AddProducts(Unsafe.Add(ref a0, i), low, high, ref p0, ref q0);
            AddProducts(Unsafe.Add(ref a1, i), low, high, ref p1, ref q1);
            AddProducts(Unsafe.Add(ref a2, i), low, high, ref p2, ref q2);
            AddProducts(Unsafe.Add(ref a3, i), low, high, ref p3, ref q3);
            AddProducts(Unsafe.Add(ref a4, i), low, high, ref p4, ref q4);
            AddProducts(Unsafe.Add(ref a5, i), low, high, ref p5, ref q5);
        }

        StorePair(p0, q0, ref c, to);
        StorePair(p1, q1, ref c, Unsafe.Add(ref to, 1));
        StorePair(p2, q2, ref c, Unsafe.Add(ref to, 2));
        StorePair(p3, q3, ref c, Unsafe.Add(ref to, 3));
        StorePair(p4, q4, ref c, Unsafe.Add(ref to, 4));
        StorePair(p5, q5, ref c, Unsafe.Add(ref to, 5));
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
