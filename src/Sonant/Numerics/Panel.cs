using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Sonant.Numerics;

/// <summary>
/// A matrix of <see cref="Width"/> columns that starts on a cache line: the shape in which the kernels take their right
/// operand and give their result. In scoring, a column is a frame, so that one vector instruction serves many frames.
/// </summary>
internal sealed class Panel
{
    /// <summary>Two of the widest registers.</summary>
    public const int Width = 32;

    private const int CacheLine = 64;
    private readonly float[] storage;
    private readonly int origin;

    public Panel(int rows)
    {
        Rows = rows;
        storage = GC.AllocateArray<float>(checked((rows * Width) + (CacheLine / sizeof(float))), pinned: true);
        origin = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(storage, 0) & (CacheLine - 1)) / sizeof(float);
    }

    public int Rows { get; }

    public Span<float> Values => storage.AsSpan(origin, Rows * Width);

    public Span<float> this[int row] => RowRange(row, 1);

    /// <summary>The least multiple of <see cref="Width"/> that holds <paramref name="columns"/>.</summary>
    public static int Padded(int columns) => (columns + Width - 1) / Width * Width;

    public Span<float> RowRange(int first, int count) => Values.Slice(first * Width, count * Width);

    /// <summary>Copies each of up to <see cref="Width"/> vectors down a column, from <paramref name="firstRow"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetColumns(int firstRow, MatrixView vectors)
    {
        Span<float> rows = RowRange(firstRow, vectors.Columns);
        for (int column = 0; column < vectors.Rows; column++)
        {
            ReadOnlySpan<float> vector = vectors[column];
            for (int i = 0; i < vector.Length; i++)
            {
                rows[(i * Width) + column] = vector[i];
            }
        }
    }

    /// <summary>The first <paramref name="rows"/> rows.</summary>
    public MatrixView View(int rows) => new(Values, rows, Width, Width);
}
