using System.Buffers.Binary;
using System.IO.Hashing;

namespace Sonant.Tests.Support;

/// <summary>The envelope of Sonant's binary files (docs/reference/model-file.md).</summary>
internal static class Envelope
{
    public const int LengthOffset = 12, HeaderLength = 20;

    /// <summary>Gives altered bytes a good checksum, so that a reader gets as far as their contents.</summary>
    public static byte[] Resealed(byte[] bytes)
    {
        BinaryPrimitives.WriteUInt32LittleEndian(bytes.AsSpan(^4), Crc32.HashToUInt32(bytes.AsSpan(..^4)));
        return bytes;
    }

    public static OrderedDictionary<string, byte[]> Sections(byte[] file)
    {
        using var reader = new BinaryReader(new MemoryStream(file[HeaderLength..^4]));
        OrderedDictionary<string, byte[]> sections = [];
        while (reader.BaseStream.Position < reader.BaseStream.Length)
        {
            sections.Add(reader.ReadString(), reader.ReadBytes(reader.ReadInt32()));
        }

        return sections;
    }

    /// <summary>The file with one section changed, or left out for null, and with its lengths and checksum made good.</summary>
    public static byte[] With(byte[] file, string section, Func<byte[], byte[]?> change)
    {
        using var body = new MemoryStream();
        using var writer = new BinaryWriter(body);
        foreach ((string name, byte[] before) in Sections(file))
        {
            if ((name == section ? change(before) : before) is { } contents)
            {
                writer.Write(name);
                writer.Write(contents.Length);
                writer.Write(contents);
            }
        }

        return Around(file, body.ToArray());
    }

    /// <summary>The signature and version of <paramref name="file"/> on another body, with a good length and checksum.</summary>
    public static byte[] Around(byte[] file, byte[] body)
    {
        byte[] bytes = [.. file.AsSpan(0, HeaderLength), .. body, 0, 0, 0, 0];
        BinaryPrimitives.WriteInt64LittleEndian(bytes.AsSpan(LengthOffset), bytes.Length);
        return Resealed(bytes);
    }
}
