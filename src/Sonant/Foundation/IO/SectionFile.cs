using System.Buffers.Binary;
using System.IO.Hashing;
using System.Text;

namespace Sonant.IO;

/// <summary>
/// The envelope of Sonant's binary files: signature, version, length, named sections and checksum (docs/model-file.md).
/// </summary>
/// <param name="magic">The six letters of the signature.</param>
/// <param name="noun">What such a file is called in messages.</param>
/// <param name="command">The command that writes one.</param>
internal sealed class SectionFile(string magic, string noun, string command)
{
    public const int Version = 1;
    public const long MaxBytes = 2_000_000_000;

    private const int HeaderLength = 20, ChecksumLength = 4;
    private const string CopyAgainFix = "copy it again, or train it again";

    private readonly byte[] signature = [0x89, .. Encoding.ASCII.GetBytes(magic), (byte)'\n'];

    public static SectionFile Model { get; } = new("SONANT", "model", "train");

    public static SectionFile Classifier { get; } = new("SONCLS", "classifier", "classify");

    public static SectionFile Checkpoint { get; } = new("SONCKP", "checkpoint", "train");

    public static SectionFile SearchIndex { get; } = new("SONIDX", "index", "search");

    public static SectionFile G2PModel { get; } = new("SONG2P", "spelling model", "g2p");

    public static SectionFile FeatureCache { get; } = new("SONFEA", "cache entry", "train");

    public static SectionFile Shard { get; } = new("SONSHD", "shard", "shard");

    /// <exception cref="InputException">The file cannot be opened.</exception>
    public bool HasSignature(string path)
    {
        using Stream stream = InputFile.Open(path);
        return HasSignature(stream);
    }

    public bool HasSignature(Stream stream)
    {
        Span<byte> head = stackalloc byte[signature.Length];
        return head[..stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)].SequenceEqual(signature);
    }

    public void Write(Stream stream, IEnumerable<(string Name, Action<BinaryWriter> Write)> sections)
    {
        using var buffer = new MemoryStream();
        using var writer = new BinaryWriter(buffer);
        writer.Write(signature);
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

    /// <summary>
    /// Checks the whole file and has <paramref name="read"/> take its sections. One that is left over is from a later release.
    /// </summary>
    public T Read<T>(Stream stream, string source, Func<UnreadSections, T> read)
    {
        try
        {
            var sections = new UnreadSections(ReadSections(stream, source));
            T contents = read(sections);
            return sections.Names.FirstOrDefault() is { } name
                ? throw new InputException(
                    source, $"the {noun} has a section '{name}' that this Sonant does not know", "update Sonant")
                : contents;
        }
        catch (Exception error) when (error is InvalidDataException or IOException or FormatException)
        {
            throw new InputException(
                new Problem(source, $"the {noun} is malformed ({error.Message.TrimEnd('.')})", "train it again"), error);
        }
    }

    private Dictionary<string, BinaryReader> ReadSections(Stream stream, string source)
    {
        byte[] bytes = ReadVerifiedBytes(stream, source);
        int version = BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(signature.Length));
        if (version is < 1 or > Version)
        {
            throw new InputException(
                source, $"the {noun} has format version {version}, and this Sonant reads up to {Version}", "update Sonant");
        }

        Dictionary<string, BinaryReader> sections = [];
        using var body = new MemoryStream(bytes, HeaderLength, bytes.Length - HeaderLength - ChecksumLength);
        using var reader = new BinaryReader(body, Encoding.UTF8);
        while (body.Position < body.Length)
        {
            (string name, int length) = (reader.ReadString(), reader.ReadCount(1));
            sections[name] =
                new(new MemoryStream(bytes, HeaderLength + (int)body.Position, length, false, publiclyVisible: true));
            body.Position += length;
        }

        return sections;
    }

    private byte[] ReadVerifiedBytes(Stream stream, string source)
    {
        Span<byte> header = stackalloc byte[HeaderLength];
        header = header[..stream.ReadAtLeast(header, HeaderLength, throwOnEndOfStream: false)];
        if (header.IsEmpty || !(header.StartsWith(signature) || signature.StartsWith(header)))
        {
            throw new InputException(
                source,
                header.IsEmpty ? "the file is empty" : $"this is not a Sonant {noun}",
                $"name a file that 'sonant {command}' wrote");
        }

        long length = header.Length == HeaderLength
            ? BinaryPrimitives.ReadInt64LittleEndian(header[^sizeof(long)..])
            : long.MaxValue;
        if (stream.Length < length)
        {
            string whole = length <= MaxBytes ? $" of {length}" : "";
            throw new InputException(source, $"the {noun} is cut short or damaged ({stream.Length}{whole} bytes)", CopyAgainFix);
        }

        if (stream.Length != length || length is < HeaderLength + ChecksumLength or > MaxBytes)
        {
            throw new InputException(source, $"the {noun} was altered or damaged (its length is wrong)", CopyAgainFix);
        }

        byte[] bytes = GC.AllocateUninitializedArray<byte>((int)length);
        header.CopyTo(bytes);
        var checksum = new Crc32();
        checksum.Append(header);
        for (Span<byte> rest = bytes.AsSpan(HeaderLength..^ChecksumLength), part; !rest.IsEmpty; rest = rest[part.Length..])
        {
            // A part at a time is still in the cache for its checksum.
            stream.ReadExactly(part = rest[..Math.Min(rest.Length, 1 << 18)]);
            checksum.Append(part);
        }

        stream.ReadExactly(bytes.AsSpan(^ChecksumLength));
        return checksum.GetCurrentHashAsUInt32() == BinaryPrimitives.ReadUInt32LittleEndian(bytes.AsSpan(^ChecksumLength))
            ? bytes
            : throw new InputException(source, $"the {noun} was altered or damaged (its checksum is wrong)", CopyAgainFix);
    }
}

/// <summary>The sections of a file that have not been read yet.</summary>
internal sealed class UnreadSections(Dictionary<string, BinaryReader> readers)
{
    public IReadOnlyCollection<string> Names => readers.Keys;

    public BinaryReader Take(string name) => readers.Remove(name, out BinaryReader? reader)
        ? reader
        : throw new InvalidDataException($"it has no section '{name}'");

    public byte[] TakeBytes(string name)
    {
        BinaryReader reader = Take(name);
        return reader.ReadBytes((int)reader.BaseStream.Length);
    }

    /// <summary>The default if there is no such section.</summary>
    public T? TakeOptional<T>(string name, Func<BinaryReader, T> read) => readers.ContainsKey(name) ? read(Take(name)) : default;
}
