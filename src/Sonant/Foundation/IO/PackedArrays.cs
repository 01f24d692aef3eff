using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using Sonant.Numerics;
using static Sonant.IO.BinaryFields;

namespace Sonant.IO;

/// <summary>
/// Reads and writes compact arrays of integers, floats and symbols in a model file. Each array is one block: a 32-bit length in
/// bytes, then the bytes. Reading a malformed block throws <see cref="InvalidDataException"/> or
/// <see cref="EndOfStreamException"/>, and allocates memory only for bytes that are really there.
/// </summary>
internal static class PackedArrays
{
    // Each byte of a variable-length integer holds seven bits of the value, and a flag that says whether more bytes follow.
    private const int BitsPerByte = 7, ValueMask = 0x7F, ContinuationFlag = 0x80;

    // After four bytes (28 bits), a non-negative int has only three bits left for its fifth.
    private const int MaxFullBytes = 4, MaxFifthByte = 7;

    /// <summary>Writes non-negative integers in variable-length form: seven bits to a byte, the lowest bits first.</summary>
    public static void WriteIntegers(this BinaryWriter writer, IEnumerable<int> values)
    {
        using var block = new MemoryStream();
        using var packer = new BinaryWriter(block);
        foreach (int value in values)
        {
            packer.Write7BitEncodedInt(value);
        }

        writer.WriteArray<byte>(block.ToArray());
    }

    /// <summary>Reads a block that <see cref="WriteIntegers"/> wrote.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] ReadIntegers(this BinaryReader reader)
    {
        ReadOnlySpan<byte> block = reader.ReadByteSpan();

        // Each integer ends with the only one of its bytes that lacks the continuation flag.
        int count = 0;
        foreach (byte packed in block)
        {
            count += 1 - (packed >> BitsPerByte);
        }

        int[] values = GC.AllocateUninitializedArray<int>(count);
        foreach (ref int value in values.AsSpan())
        {
            value = TakeInteger(ref block);
        }

        Require(block.IsEmpty, "a number is cut short");
        return values;
    }

    /// <summary>Decodes the first integer of a block from <see cref="WriteIntegers"/>, and advances the block past it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int TakeInteger(scoped ref ReadOnlySpan<byte> block)
    {
        int value = 0;
        for (int i = 0; i < block.Length; i++)
        {
            byte packed = block[i];
            if (i >= MaxFullBytes && packed > MaxFifthByte)
            {
                break;
            }

            value |= (packed & ValueMask) << (BitsPerByte * i);
            if (packed < ContinuationFlag)
            {
                block = block[(i + 1)..];
                return value;
            }
        }

        throw new InvalidDataException("a number is cut short or too large");
    }

    public static void WriteSingles(this BinaryWriter writer, ReadOnlySpan<float> values) =>
        writer.WriteArray(MemoryMarshal.AsBytes(values));

    /// <summary>Reads a block of floats, all of which must be finite. The result may share the reader's memory.</summary>
    public static ReadOnlySpan<float> ReadSingles(this BinaryReader reader)
    {
        ReadOnlySpan<byte> block = reader.ReadByteSpan();
        Require(block.Length % sizeof(float) == 0, "a number is cut short");
        Require(RangeCheck.AreWithin(MemoryMarshal.Cast<byte, float>(block), float.MaxValue), "a number is not finite");
        return MemoryMarshal.Cast<byte, float>(block);
    }

    /// <summary>Writes words or phones in UTF-8, separated by line feeds.</summary>
    public static void WriteSymbols(this BinaryWriter writer, string[] symbols) =>
        writer.WriteArray<byte>(Encoding.UTF8.GetBytes(string.Join('\n', symbols)));

    public static string[] ReadSymbols(this BinaryReader reader)
    {
        ReadOnlySpan<byte> block = reader.ReadByteSpan();
        Require(System.Text.Unicode.Utf8.IsValid(block), "text is not UTF-8");
        string[] symbols = block.Length == 0 ? [] : Encoding.UTF8.GetString(block).Split('\n');
        Require(!block.ContainsAny(" \t\r\0"u8) && !symbols.Contains(""), "a word or phone is empty or holds a space");
        return symbols;
    }

    /// <summary>
    /// Converts the lengths of consecutive runs to their start offsets, followed by <paramref name="total"/>. Each length must be
    /// at least <paramref name="minLength"/>, and the lengths must add up to the total.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] OffsetsFromLengths(int[] lengths, int minLength, int total)
    {
        int[] starts = new int[lengths.Length + 1];
        for (int i = 0; i < lengths.Length; i++)
        {
            Require(lengths[i] >= minLength && lengths[i] <= total - starts[i], "a length is out of range");
            starts[i + 1] = starts[i] + lengths[i];
        }

        Require(starts[^1] == total, "the lengths do not add up");
        return starts;
    }

    /// <summary>The inverse of <see cref="OffsetsFromLengths"/>.</summary>
    public static IEnumerable<int> LengthsFromOffsets(int[] offsets) => offsets.Zip(offsets.Skip(1), (start, end) => end - start);
}
