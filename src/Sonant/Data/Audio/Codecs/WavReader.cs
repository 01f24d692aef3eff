using System.Buffers.Binary;
using Sonant.IO;

namespace Sonant.Audio.Codecs;

/// <summary>
/// Opens WAV files (RIFF, big-endian RIFX, or RF64) by reading their chunks up to the samples. The stream may be a pipe.
/// </summary>
internal sealed class WavReader(Stream stream, string source)
{
    // A file begins with "RIFF", a size and "WAVE". Each chunk after that begins with a four-letter name and a size.
    private const int FileHeaderSize = 12, ChunkHeaderSize = 8, NameSize = 4;

    // The sizes of the plain and the extensible format chunk, and the offsets of their fields, in bytes.
    private const int PlainFormatSize = 16, ExtensibleFormatSize = 40;
    private const int ChannelsOffset = 2, SampleRateOffset = 4, BlockAlignOffset = 12, BitDepthOffset = 14, SubFormatOffset = 24;

    // The format tags, which say how samples are encoded.
    private const int PcmTag = 1, FloatTag = 3, ALawTag = 6, MuLawTag = 7, ExtensibleTag = 0xFFFE;

    // The offset of the 64-bit size of the samples in the ds64 chunk of an RF64 file.
    private const int Rf64DataSizeOffset = 8;

    private bool isBigEndian;
    private long riffSize;
    private long? rf64DataSize;

    // True if the file has exactly the length that its RIFF header declares.
    private bool HasDeclaredLength => stream.CanSeek && stream.Length == riffSize + ChunkHeaderSize;

    /// <summary>
    /// Reads the header, and returns a decoder. Returns null for a RIFF file that is not WAVE, and for an encoding that
    /// <see cref="PcmDecoder"/> does not support.
    /// </summary>
    public static PcmDecoder? Open(Stream stream, string source) => new WavReader(stream, source).Open();

    private static bool IsChunkName(ReadOnlySpan<byte> name) => !name.ContainsAnyExceptInRange((byte)' ', (byte)'~');

    private PcmDecoder? Open()
    {
        Span<byte> fileHeader = stackalloc byte[FileHeaderSize];
        stream.ReadHeader(fileHeader, source);
        isBigEndian = fileHeader.StartsWith("RIFX"u8);
        riffSize = ReadUInt32(fileHeader[NameSize..]);
        if (!fileHeader.EndsWith("WAVE"u8))
        {
            return null;
        }

        (PcmLayout? layout, uint declaredSize) = FindDataChunk();
        long? dataSize = ResolveDataSize(declaredSize);
        if (layout is not null)
        {
            return new PcmDecoder(stream, source, "WAV", layout, dataSize / layout.BytesPerFrame);
        }

        // The file is left to ffmpeg, which would read a truncated one without complaint. So its length is checked here.
        if (stream.CanSeek && dataSize > stream.Length - stream.Position)
        {
            throw AudioProblems.BytesMissing(source, stream.Length - stream.Position, dataSize.Value);
        }

        return null;
    }

    // A chunk of odd size should be followed by a zero byte of padding. Some writers put a letter there, and others leave the
    // byte out. So the chunks are first read as if the byte were always there, and if that fails, as if only a zero were padding.
    private (PcmLayout? Layout, uint DataSize) FindDataChunk()
    {
        long firstChunkPosition = stream.CanSeek ? stream.Position : 0;
        try
        {
            return ReadChunksUntilData(onlyZeroIsPadding: false);
        }
        catch (InputException) when (stream.CanSeek)
        {
            stream.Position = firstChunkPosition;
            return ReadChunksUntilData(onlyZeroIsPadding: true);
        }
    }

    // Leaves the stream at the first sample. The layout is null if no format chunk gave a supported one.
    private (PcmLayout? Layout, uint DataSize) ReadChunksUntilData(bool onlyZeroIsPadding)
    {
        PcmLayout? layout = null;
        Span<byte> chunkHeader = stackalloc byte[ChunkHeaderSize];
        Span<byte> bodyBuffer = stackalloc byte[ExtensibleFormatSize];
        while (true)
        {
            if (HasDeclaredLength && stream.Position == stream.Length)
            {
                throw AudioProblems.NoSamples(source);
            }

            stream.ReadHeader(chunkHeader, source);
            uint size = ReadUInt32(chunkHeader[NameSize..]);
            if (chunkHeader.StartsWith("data"u8))
            {
                return (layout, size);
            }

            if (!IsChunkName(chunkHeader[..NameSize]))
            {
                throw AudioProblems.Damaged(source, "its WAV header does not lead to any samples");
            }

            // Only the start of a chunk's body is ever needed.
            Span<byte> body = bodyBuffer[..(int)Math.Min(size, bodyBuffer.Length)];
            stream.ReadHeader(body, source);
            stream.SkipHeader(size - body.Length, source);
            if (size % 2 == 1 && (!onlyZeroIsPadding || IsAtZeroByte()))
            {
                stream.SkipHeader(1, source);
            }

            if (chunkHeader.StartsWith("fmt "u8))
            {
                layout = ParseFormatChunk(body);
            }
            else if (chunkHeader.StartsWith("ds64"u8) && body.Length >= Rf64DataSizeOffset + sizeof(long))
            {
                rf64DataSize = BinaryPrimitives.ReadInt64LittleEndian(body[Rf64DataSizeOffset..]);
            }
        }
    }

    // Returns null for a layout that PcmDecoder does not support.
    private PcmLayout? ParseFormatChunk(ReadOnlySpan<byte> format)
    {
        if (format.Length < PlainFormatSize)
        {
            throw AudioProblems.Damaged(source, "its WAV format chunk is too short");
        }

        int tag = ReadUInt16(format);
        int channels = ReadUInt16(format[ChannelsOffset..]);
        uint sampleRate = ReadUInt32(format[SampleRateOffset..]);
        int bytesPerFrame = ReadUInt16(format[BlockAlignOffset..]);
        int bytesPerSample = (ReadUInt16(format[BitDepthOffset..]) + 7) / 8;
        AudioLimits.CheckHeader(source, sampleRate, channels);
        if (tag == ExtensibleTag && format.Length >= ExtensibleFormatSize)
        {
            // The sub-format is a GUID that begins with the plain tag.
            tag = ReadUInt16(format[SubFormatOffset..]);
        }

        PcmEncoding? encoding = tag switch
        {
            PcmTag => bytesPerSample == 1 ? PcmEncoding.Unsigned : PcmEncoding.Signed,
            FloatTag => PcmEncoding.Float,
            ALawTag => PcmEncoding.ALaw,
            MuLawTag => PcmEncoding.MuLaw,
            _ => null,
        };
        if (encoding is null)
        {
            return null;
        }

        var layout = new PcmLayout(encoding.Value, bytesPerSample, isBigEndian, (int)sampleRate, channels);
        return layout.IsSupported && layout.BytesPerFrame == bytesPerFrame ? layout : null;
    }

    // Returns the size of the samples in bytes. Returns null if the declared size is only a placeholder, from a writer that
    // could not seek back to fill it in; the samples then run to the end of the file.
    private long? ResolveDataSize(uint declaredSize)
    {
        if (declaredSize == uint.MaxValue && rf64DataSize > 0)
        {
            return rf64DataSize;
        }

        // If another chunk (such as tags) follows at once, the recording really is empty.
        if (declaredSize == 0)
        {
            return IsAtChunk() ? 0 : null;
        }

        // Other placeholders are about 2 GiB or 4 GiB, less a margin or rounded to whole frames.
        bool looksLikePlaceholder = declaredSize is (>= 0x7FFF_0000 and <= 0x8000_0000) or >= 0xFFFF_0000;
        return looksLikePlaceholder && !HasDeclaredLength ? null : declaredSize;
    }

    // Returns true if the next bytes look like the header of a chunk that fits in the rest of the file.
    private bool IsAtChunk()
    {
        if (!stream.CanSeek)
        {
            return false;
        }

        Span<byte> header = stream.Peek(stackalloc byte[ChunkHeaderSize]);
        long maxBodySize = stream.Length - stream.Position - ChunkHeaderSize;
        return header.Length == ChunkHeaderSize
            && IsChunkName(header[..NameSize])
            && ReadUInt32(header[NameSize..]) <= maxBodySize;
    }

    private bool IsAtZeroByte() => stream.Peek(stackalloc byte[1]) is [0];

    private ushort ReadUInt16(ReadOnlySpan<byte> bytes) =>
        isBigEndian ? BinaryPrimitives.ReadUInt16BigEndian(bytes) : BinaryPrimitives.ReadUInt16LittleEndian(bytes);

    private uint ReadUInt32(ReadOnlySpan<byte> bytes) =>
        isBigEndian ? BinaryPrimitives.ReadUInt32BigEndian(bytes) : BinaryPrimitives.ReadUInt32LittleEndian(bytes);
}
