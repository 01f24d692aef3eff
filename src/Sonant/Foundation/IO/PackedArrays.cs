using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using Sonant.Numerics;
using static Sonant.IO.BinaryFields;

namespace Sonant.IO;

/// <summary>
/// Arrays in a model file. Each is a block: a 32-bit length in bytes, then the bytes. Reading throws
/// <see cref="InvalidDataException"/> or <see cref="EndOfStreamException"/>, and takes memory only for bytes that are there.
/// </summary>
internal static class PackedArrays
{
    /// <summary>Numbers from 0 up, seven bits to a byte, lowest first; a set high bit says that more follow.</summary>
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] ReadIntegers(this BinaryReader reader)
    {
        ReadOnlySpan<byte> block = reader.ReadByteSpan();
        int count = 0;
        foreach (byte part in block)
        {
            count += 1 - (part >> 7);
        }

        int[] values = GC.AllocateUninitializedArray<int>(count);
        foreach (ref int value in values.AsSpan())
        {
            value = TakeInteger(ref block);
        }

        Require(block.IsEmpty, "a number is cut short");
        return values;
    }

    /// <summary>The next of the numbers in a block that <see cref="WriteIntegers"/> wrote.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int TakeInteger(scoped ref ReadOnlySpan<byte> block)
    {
        for (int value = 0, length = 0; length < block.Length && (length < 4 || block[length] < 8); length++)
        {
            value |= (block[length] & 0x7F) << (7 * length);
            if (block[length] < 0x80)
            {
                block = block[(length + 1)..];
                return value;
            }
        }

        throw new InvalidDataException("a number is cut short or too large");
    }

    public static void WriteSingles(this BinaryWriter writer, ReadOnlySpan<float> values) =>
        writer.WriteArray(MemoryMarshal.AsBytes(values));

    public static ReadOnlySpan<float> ReadSingles(this BinaryReader reader)
    {
        ReadOnlySpan<byte> block = reader.ReadByteSpan();
        Require(block.Length % sizeof(float) == 0, "a number is cut short");
        Require(RangeCheck.AreWithin(MemoryMarshal.Cast<byte, float>(block), float.MaxValue), "a number is not finite");
        return MemoryMarshal.Cast<byte, float>(block);
    }

    /// <summary>Words or phones in UTF-8, with line feeds between them.</summary>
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

    /// <summary>Turns the lengths of consecutive runs into their starts, followed by <paramref name="total"/>.</summary>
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
