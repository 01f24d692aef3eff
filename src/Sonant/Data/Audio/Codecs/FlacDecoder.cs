using System.Buffers.Binary;
using System.Numerics;
using Sonant.IO;

namespace Sonant.Audio.Codecs;

/// <summary>Decodes FLAC (RFC 9639), checking both checksums and the number of every frame.</summary>
internal sealed class FlacDecoder : IAudioDecoder
{
    private const int StreamInfoSize = 34, LastBlockFlag = 0x80;

    // The channel codes of stereo frames that store a difference. Lower codes count independent channels.
    private const int LeftSide = 8, SideRight = 9, MidSide = 10;

    private readonly string source;
    private readonly FlacBitReader bits;
    private readonly int bitDepth;
    private long[] planes = [];
    private float[] interleaved = [];
    private long decodedCount;
    private (long Number, int Length)? previousFrame;

    public FlacDecoder(Stream stream, string source)
    {
        // The signature, a block's header, and the stream information, which is always the first block.
        Span<byte> head = stackalloc byte[8 + StreamInfoSize];
        stream.ReadHeader(head, source);
        if (head[4..8] is not [0 or LastBlockFlag, 0, 0, StreamInfoSize])
        {
            throw AudioProblems.Damaged(source, "its FLAC header has no stream information");
        }

        ulong fields = BinaryPrimitives.ReadUInt64BigEndian(head[18..]);
        (SampleRate, Channels, bitDepth) = ((int)(fields >> 44), (int)((fields >> 41) & 7) + 1, (int)((fields >> 36) & 31) + 1);
        Length = (long)(fields & 0xF_FFFF_FFFF) is > 0 and long total ? total : null;
        AudioLimits.CheckHeader(source, SampleRate, Channels);

        for (Span<byte> block = head[4..8]; block[0] < LastBlockFlag;)
        {
            stream.ReadHeader(block, source);
            stream.SkipHeader(BinaryPrimitives.ReadInt32BigEndian(block) & 0xFF_FFFF, source);
        }

        (this.source, bits) = (source, new FlacBitReader(stream));
    }

    public string Format => "FLAC";

    public int SampleRate { get; }

    public int Channels { get; }

    public long? Length { get; }

    public bool IsLengthVerified => false;

    private static ReadOnlySpan<int> SampleRates => [0, 88200, 176400, 192000, 8000, 16000, 22050, 24000, 32000, 44100, 48000, 96000];

    private static ReadOnlySpan<byte> BitDepths => [0, 8, 12, 0, 16, 20, 24, 32];

    public ReadOnlySpan<float> Read()
    {
        try
        {
            return IsAtEnd() ? [] : ReadFrame();
        }
        catch (EndOfStreamException)
        {
            throw decodedCount < Length
                ? AudioProblems.Truncated(source, decodedCount, Length.Value, SampleRate)
                : AudioProblems.Truncated(source, decodedCount, SampleRate, "ends inside a FLAC frame");
        }
        catch (InvalidDataException)
        {
            throw DamagedFrame("is malformed");
        }
    }

    public void Dispose()
    {
    }

    private bool IsAtEnd()
    {
        ReadOnlySpan<byte> next = bits.StartFrame();
        if (next.SequenceEqual("fLaC"u8))
        {
            throw AudioProblems.Concatenated(source);
        }

        // Anything may follow the declared samples, such as a tag. With none declared, only a known tag may.
        return Length is null
            ? next.IsEmpty || next.StartsWith("TAG"u8) || next.StartsWith("ID3"u8) || next.StartsWith("APET"u8)
            : decodedCount >= Length && next is not [0xFF, 0xF8 or 0xF9, ..];
    }

    private ReadOnlySpan<float> ReadFrame()
    {
        (int length, int channelCode) = ReadFrameHeader();
        if (interleaved.Length < length * Channels)
        {
            planes = new long[length * Channels];
            interleaved = new float[length * Channels];
        }

        for (int channel = 0; channel < Channels; channel++)
        {
            bool isSide = (channelCode, channel) is (LeftSide or MidSide, 1) or (SideRight, 0);
            FlacSubframe.Read(bits, isSide ? bitDepth + 1 : bitDepth, planes.AsSpan(channel * length, length));
        }

        bits.AlignToByte();
        VerifyCrc(Crc.FlacFrame, 16);
        if (channelCode >= LeftSide)
        {
            RestoreStereo(channelCode, planes.AsSpan(0, length), planes.AsSpan(length, length));
        }

        decodedCount += length;
        return Interleave(length);
    }

    private (int Length, int ChannelCode) ReadFrameHeader()
    {
        if (bits.Read(16) is not (0xFFF8 or 0xFFF9))
        {
            throw new InvalidDataException();
        }

        int lengthCode = bits.Read(4), rateCode = bits.Read(4), channelCode = bits.Read(4), depthCode = bits.Read(4) >> 1;
        long number = ReadCodedNumber();
        int length = lengthCode switch
        {
            0 => throw new InvalidDataException(),
            1 => 192,
            <= 5 => 144 << lengthCode,
            6 => bits.Read(8) + 1,
            7 => bits.Read(16) + 1,
            _ => 1 << lengthCode,
        };
        int rate = rateCode switch
        {
            0 => SampleRate,
            12 => bits.Read(8) * 1000,
            13 => bits.Read(16),
            14 => bits.Read(16) * 10,
            15 => throw new InvalidDataException(),
            _ => SampleRates[rateCode],
        };
        VerifyCrc(Crc.FlacHeader, 8);

        int channels = channelCode switch { < LeftSide => channelCode + 1, <= MidSide => 2, _ => 0 };
        if (rate != SampleRate || channels != Channels || (depthCode != 0 && BitDepths[depthCode] != bitDepth))
        {
            throw DamagedFrame("disagrees with the header on the rate, the channels or the bit depth");
        }

        // The number counts frames, or samples if the frames vary in length.
        if (previousFrame is { } last && number != last.Number + 1 && number != last.Number + last.Length)
        {
            throw DamagedFrame("is missing");
        }

        previousFrame = (number, length);
        return (length, channelCode);
    }

    // Coded like UTF-8, in up to seven bytes.
    private long ReadCodedNumber()
    {
        int first = bits.Read(8), bytes = BitOperations.LeadingZeroCount(~((uint)first << 24));
        long number = first & (0x7F >> bytes);
        for (int i = 1; i < bytes; i++)
        {
            number = (number << 6) + (bits.Read(8) & 0x3F);
        }

        return number;
    }

    private void VerifyCrc(Crc crc, int width)
    {
        if (crc.Compute(bits.FrameBytes) != bits.Read(width))
        {
            throw DamagedFrame("fails its checksum");
        }
    }

    private static void RestoreStereo(int channelCode, Span<long> first, Span<long> second)
    {
        for (int i = 0; i < first.Length; i++)
        {
            (long a, long b) = (first[i], second[i]);
            (first[i], second[i]) = channelCode switch
            {
                LeftSide => (a, a - b),
                SideRight => (a + b, b),
                _ => (a + ((b + 1) >> 1), a - (b >> 1)),
            };
        }
    }

    private ReadOnlySpan<float> Interleave(int length)
    {
        int channels = Channels;
        float step = 1f / (1L << (bitDepth - 1));
        Span<float> samples = interleaved.AsSpan(0, length * channels);
        for (int channel = 0; channel < channels; channel++)
        {
            ReadOnlySpan<long> plane = planes.AsSpan(channel * length, length);
            for (int i = 0; i < plane.Length; i++)
            {
                samples[i * channels + channel] = plane[i] * step;
            }
        }

        return samples;
    }

    private InputException DamagedFrame(string fault) =>
        AudioProblems.Damaged(source, $"the FLAC frame at {AudioProblems.FormatSeconds(decodedCount, SampleRate)} {fault}");
}
