using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sonant.Numerics;

namespace Sonant.Retrieval;

/// <summary>
/// Frames as an index keeps them: each one's largest values, scaled to unit length. An entry has the upper half of a float32 in
/// its own upper half, and the column in the lower.
/// </summary>
/// <param name="Width">The entries of a frame.</param>
/// <param name="Entries">Those of all frames.</param>
internal sealed record FrameCodes(int Width, uint[] Entries)
{
    private const uint ColumnBits = 0xFFFF;

    public int Frames => Entries.Length / Width;

    /// <summary>Writes the entries of some frames, from <paramref name="first"/> on.</summary>
    public void Encode(int first, Matrix frames)
    {
        for (int row = 0; row < frames.Rows; row++)
        {
            Encode(frames[row], Entries.AsSpan((first + row) * Width, Width));
        }
    }

    /// <summary>True if every entry is in one of so many columns, and no larger than those of a unit vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Fits(int columns)
    {
        bool fits = Entries.Length % Width == 0;
        foreach (uint entry in Entries)
        {
            fits &= ((entry & ColumnBits) < columns) & (Math.Abs(ValueOf(entry)) <= 1);
        }

        return fits;
    }

    public FrameCodes Slice(int start, int end) => new(Width, Entries[(start * Width)..(end * Width)]);

    /// <summary>A row for each column, with the frames along it and zeros to fill the last vector.</summary>
    public Matrix Transposed(int columns)
    {
        var dense = new Matrix(columns, Panel.Padded(Frames));
        for (int i = 0; i < Entries.Length; i++)
        {
            dense[(int)(Entries[i] & ColumnBits), i / Width] += ValueOf(Entries[i]);
        }

        return dense;
    }

    /// <summary>The cosines of one frame with all those of another's <see cref="Transposed"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Cosines(int frame, Matrix other, Span<float> result)
    {
        ReadOnlySpan<uint> entries = Entries.AsSpan(frame * Width, Width);
        switch (Lanes.Widest)
        {
            case VectorWidth.Bits512: Cosines<Lanes512>(entries, other, result[..other.Columns]); break;
            case VectorWidth.Bits256: Cosines<Lanes256>(entries, other, result[..other.Columns]); break;
            default: Cosines<Lanes128>(entries, other, result[..other.Columns]); break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Cosines<T>(ReadOnlySpan<uint> entries, Matrix other, Span<float> result)
        where T : struct, ILanes<T>
    {
        Span<T> rows = MemoryMarshal.Cast<float, T>(other.Values), sums = MemoryMarshal.Cast<float, T>(result);
        for (int at = 0; at < sums.Length; at += 2)
        {
            T even = default, odd = default;
            foreach (uint entry in entries)
            {
                T value = T.Broadcast(ValueOf(entry));
                ref T second = ref rows[((int)(entry & ColumnBits) * sums.Length) + at + 1];
                even.AddProduct(value, Unsafe.Subtract(ref second, 1));
                odd.AddProduct(value, second);
            }

            sums[at] = even;
            sums[at + 1] = odd;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Encode(ReadOnlySpan<float> frame, Span<uint> entries)
    {
        // The entries stay in falling order of size, which for their bits without the sign is that of whole numbers.
        static uint SizeOf(uint entry) => entry & ~ColumnBits & int.MaxValue;
        entries.Clear();
        for (int column = 0; column < frame.Length; column++)
        {
            uint entry = Pack(frame[column], (uint)column);
            for (int at = entries.Length - 1; at >= 0 && SizeOf(entry) > SizeOf(entries[at]); at--)
            {
                entries[Math.Min(at + 1, entries.Length - 1)] = entries[at];
                entries[at] = entry;
            }
        }

        float squares = 1e-30f;
        foreach (uint entry in entries)
        {
            squares += ValueOf(entry) * ValueOf(entry);
        }

        foreach (ref uint entry in entries)
        {
            entry = Pack(ValueOf(entry) / MathF.Sqrt(squares), entry & ColumnBits);
        }
    }

    private static uint Pack(float value, uint column) =>
        ((BitConverter.SingleToUInt32Bits(value) + 0x8000) & ~ColumnBits) | column;

    private static float ValueOf(uint entry) => BitConverter.UInt32BitsToSingle(entry & ~ColumnBits);
}
