using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Sonant.Numerics;

/// <summary>
/// A matrix of <see cref="Width"/> columns that starts on a cache line: the shape in which the kernels take their right
/// operand and give their result. In scoring, a column is a frame, so that one vector instruction serves many frames.
/// </summary>
internal sealed class Panel
{
    /// <summary>Two of the widest registers.</summary>
    public const int Width = 32;

    private const int CacheLineBytes = 64;
    private readonly float[] storage;
    private readonly int alignedOffset;

    public Panel(int rows)
    {
        RowCount = rows;
        storage = GC.AllocateArray<float>(checked((rows * Width) + (CacheLineBytes / sizeof(float))), pinned: true);
        alignedOffset = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(storage, 0) & (CacheLineBytes - 1)) / sizeof(float);
    }

    public int RowCount { get; }

    public Span<float> Values => storage.AsSpan(alignedOffset, RowCount * Width);

    public Span<float> this[int row] => RowRange(row, 1);

    /// <summary>The least multiple of <see cref="Width"/> that holds <paramref name="columns"/>.</summary>
    public static int PaddedWidth(int columns) => (columns + Width - 1) / Width * Width;

    public Span<float> RowRange(int first, int count) => Values.Slice(first * Width, count * Width);

    /// <summary>Copies each of up to <see cref="Width"/> vectors down a column, from <paramref name="firstRow"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetColumns(int firstRow, MatrixView vectors)
    {
        Span<float> rows = RowRange(firstRow, vectors.ColumnCount);
        (int whole, int stride) = Sse.IsSupported ? (vectors.RowCount & ~3, vectors.RowStride) : (0, 0);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(vectors.RowCount, Width);
        for (int column = 0; column < vectors.RowCount; column++)
        {
            ReadOnlySpan<float> vector = vectors[column];
            for (int i = column < whole ? vector.Length & ~3 : 0; i < vector.Length; i++)
            {
                rows[(i * Width) + column] = vector[i];
            }
        }

        // The rest goes in squares of four by four.
        ref float source = ref MemoryMarshal.GetReference(vectors.Values), target = ref MemoryMarshal.GetReference(rows);
        for (nint i = 0; i + 4 <= vectors.ColumnCount; i += 4)
        {
            for (nint column = 0; column < whole; column += 4)
            {
                ref float square = ref Unsafe.Add(ref source, (column * stride) + i);
                Transpose4By4(ref square, (nuint)stride, ref Unsafe.Add(ref target, (i * Width) + column));
            }
        }
    }

    /// <summary>The first <paramref name="rows"/> rows.</summary>
    public MatrixView View(int rows) => new(Values, rows, Width, Width);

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
