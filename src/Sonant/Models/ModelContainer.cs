using System.Buffers.Binary;
using System.IO.Hashing;
using System.Text;
using Sonant.IO;

namespace Sonant.Models;

/// <summary>The envelope of a model file: signature, version, length, named sections and checksum (docs/model-file.md).</summary>
internal static class ModelContainer
{
    public const int Version = 1;
    public const long MostBytes = 2_000_000_000;

    private const int HeaderLength = 20, ChecksumLength = 4;
    private const string CopyAgain = "copy it again, or train it again";

    private static ReadOnlySpan<byte> Signature =>
        [0x89, (byte)'S', (byte)'O', (byte)'N', (byte)'A', (byte)'N', (byte)'T', (byte)'\n'];

    public static bool StartsLikeModel(Stream stream)
    {
        Span<byte> head = stackalloc byte[Signature.Length];
        return head[..stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)].SequenceEqual(Signature);
    }

    public static void Write(Stream stream, IEnumerable<(string Name, Action<BinaryWriter> Write)> sections)
    {
        using var buffer = new MemoryStream();
        using var writer = new BinaryWriter(buffer);
        writer.Write(Signature);
        writer.Write(Version);
        writer.Write(0L);
        foreach ((string name, Action<BinaryWriter> write) in sections)
        {
            writer.Write(name);
            writer.Write(0);
            int start = (int)buffer.Length;
            write(writer);
            BinaryPrimitives.WriteInt32LittleEndian(buffer.GetBuffer().AsSpan(start - sizeof(int)), (int)buffer.Length - start);
        }

        BinaryPrimitives.WriteInt64LittleEndian(
            buffer.GetBuffer().AsSpan(HeaderLength - sizeof(long)), buffer.Length + ChecksumLength);
        writer.Write(Crc32.HashToUInt32(buffer.GetBuffer().AsSpan(0, (int)buffer.Length)));
        buffer.WriteTo(stream);
    }

    /// <summary>Checks the whole file, and returns a reader for each section.</summary>
    public static Dictionary<string, BinaryReader> Read(Stream stream, string source)
    {
        byte[] bytes = ReadChecked(stream, source);
        int version = BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(Signature.Length));
        if (version is < 1 or > Version)
        {
            throw new InputException(
                source, $"the model has format version {version}, and this Sonant reads up to {Version}", "update Sonant");
        }

        Dictionary<string, BinaryReader> sections = [];
        using var body = new MemoryStream(bytes, HeaderLength, bytes.Length - HeaderLength - ChecksumLength);
        using var reader = new BinaryReader(body, Encoding.UTF8);
        while (body.Position < body.Length)
        {
            (string name, int length) = (reader.ReadString(), reader.ReadCount(1));
            sections[name] = new BinaryReader(new MemoryStream(bytes, HeaderLength + (int)body.Position, length));
            body.Position += length;
        }

        return sections;
    }

    private static byte[] ReadChecked(Stream stream, string source)
    {
        Span<byte> header = stackalloc byte[HeaderLength];
        header = header[..stream.ReadAtLeast(header, HeaderLength, throwOnEndOfStream: false)];
        if (header.IsEmpty || !(header.StartsWith(Signature) || Signature.StartsWith(header)))
        {
            throw new InputException(
                source,
                header.IsEmpty ? "the file is empty" : "this is not a Sonant model",
                "name a file that 'sonant train' wrote");
        }

        long length = header.Length == HeaderLength
            ? BinaryPrimitives.ReadInt64LittleEndian(header[^sizeof(long)..])
            : long.MaxValue;
        if (stream.Length < length)
        {
            string whole = length <= MostBytes ? $" of {length}" : "";
            throw new InputException(source, $"the model is cut short or damaged ({stream.Length}{whole} bytes)", CopyAgain);
        }

        if (stream.Length != length || length is < HeaderLength + ChecksumLength or > MostBytes)
        {
            throw new InputException(source, "the model was altered or damaged (its length is wrong)", CopyAgain);
        }

        var bytes = new byte[length];
        header.CopyTo(bytes);
        stream.ReadExactly(bytes.AsSpan(HeaderLength));
        return Crc32.HashToUInt32(
            bytes.AsSpan(..^ChecksumLength)) == BinaryPrimitives.ReadUInt32LittleEndian(bytes.AsSpan(^ChecksumLength))
            ? bytes
            : throw new InputException(source, "the model was altered or damaged (its checksum is wrong)", CopyAgain);
    }
}
