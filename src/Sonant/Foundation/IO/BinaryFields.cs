using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Sonant.IO;

/// <summary>
/// Reads and writes the arrays and lists of binary files, each as a 32-bit count followed by the elements. A count is accepted
/// only if the stream has room for that many elements, so a damaged file cannot cause a huge allocation.
/// </summary>
internal static class BinaryFields
{
    /// <summary>Returns the bytes that <paramref name="write"/> writes.</summary>
    public static byte[] Serialize(Action<BinaryWriter> write)
    {
        using var buffer = new MemoryStream();
        using var writer = new BinaryWriter(buffer);
        write(writer);
        return buffer.ToArray();
    }

    public static void WriteArray<T>(this BinaryWriter writer, ReadOnlySpan<T> values)
        where T : unmanaged
    {
        writer.Write(values.Length);
        writer.Write(MemoryMarshal.AsBytes(values));
    }

    public static void WriteList<T>(this BinaryWriter writer, IReadOnlyCollection<T> items, Action<T> write)
    {
        writer.Write(items.Count);
        foreach (T item in items)
        {
            write(item);
        }
    }

    public static T[] ReadArray<T>(this BinaryReader reader)
        where T : unmanaged
    {
        var values = new T[reader.ReadCount(Unsafe.SizeOf<T>())];
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }

    /// <summary>Reads a byte array like <see cref="ReadArray"/>, but without a copy if the stream exposes its memory.</summary>
    public static ReadOnlySpan<byte> ReadByteSpan(this BinaryReader reader)
    {
        if (reader.BaseStream is not MemoryStream stream || !stream.TryGetBuffer(out ArraySegment<byte> bytes))
        {
            return reader.ReadArray<byte>();
        }

        int count = reader.ReadCount(elementBytes: 1);
        int start = (int)stream.Position;
        stream.Position += count;
        return bytes.AsSpan(start, count);
    }

    public static T[] ReadList<T>(this BinaryReader reader, Func<T> read)
    {
        List<T> items = [];
        int count = reader.ReadCount(elementBytes: 1);
        for (int i = 0; i < count; i++)
        {
            items.Add(read());
        }

        return [.. items];
    }

    /// <summary>
    /// Reads a count, and checks that so many elements of at least <paramref name="elementBytes"/> bytes can follow.
    /// </summary>
    public static int ReadCount(this BinaryReader reader, int elementBytes)
    {
        int count = reader.ReadInt32();
        long remainingBytes = reader.BaseStream.Length - reader.BaseStream.Position;
        Require(count >= 0 && (long)count * elementBytes <= remainingBytes, "a count is too large");
        return count;
    }

    /// <summary>Throws <see cref="InvalidDataException"/> unless a condition on the file's contents holds.</summary>
    public static void Require([DoesNotReturnIf(false)] bool condition, string message)
    {
        if (!condition)
        {
            throw new InvalidDataException(message);
        }
    }
}
