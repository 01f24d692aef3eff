using System.Buffers.Binary;
using Sonant.IO;

namespace Sonant.Audio.Codecs;

/// <summary>Reads the chunks of a RIFF, RIFX or RF64 WAVE file up to its samples. The stream may be a pipe.</summary>
internal sealed class WavReader(Stream stream, string source)
{
    private const int PcmTag = 1, FloatTag = 3, ALawTag = 6, MuLawTag = 7, ExtensibleTag = 0xFFFE;

    private bool isBigEndian;
    private long riffSize;
    private long? rf64DataSize;

    /// <summary>Returns null for another kind of RIFF file, or a codec that <see cref="PcmDecoder"/> lacks.</summary>
    public static PcmDecoder? Open(Stream stream, string source) => new WavReader(stream, source).Open();

    private PcmDecoder? Open()
    {
        Span<byte> buffer = stackalloc byte[12];
        stream.ReadHeader(buffer, source);
        isBigEndian = buffer.StartsWith("RIFX"u8);
        riffSize = UInt32(buffer[4..]);
        if (!buffer[8..].StartsWith("WAVE"u8))
        {
            return null;
        }

        (PcmLayout? layout, uint size) = FindData();
        return OpenData(layout, DataSize(size));
    }

    // Some writers leave out the byte that pads a chunk of odd size, and others fill it with a letter, so both are tried.
    private (PcmLayout? Layout, uint Size) FindData()
    {
        long first = stream.CanSeek ? stream.Position : 0;
        try
        {
            return ReadChunks(padsAreZero: false);
        }
        catch (InputException) when (stream.CanSeek)
        {
            stream.Position = first;
            return ReadChunks(padsAreZero: true);
        }
    }

    private (PcmLayout? Layout, uint Size) ReadChunks(bool padsAreZero)
    {
        PcmLayout? layout = null;
        Span<byte> chunk = stackalloc byte[8], buffer = stackalloc byte[40], next = stackalloc byte[1];
        while (true)
        {
            if (stream.CanSeek && stream.Position == stream.Length && stream.Length == riffSize + 8)
            {
                throw AudioProblems.NoSamples(source);
            }

            stream.ReadHeader(chunk, source);
            uint size = UInt32(chunk[4..]);
            if (chunk.StartsWith("data"u8))
            {
                return (layout, size);
            }

            if (!IsChunkName(chunk[..4]))
            {
                throw AudioProblems.Damaged(source, "its WAV header does not lead to any samples");
            }

            Span<byte> body = buffer[..(int)Math.Min(size, buffer.Length)];
            stream.ReadHeader(body, source);
            stream.SkipHeader(size - body.Length, source);
            if (size % 2 == 1 && (!padsAreZero || stream.Peek(next) is [0]))
            {
                stream.SkipHeader(1, source);
            }

            if (chunk.StartsWith("fmt "u8))
            {
                layout = ReadLayout(body);
            }
            else if (chunk.StartsWith("ds64"u8) && body.Length >= 16)
            {
                rf64DataSize = BinaryPrimitives.ReadInt64LittleEndian(body[8..]);
            }
        }
    }

    private PcmDecoder? OpenData(PcmLayout? layout, long? size)
    {
        if (layout is not null)
        {
            return new PcmDecoder(stream, source, "WAV", layout, size / layout.BytesPerFrame);
        }

        // ffmpeg would read what there is without complaint.
        return stream.CanSeek && size > stream.Length - stream.Position
            ? throw AudioProblems.BytesMissing(source, stream.Length - stream.Position, size.Value)
            : null;
    }

    private PcmLayout? ReadLayout(ReadOnlySpan<byte> format)
    {
        if (format.Length < 16)
        {
            throw AudioProblems.Damaged(source, "its WAV format chunk is too short");
        }

        int tag = UInt16(format), channels = UInt16(format[2..]), bytesPerSample = (UInt16(format[14..]) + 7) / 8;
        uint sampleRate = UInt32(format[4..]);
        AudioLimits.CheckHeader(source, sampleRate, channels);
        if (tag == ExtensibleTag && format.Length >= 40)
        {
            // The sub-format is a GUID that begins with the plain tag.
            tag = UInt16(format[24..]);
        }

        PcmEncoding? encoding = tag switch
        {
            PcmTag => bytesPerSample == 1 ? PcmEncoding.Unsigned : PcmEncoding.Signed,
            FloatTag => PcmEncoding.Float,
            ALawTag => PcmEncoding.ALaw,
            MuLawTag => PcmEncoding.MuLaw,
            _ => null,
        };
        PcmLayout? layout = encoding is { } known ? new(known, bytesPerSample, isBigEndian, (int)sampleRate, channels) : null;
        return layout is { IsSupported: true } && layout.BytesPerFrame == UInt16(format[12..]) ? layout : null;
    }

    /// <summary>The bytes of samples, or null if the size is a stand-in from a writer that could not seek.</summary>
    private long? DataSize(uint size)
    {
        if (size == uint.MaxValue && rf64DataSize > 0)
        {
            return rf64DataSize;
        }

        if (size == 0)
        {
            return IsAtChunk() ? 0 : null;
        }

        // Writers choose about 2 GiB or 4 GiB, less a margin or rounded to whole frames.
        bool isStandIn = size is (>= 0x7FFF_0000 and <= 0x8000_0000) or >= 0xFFFF_0000;
        return isStandIn && !(stream.CanSeek && stream.Length == riffSize + 8) ? null : size;
    }

    // Tells a recording that really is empty, with tags after it, from one whose size was never written.
    private bool IsAtChunk() =>
        stream.CanSeek
        && stream.Peek(stackalloc byte[8]) is { Length: 8 } next
        && IsChunkName(next[..4])
        && UInt32(next[4..]) <= stream.Length - stream.Position - 8;

    private static bool IsChunkName(ReadOnlySpan<byte> name) => !name.ContainsAnyExceptInRange((byte)' ', (byte)'~');

    private ushort UInt16(ReadOnlySpan<byte> bytes) =>
        isBigEndian ? BinaryPrimitives.ReadUInt16BigEndian(bytes) : BinaryPrimitives.ReadUInt16LittleEndian(bytes);

    private uint UInt32(ReadOnlySpan<byte> bytes) =>
        isBigEndian ? BinaryPrimitives.ReadUInt32BigEndian(bytes) : BinaryPrimitives.ReadUInt32LittleEndian(bytes);
}
