using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Sonant.Numerics;

/// <summary>
/// A row-major matrix of exactly <see cref="Width"/> columns, aligned to a cache line. The matrix kernels take their right
/// operand and give their result in this shape. In scoring, each column is a frame, so that one SIMD instruction works on many
/// frames.
/// </summary>
internal sealed class Panel
{
    /// <summary>The number of columns, which fill two of the widest registers.</summary>
    public const int Width = 32;

    private const int CacheLineBytes = 64;
    private readonly float[] storage;
    private readonly int alignedOffset;

    public Panel(int rows)
    {
        RowCount = rows;
        storage = GC.AllocateArray<float>(checked((rows * Width) + (CacheLineBytes / sizeof(float))), pinned: true);
        nint address = Marshal.UnsafeAddrOfPinnedArrayElement(storage, 0);
        int bytesToNextCacheLine = (int)(-address & (CacheLineBytes - 1));
        alignedOffset = bytesToNextCacheLine / sizeof(float);
    }

    public int RowCount { get; }

    public Span<float> Values => storage.AsSpan(alignedOffset, RowCount * Width);

    public Span<float> this[int row] => RowRange(row, 1);

    /// <summary>Rounds <paramref name="columns"/> up to a multiple of <see cref="Width"/>.</summary>
    public static int PaddedWidth(int columns) => (columns + Width - 1) / Width * Width;

    public Span<float> RowRange(int first, int count) => Values.Slice(first * Width, count * Width);

    /// <summary>
    /// Copies the transpose of <paramref name="vectors"/> into the panel: row i of the vectors becomes column i, from
    /// <paramref name="firstRow"/> downwards. There may be up to <see cref="Width"/> vectors.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetColumns(int firstRow, MatrixView vectors)
    {
        Span<float> rows = RowRange(firstRow, vectors.ColumnCount);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(vectors.RowCount, Width);

        // With SSE, most elements are transposed in blocks of 4 × 4. The elements outside whole blocks are copied one by one.
        int blockedColumns = Sse.IsSupported ? vectors.RowCount & ~3 : 0;
        for (int column = 0; column < vectors.RowCount; column++)
        {
            ReadOnlySpan<float> vector = vectors[column];
            int blockedRows = column < blockedColumns ? vector.Length & ~3 : 0;
            for (int row = blockedRows; row < vector.Length; row++)
            {
                rows[(row * Width) + column] = vector[row];
            }
        }

        int stride = vectors.RowStride;
        ref float source = ref MemoryMarshal.GetReference(vectors.Values);
        ref float target = ref MemoryMarshal.GetReference(rows);
        for (nint row = 0; row + 4 <= vectors.ColumnCount; row += 4)
        {
            for (nint column = 0; column < blockedColumns; column += 4)
            {
                ref float block = ref Unsafe.Add(ref source, (column * stride) + row);
                Transpose4By4(ref block, (nuint)stride, ref Unsafe.Add(ref target, (row * Width) + column));
            }
        }
    }

    /// <summary>Returns a view of the first <paramref name="rows"/> rows.</summary>
    public MatrixView View(int rows) => new(Values, rows, Width, Width);

    // Reads four source rows (a to d) of four floats each, and writes them as four columns of the panel.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Transpose4By4(ref float source, nuint stride, ref float target)
    {
        Vector128<float> a = Vector128.LoadUnsafe(ref source), b = Vector128.LoadUnsafe(ref source, stride);
        Vector128<float> c = Vector128.LoadUnsafe(ref source, 2 * stride), d = Vector128.LoadUnsafe(ref source, 3 * stride);
        Vector128<float> abLow = Sse.UnpackLow(a, b), abHigh = Sse.UnpackHigh(a, b);
        Vector128<float> cdLow = Sse.UnpackLow(c, d), cdHigh = Sse.UnpackHigh(c, d);
        Sse.MoveLowToHigh(abLow, cdLow).StoreUnsafe(ref target);
        Sse.MoveHighToLow(cdLow, abLow).StoreUnsafe(ref target, Width);
        Sse.MoveLowToHigh(abHigh, cdHigh).StoreUnsafe(ref target, 2 * Width);
        Sse.MoveHighToLow(cdHigh, abHigh).StoreUnsafe(ref target, 3 * Width);
    }
}
