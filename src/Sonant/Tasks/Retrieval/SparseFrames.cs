using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sonant.Numerics;

namespace Sonant.Retrieval;

/// <summary>
/// The compact form in which a search index keeps a posteriorgram or other features. Each frame keeps only its values of largest
/// magnitude, scaled to unit length, so that the dot product of two frames is their cosine.
/// </summary>
/// <remarks>
/// One entry is 32 bits. Its upper 16 bits are the value as a bfloat16, which is the upper half of a float32. Its lower 16 bits
/// are the value's column in the dense frame.
/// </remarks>
/// <param name="EntriesPerFrame">The number of values that each frame keeps.</param>
/// <param name="Entries">The entries of all frames, frame after frame.</param>
internal sealed record SparseFrames(int EntriesPerFrame, uint[] Entries)
{
    private const uint ColumnMask = 0x0000_FFFF;
    private const uint ValueMask = 0xFFFF_0000;

    // The value's bits without its sign. They compare as whole numbers in the same order as the magnitudes do.
    private const uint MagnitudeMask = 0x7FFF_0000;

    // Half of the last place of a bfloat16. Adding it before the lower bits are dropped rounds to the nearest value.
    private const uint RoundingBias = 0x8000;

    // Keeps a frame of zeros from being divided by a length of zero.
    private const float MinSquaredLength = 1e-30f;

    public int FrameCount => Entries.Length / EntriesPerFrame;

    /// <summary>Encodes dense frames, one a row, and stores them as the frames from <paramref name="first"/> on.</summary>
    public void Encode(int first, Matrix frames)
    {
        for (int row = 0; row < frames.RowCount; row++)
        {
            EncodeFrame(frames[row], Entries.AsSpan((first + row) * EntriesPerFrame, EntriesPerFrame));
        }
    }

    /// <summary>
    /// Checks entries that were read from a file. They must make whole frames, with every column below
    /// <paramref name="dimension"/>, and no magnitude above 1.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool IsValidFor(int dimension)
    {
        bool isValid = Entries.Length % EntriesPerFrame == 0;
        foreach (uint entry in Entries)
        {
            isValid &= ((entry & ColumnMask) < dimension) & (Math.Abs(ValueOf(entry)) <= 1);
        }

        return isValid;
    }

    /// <summary>Returns a copy of the frames from <paramref name="start"/> up to <paramref name="end"/>.</summary>
    public SparseFrames Slice(int start, int end) =>
        new(EntriesPerFrame, Entries[(start * EntriesPerFrame)..(end * EntriesPerFrame)]);

    /// <summary>
    /// Returns the frames as a dense matrix with one row for each dimension and one column for each frame. Rows are padded with
    /// zeros to a multiple of <see cref="Panel.Width"/>.
    /// </summary>
    public Matrix ToDenseTransposed(int dimension)
    {
        var dense = new Matrix(dimension, Panel.PaddedWidth(FrameCount));
        for (int i = 0; i < Entries.Length; i++)
        {
            dense[(int)(Entries[i] & ColumnMask), i / EntriesPerFrame] += ValueOf(Entries[i]);
        }

        return dense;
    }

    /// <summary>Computes the cosine between one of these frames and each frame of a query.</summary>
    /// <param name="frame">The index of the frame.</param>
    /// <param name="query">The query's frames, as <see cref="ToDenseTransposed"/> returns them.</param>
    /// <param name="result">Receives one cosine for each column of <paramref name="query"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CosineSimilarities(int frame, Matrix query, Span<float> result)
    {
        ReadOnlySpan<uint> entries = Entries.AsSpan(frame * EntriesPerFrame, EntriesPerFrame);
        switch (Simd.NativeWidth)
        {
            case VectorWidth.Bits512: CosineSimilarities<Simd512>(entries, query, result[..query.ColumnCount]); break;
            case VectorWidth.Bits256: CosineSimilarities<Simd256>(entries, query, result[..query.ColumnCount]); break;
            default: CosineSimilarities<Simd128>(entries, query, result[..query.ColumnCount]); break;
        }
    }

    // Sums the query's rows, each times the frame's value in that dimension, two SIMD vectors at a time.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CosineSimilarities<T>(ReadOnlySpan<uint> entries, Matrix query, Span<float> result)
        where T : struct, ISimd<T>
    {
        Span<T> queryVectors = MemoryMarshal.Cast<float, T>(query.Values);
        Span<T> cosines = MemoryMarshal.Cast<float, T>(result);
        for (int i = 0; i < cosines.Length; i += 2)
        {
            T firstSum = default;
            T secondSum = default;
            foreach (uint entry in entries)
            {
                // Only the second vector of the pair has a bounds check, which covers the first as well.
                T value = T.Broadcast(ValueOf(entry));
                ref T second = ref queryVectors[((int)(entry & ColumnMask) * cosines.Length) + i + 1];
                firstSum.AddProduct(value, Unsafe.Subtract(ref second, 1));
                secondSum.AddProduct(value, second);
            }

            cosines[i] = firstSum;
            cosines[i + 1] = secondSum;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void EncodeFrame(ReadOnlySpan<float> frame, Span<uint> entries)
    {
        // An insertion sort keeps the largest magnitudes, in descending order. Smaller ones drop off the end.
        entries.Clear();
        for (int column = 0; column < frame.Length; column++)
        {
            uint entry = Pack(frame[column], (uint)column);
            for (int i = entries.Length - 1; i >= 0 && (entry & MagnitudeMask) > (entries[i] & MagnitudeMask); i--)
            {
                if (i + 1 < entries.Length)
                {
                    entries[i + 1] = entries[i];
                }

                entries[i] = entry;
            }
        }

        float squaredLength = MinSquaredLength;
        foreach (uint entry in entries)
        {
            squaredLength += ValueOf(entry) * ValueOf(entry);
        }

        float length = MathF.Sqrt(squaredLength);
        foreach (ref uint entry in entries)
        {
            entry = Pack(ValueOf(entry) / length, entry & ColumnMask);
        }
    }

    private static uint Pack(float value, uint column) =>
        ((BitConverter.SingleToUInt32Bits(value) + RoundingBias) & ValueMask) | column;

    private static float ValueOf(uint entry) => BitConverter.UInt32BitsToSingle(entry & ValueMask);
}
