using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sonant.Numerics;

namespace Sonant.Retrieval;

/// <summary>
/// Frames as an index keeps them: each one's largest values, scaled to unit length. An entry has the upper half of a float32 in
/// its own upper half, and the column in the lower.
/// </summary>
/// <param name="EntriesPerFrame">The entries of a frame.</param>
/// <param name="Entries">Those of all frames.</param>
internal sealed record SparseFrames(int EntriesPerFrame, uint[] Entries)
{
    private const uint ColumnMask = 0xFFFF;

    public int FrameCount => Entries.Length / EntriesPerFrame;

    /// <summary>Writes the entries of some frames, from <paramref name="first"/> on.</summary>
    public void Encode(int first, Matrix frames)
    {
        for (int row = 0; row < frames.RowCount; row++)
        {
            Encode(frames[row], Entries.AsSpan((first + row) * EntriesPerFrame, EntriesPerFrame));
        }
    }

    /// <summary>True if every entry is in one of so many columns, and no larger than those of a unit vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool IsValidFor(int dimension)
    {
        bool fits = Entries.Length % EntriesPerFrame == 0;
        foreach (uint entry in Entries)
        {
            fits &= ((entry & ColumnMask) < dimension) & (Math.Abs(ValueOf(entry)) <= 1);
        }

        return fits;
    }

    public SparseFrames Slice(int start, int end) => new(EntriesPerFrame, Entries[(start * EntriesPerFrame)..(end * EntriesPerFrame)]);

    /// <summary>A row for each column, with the frames along it and zeros to fill the last vector.</summary>
    public Matrix ToDenseTransposed(int dimension)
    {
        var dense = new Matrix(dimension, Panel.PaddedWidth(FrameCount));
        for (int i = 0; i < Entries.Length; i++)
        {
            dense[(int)(Entries[i] & ColumnMask), i / EntriesPerFrame] += ValueOf(Entries[i]);
        }

        return dense;
    }

    /// <summary>The cosines of one frame with all those of another's <see cref="ToDenseTransposed"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CosineSimilarities(int frame, Matrix other, Span<float> result)
    {
        ReadOnlySpan<uint> entries = Entries.AsSpan(frame * EntriesPerFrame, EntriesPerFrame);
        switch (Simd.NativeWidth)
        {
            case VectorWidth.Bits512: CosineSimilarities<Simd512>(entries, other, result[..other.ColumnCount]); break;
            case VectorWidth.Bits256: CosineSimilarities<Simd256>(entries, other, result[..other.ColumnCount]); break;
            default: CosineSimilarities<Simd128>(entries, other, result[..other.ColumnCount]); break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CosineSimilarities<T>(ReadOnlySpan<uint> entries, Matrix other, Span<float> result)
        where T : struct, ISimd<T>
    {
        Span<T> rows = MemoryMarshal.Cast<float, T>(other.Values), sums = MemoryMarshal.Cast<float, T>(result);
        for (int at = 0; at < sums.Length; at += 2)
        {
            T even = default, odd = default;
            foreach (uint entry in entries)
            {
                T value = T.Broadcast(ValueOf(entry));
                ref T second = ref rows[((int)(entry & ColumnMask) * sums.Length) + at + 1];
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
        static uint SizeOf(uint entry) => entry & ~ColumnMask & int.MaxValue;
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
            entry = Pack(ValueOf(entry) / MathF.Sqrt(squares), entry & ColumnMask);
        }
    }

    private static uint Pack(float value, uint column) =>
        ((BitConverter.SingleToUInt32Bits(value) + 0x8000) & ~ColumnMask) | column;

    private static float ValueOf(uint entry) => BitConverter.UInt32BitsToSingle(entry & ~ColumnMask);
}
