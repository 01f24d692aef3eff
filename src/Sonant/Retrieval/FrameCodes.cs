using System.Numerics;
using System.Runtime.CompilerServices;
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
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Cosines(int frame, Matrix other, Span<float> result)
    {
        ReadOnlySpan<uint> entries = Entries.AsSpan(frame * Width, Width);
        ReadOnlySpan<Vector<float>> rows = Lanes.Of(other.Values);
        Span<Vector<float>> sums = Lanes.Of(result[..other.Columns]);
        for (int at = 0; at < sums.Length; at += 2)
        {
            (Vector<float> even, Vector<float> odd) = (default, default);
            foreach (uint entry in entries)
            {
                (var value, int row) = (new Vector<float>(ValueOf(entry)), ((int)(entry & ColumnBits) * sums.Length) + at);
                even = Vector.MultiplyAddEstimate(value, rows[row], even);
                odd = Vector.MultiplyAddEstimate(value, rows[row + 1], odd);
            }

            (sums[at], sums[at + 1]) = (even, odd);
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
