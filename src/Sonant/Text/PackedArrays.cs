using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using Sonant.IO;
using Sonant.Numerics;
using static Sonant.IO.BinaryFields;

namespace Sonant.Text;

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

        writer.WriteBlock(block.ToArray());
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] ReadIntegers(this BinaryReader reader)
    {
        byte[] block = reader.ReadBlock();
        int[] values = new int[block.Length];
        int count = 0, shift = 0;
        foreach (byte part in block)
        {
            Require(shift < 28 || part < 8, "a number is too large");
            values[count] |= (part & 0x7F) << shift;
            (count, shift) = part < 0x80 ? (count + 1, 0) : (count, shift + 7);
        }

        Require(shift == 0, "a number is cut short");
        Array.Resize(ref values, count);
        return values;
    }

    public static void WriteSingles(this BinaryWriter writer, IReadOnlyCollection<float> values)
    {
        writer.Write(values.Count * sizeof(float));
        foreach (float value in values)
        {
            writer.Write(value);
        }
    }

    public static float[] ReadSingles(this BinaryReader reader)
    {
        int bytes = reader.ReadCount(1);
        Require(bytes % sizeof(float) == 0, "a number is cut short");
        float[] values = GC.AllocateUninitializedArray<float>(bytes / sizeof(float));
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        Require(Bounds.AreWithin(values, float.MaxValue), "a number is not finite");
        return values;
    }

    /// <summary>Words or phones in UTF-8, with line feeds between them.</summary>
    public static void WriteSymbols(this BinaryWriter writer, string[] symbols) =>
        writer.WriteBlock(Encoding.UTF8.GetBytes(string.Join('\n', symbols)));

    public static string[] ReadSymbols(this BinaryReader reader)
    {
        byte[] block = reader.ReadBlock();
        Require(System.Text.Unicode.Utf8.IsValid(block), "text is not UTF-8");
        string[] symbols = block.Length == 0 ? [] : Encoding.UTF8.GetString(block).Split('\n');
        Require(!block.AsSpan().ContainsAny(" \t\r\0"u8) && !symbols.Contains(""), "a word or phone is empty or holds a space");
        return symbols;
    }

    /// <summary>Turns the lengths of consecutive runs into their starts, followed by <paramref name="total"/>.</summary>
    public static int[] Starts(int[] lengths, int shortest, int total)
    {
        int[] starts = new int[lengths.Length + 1];
        for (int i = 0; i < lengths.Length; i++)
        {
            Require(lengths[i] >= shortest && lengths[i] <= total - starts[i], "a length is out of range");
            starts[i + 1] = starts[i] + lengths[i];
        }

        Require(starts[^1] == total, "the lengths do not add up");
        return starts;
    }

    /// <summary>The inverse of <see cref="Starts"/>.</summary>
    public static IEnumerable<int> Lengths(int[] starts) => starts.Zip(starts.Skip(1), (start, end) => end - start);

    private static void WriteBlock(this BinaryWriter writer, byte[] block)
    {
        writer.Write(block.Length);
        writer.Write(block);
    }

    private static byte[] ReadBlock(this BinaryReader reader) => reader.ReadArray<byte>();
}
