using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Sonant.Numerics;

/// <summary>
/// A matrix of at most <see cref="MaxColumns"/> columns and mostly zeros, which multiplies panels. As with the dense kernel, the
/// result does not depend on the vector width. Immutable.
/// </summary>
internal sealed class SparseMatrix
{
    public const int MaxColumns = 256;

    private readonly (int Row, int End)[] rowEnds;
    private readonly byte[] columns;
    private readonly float[] weights;
    private readonly int rowCount, columnCount;

    /// <summary>The entries of a row should be adjacent.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SparseMatrix(ReadOnlySpan<(int Row, int Column, float Weight)> entries)
    {
        List<(int Length, int Start)> spans = [];
        for (int start = 0, end = 1; start < entries.Length; end++)
        {
            if (end == entries.Length || entries[end].Row != entries[start].Row)
            {
                spans.Add((end - start, start));
                start = end;
            }
        }

        // Entries are taken two at a time. Rows go by length, so that the processor can foresee where each ends.
        spans.Sort();
        int total = spans.Sum(span => span.Length + (span.Length % 2)), at = 0;
        (rowEnds, columns, weights) = (new (int, int)[spans.Count], new byte[total], new float[total]);
        foreach ((int index, (int length, int start)) in spans.Index())
        {
            foreach ((int row, int column, float weight) in entries.Slice(start, length))
            {
                ArgumentOutOfRangeException.ThrowIfNegative(row);
                (columns[at], weights[at++]) = (checked((byte)column), weight);
                (rowCount, columnCount) = (Math.Max(rowCount, row + 1), Math.Max(columnCount, column + 1));
            }

            if (length % 2 == 1)
            {
                columns[at] = columns[at++ - 1];
            }

            rowEnds[index] = (entries[start].Row, at);
        }
    }

    /// <summary>result += this × right.</summary>
    public void MultiplyAdd(Panel right, Panel result) => MultiplyAdd(right, result, Simd.NativeWidth);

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
                MultiplyAdd<Simd128>(right.Values, result.Values);
                MultiplyAdd<Simd128>(right.Values[(Panel.Width / 2)..], result.Values[(Panel.Width / 2)..]);
                break;
        }
    }

    // Four vectors of a row, or the two that hold all of it, with separate sums of even and odd entries to hide the latency.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MultiplyAdd<T>(Span<float> right, Span<float> result)
        where T : struct, ISimd<T>
    {
        ref float source = ref MemoryMarshal.GetReference(right), factors = ref MemoryMarshal.GetArrayDataReference(weights);
        ref byte places = ref MemoryMarshal.GetArrayDataReference(columns);
        nint at = 0;
        foreach ((int row, int end) in rowEnds)
        {
            T p0 = default, p1 = default, p2 = default, p3 = default, q0 = default, q1 = default, q2 = default, q3 = default;
            for (; at < end; at += 2)
            {
                ref float even = ref Unsafe.Add(ref source, (nint)Unsafe.Add(ref places, at) * Panel.Width);
                ref float odd = ref Unsafe.Add(ref source, (nint)Unsafe.Add(ref places, at + 1) * Panel.Width);
                AddProducts(Unsafe.Add(ref factors, at), ref even, ref p0, ref p1, ref p2, ref p3);
                AddProducts(Unsafe.Add(ref factors, at + 1), ref odd, ref q0, ref q1, ref q2, ref q3);
            }

            ref float target = ref Unsafe.Add(ref MemoryMarshal.GetReference(result), (nint)row * Panel.Width);
            Add(p0 + q0, ref target, 0);
            Add(p1 + q1, ref target, T.Count);
            if (2 * T.Count < Panel.Width)
            {
                Add(p2 + q2, ref target, 2 * T.Count);
                Add(p3 + q3, ref target, 3 * T.Count);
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
