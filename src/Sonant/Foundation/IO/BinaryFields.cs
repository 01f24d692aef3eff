using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Sonant.IO;

/// <summary>Counted arrays in a model file. A count is believed only if that many elements can follow.</summary>
internal static class BinaryFields
{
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

    /// <summary>As <see cref="ReadArray"/> for bytes, with no copy if the stream shows its memory.</summary>
    public static ReadOnlySpan<byte> ReadByteSpan(this BinaryReader reader)
    {
        if (reader.BaseStream is not MemoryStream stream || !stream.TryGetBuffer(out ArraySegment<byte> bytes))
        {
            return reader.ReadArray<byte>();
        }

        int count = reader.ReadCount(1);
        return bytes.AsSpan((int)(stream.Position += count) - count, count);
    }

    public static T[] ReadList<T>(this BinaryReader reader, Func<T> read)
    {
        List<T> items = [];
        for (int count = reader.ReadCount(1); count > 0; count--)
        {
            items.Add(read());
        }

        return [.. items];
    }

    public static int ReadCount(this BinaryReader reader, int elementBytes)
    {
        int count = reader.ReadInt32();
        Require(
            count >= 0 && (long)count * elementBytes <= reader.BaseStream.Length - reader.BaseStream.Position,
            "a count is too large");
        return count;
    }

    public static void Require([DoesNotReturnIf(false)] bool condition, string message)
    {
        if (!condition)
        {
            throw new InvalidDataException(message);
        }
    }
}
