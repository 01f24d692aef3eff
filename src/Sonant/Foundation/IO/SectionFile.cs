using System.Buffers.Binary;
using System.IO.Hashing;
using System.Text;

namespace Sonant.IO;

/// <summary>
/// The container format of Sonant's binary files. A file has a header (an 8-byte signature, a 32-bit version and the file's
/// 64-bit length), then named sections, and last a CRC-32 of all that precedes it. A section is a name, a 32-bit length and that
/// many bytes. Each instance of this class stands for one kind of file.
/// </summary>
/// <param name="magic">The six letters of the signature.</param>
/// <param name="noun">What such a file is called in messages.</param>
/// <param name="command">The command that writes one.</param>
internal sealed class SectionFile(string magic, string noun, string command)
{
    public const int Version = 1;
    public const long MaxBytes = 2_000_000_000;

    private const int HeaderLength = 20, ChecksumLength = 4;
    private const int FileLengthOffset = HeaderLength - sizeof(long);
    private const string CopyAgainFix = "copy it again, or train it again";

    // A file is read in chunks of this size, so that each is still in the processor's cache when its checksum is computed.
    private const int ChunkBytes = 1 << 18;

    private readonly byte[] signature = [0x89, .. Encoding.ASCII.GetBytes(magic), (byte)'\n'];

    public static SectionFile Model { get; } = new("SONANT", "model", "train");

    public static SectionFile Classifier { get; } = new("SONCLS", "classifier", "classify");

    public static SectionFile Checkpoint { get; } = new("SONCKP", "checkpoint", "train");

    public static SectionFile SearchIndex { get; } = new("SONIDX", "index", "search");

    public static SectionFile G2PModel { get; } = new("SONG2P", "spelling model", "g2p");

    public static SectionFile FeatureCache { get; } = new("SONFEA", "cache entry", "train");

    public static SectionFile Shard { get; } = new("SONSHD", "shard", "shard");

    /// <summary>Returns true if the file begins with the signature of this kind of file.</summary>
    /// <exception cref="InputException">The file cannot be opened.</exception>
    public bool HasSignature(string path)
    {
        using Stream stream = InputFile.Open(path);
        return HasSignature(stream);
    }

    /// <summary>Reads the stream's next bytes, and returns true if they are the signature of this kind of file.</summary>
    public bool HasSignature(Stream stream)
    {
        Span<byte> head = stackalloc byte[signature.Length];
        int count = stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        return head[..count].SequenceEqual(signature);
    }

    /// <summary>Writes a whole file with these sections, in order. The stream need not be seekable.</summary>
    public void Write(Stream stream, IEnumerable<(string Name, Action<BinaryWriter> Write)> sections)
    {
        // Each length is first written as 0, and is filled in once it is known.
        using var buffer = new MemoryStream();
        using var writer = new BinaryWriter(buffer);
        writer.Write(signature);
        writer.Write(Version);
        writer.Write(0L);
        foreach ((string name, Action<BinaryWriter> write) in sections)
        {
            writer.Write(name);
            writer.Write(0);
            int sectionStart = (int)buffer.Length;
            write(writer);
            int sectionLength = (int)buffer.Length - sectionStart;
            BinaryPrimitives.WriteInt32LittleEndian(buffer.GetBuffer().AsSpan(sectionStart - sizeof(int)), sectionLength);
        }

        BinaryPrimitives.WriteInt64LittleEndian(buffer.GetBuffer().AsSpan(FileLengthOffset), buffer.Length + ChecksumLength);
        writer.Write(Crc32.HashToUInt32(buffer.GetBuffer().AsSpan(0, (int)buffer.Length)));
        buffer.WriteTo(stream);
    }

    /// <summary>
    /// Verifies the whole file, and lets <paramref name="read"/> take its sections. A section that is left unread must come from
    /// a later release, so the file is then refused. Messages call the file <paramref name="source"/>.
    /// </summary>
    public T Read<T>(Stream stream, string source, Func<UnreadSections, T> read)
    {
        try
        {
            var sections = new UnreadSections(ReadSections(stream, source));
            T contents = read(sections);
            if (sections.Names.FirstOrDefault() is { } unknownName)
            {
                throw new InputException(
                    source, $"the {noun} has a section '{unknownName}' that this Sonant does not know", "update Sonant");
            }

            return contents;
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
            string name = reader.ReadString();
            int length = reader.ReadCount(elementBytes: 1);
            int start = HeaderLength + (int)body.Position;
            sections[name] = new BinaryReader(new MemoryStream(bytes, start, length, writable: false, publiclyVisible: true));
            body.Position += length;
        }

        return sections;
    }

    // Returns the whole file, after checking its signature, its length and its checksum.
    private byte[] ReadVerifiedBytes(Stream stream, string source)
    {
        Span<byte> header = stackalloc byte[HeaderLength];
        header = header[..stream.ReadAtLeast(header, HeaderLength, throwOnEndOfStream: false)];
        VerifySignature(header, source);
        int length = VerifyLength(header, stream.Length, source);

        byte[] bytes = GC.AllocateUninitializedArray<byte>(length);
        header.CopyTo(bytes);
        var checksum = new Crc32();
        checksum.Append(header);
        Span<byte> unfilled = bytes.AsSpan(HeaderLength..^ChecksumLength);
        while (!unfilled.IsEmpty)
        {
            Span<byte> chunk = unfilled[..Math.Min(unfilled.Length, ChunkBytes)];
            stream.ReadExactly(chunk);
            checksum.Append(chunk);
            unfilled = unfilled[chunk.Length..];
        }

        Span<byte> storedChecksum = bytes.AsSpan(^ChecksumLength);
        stream.ReadExactly(storedChecksum);
        if (checksum.GetCurrentHashAsUInt32() != BinaryPrimitives.ReadUInt32LittleEndian(storedChecksum))
        {
            throw new InputException(source, $"the {noun} was altered or damaged (its checksum is wrong)", CopyAgainFix);
        }

        return bytes;
    }

    // A file that ends inside a correct signature passes, so that VerifyLength reports it as cut short.
    private void VerifySignature(ReadOnlySpan<byte> header, string source)
    {
        if (header.IsEmpty || !(header.StartsWith(signature) || signature.StartsWith(header)))
        {
            string cause = header.IsEmpty ? "the file is empty" : $"this is not a Sonant {noun}";
            throw new InputException(source, cause, $"name a file that 'sonant {command}' wrote");
        }
    }

    // Returns the file's length in bytes, after checking it against the length that the header declares.
    private int VerifyLength(ReadOnlySpan<byte> header, long actualLength, string source)
    {
        long declaredLength = header.Length == HeaderLength
            ? BinaryPrimitives.ReadInt64LittleEndian(header[FileLengthOffset..])
            : long.MaxValue;
        if (actualLength < declaredLength)
        {
            string size = declaredLength <= MaxBytes ? $"{actualLength} of {declaredLength}" : $"{actualLength}";
            throw new InputException(source, $"the {noun} is cut short or damaged ({size} bytes)", CopyAgainFix);
        }

        if (actualLength != declaredLength || declaredLength is < HeaderLength + ChecksumLength or > MaxBytes)
        {
            throw new InputException(source, $"the {noun} was altered or damaged (its length is wrong)", CopyAgainFix);
        }

        return (int)declaredLength;
    }
}
