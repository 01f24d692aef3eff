using System.Buffers.Binary;
using System.Numerics;
using Sonant.IO;

namespace Sonant.Audio.Codecs;

/// <summary>
/// Decodes FLAC (RFC 9639). It verifies both CRCs of every frame, and checks the frame numbers so that a missing frame is
/// noticed.
/// </summary>
internal sealed class FlacDecoder : IAudioDecoder
{
    // A file begins with "fLaC" and then metadata blocks, the first of which is STREAMINFO. Sizes and offsets are in bytes.
    private const int SignatureSize = 4, BlockHeaderSize = 4, StreamInfoSize = 34;
    private const int FormatFieldsOffset = 18;
    private const int LastBlockFlag = 0x80;

    // The first 16 bits of a frame, in streams of fixed and of variable block size.
    private const int FixedSizeSync = 0xFFF8, VariableSizeSync = 0xFFF9;

    // The channel codes of stereo frames that store a difference. Lower codes count independent channels.
    private const int LeftSide = 8, SideRight = 9, MidSide = 10;

    private readonly string source;
    private readonly FlacBitReader bits;
    private readonly int bitDepth;
    private long decodedCount;
    private (long Number, int Length)? previousFrame;

    // The current frame: as integers, one channel after another, and as interleaved floats.
    private long[] planes = [];
    private float[] interleaved = [];

    /// <summary>Reads the metadata. The stream must be positioned at the signature "fLaC".</summary>
    public FlacDecoder(Stream stream, string source)
    {
        Span<byte> head = stackalloc byte[SignatureSize + BlockHeaderSize + StreamInfoSize];
        stream.ReadHeader(head, source);
        Span<byte> blockHeader = head.Slice(SignatureSize, BlockHeaderSize);
        if (blockHeader is not [0 or LastBlockFlag, 0, 0, StreamInfoSize])
        {
            throw AudioProblems.Damaged(source, "its FLAC header has no stream information");
        }

        // These 64 bits hold the sample rate (20 bits), channels − 1 (3), bit depth − 1 (5) and the length (36; 0 if unknown).
        ulong fields = BinaryPrimitives.ReadUInt64BigEndian(head[FormatFieldsOffset..]);
        SampleRate = (int)(fields >> 44);
        Channels = (int)((fields >> 41) & 7) + 1;
        bitDepth = (int)((fields >> 36) & 31) + 1;
        long declaredLength = (long)(fields & 0xF_FFFF_FFFF);
        Length = declaredLength > 0 ? declaredLength : null;
        AudioLimits.CheckHeader(source, SampleRate, Channels);

        // The other metadata blocks are skipped. A block's header is a byte for its type and flag, and three for its size.
        while ((blockHeader[0] & LastBlockFlag) == 0)
        {
            stream.ReadHeader(blockHeader, source);
            stream.SkipHeader(BinaryPrimitives.ReadInt32BigEndian(blockHeader) & 0xFF_FFFF, source);
        }

        this.source = source;
        bits = new FlacBitReader(stream);
    }

    public string Format => "FLAC";

    public int SampleRate { get; }

    public int Channels { get; }

    public long? Length { get; }

    public bool IsLengthVerified => false;

    // The sample rates and bit depths that the codes in a frame header stand for. Code 0 means "as in STREAMINFO".
    private static ReadOnlySpan<int> SampleRates =>
        [0, 88200, 176400, 192000, 8000, 16000, 22050, 24000, 32000, 44100, 48000, 96000];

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

        // Without a declared length, the audio ends only at the end of the file or at a known kind of tag.
        if (Length is null)
        {
            return next.IsEmpty || next.StartsWith("TAG"u8) || next.StartsWith("ID3"u8) || next.StartsWith("APET"u8);
        }

        // After the declared samples, anything that is not another frame ends the audio.
        bool isAtFrame = next.Length >= 2 && BinaryPrimitives.ReadUInt16BigEndian(next) is FixedSizeSync or VariableSizeSync;
        return decodedCount >= Length && !isAtFrame;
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
            // A side channel holds a difference, and so needs one more bit.
            bool isSide = (channelCode, channel) is (LeftSide or MidSide, 1) or (SideRight, 0);
            FlacSubframe.Read(bits, isSide ? bitDepth + 1 : bitDepth, planes.AsSpan(channel * length, length));
        }

        bits.AlignToByte();
        VerifyCrc(Crc.FlacFrame, width: 16);
        if (channelCode >= LeftSide)
        {
            RestoreStereo(channelCode, planes.AsSpan(0, length), planes.AsSpan(length, length));
        }

        decodedCount += length;
        return Interleave(length);
    }

    // Returns the frame's length, in samples of each channel, and its channel code (RFC 9639, 9.1).
    private (int Length, int ChannelCode) ReadFrameHeader()
    {
        if (bits.Read(16) is not (FixedSizeSync or VariableSizeSync))
        {
            throw new InvalidDataException();
        }

        int lengthCode = bits.Read(4);
        int rateCode = bits.Read(4);
        int channelCode = bits.Read(4);
        int depthCode = bits.Read(4) >> 1; // The lowest bit is reserved.
        long number = ReadCodedNumber();
        int length = ReadFrameLength(lengthCode);
        int sampleRate = ReadSampleRate(rateCode);
        VerifyCrc(Crc.FlacHeader, width: 8);

        int channels = channelCode switch
        {
            < LeftSide => channelCode + 1,
            <= MidSide => 2,
            _ => 0,
        };
        if (sampleRate != SampleRate || channels != Channels || (depthCode != 0 && BitDepths[depthCode] != bitDepth))
        {
            throw DamagedFrame("disagrees with the header on the rate, the channels or the bit depth");
        }

        // The number counts frames, or samples if the frames vary in length.
        if (previousFrame is { } previous && number != previous.Number + 1 && number != previous.Number + previous.Length)
        {
            throw DamagedFrame("is missing");
        }

        previousFrame = (number, length);
        return (length, channelCode);
    }

    // Most codes stand for a common length. Codes 6 and 7 say that the length follows.
    private int ReadFrameLength(int code) => code switch
    {
        0 => throw new InvalidDataException(),
        1 => 192,
        <= 5 => 144 << code,
        6 => bits.Read(8) + 1,
        7 => bits.Read(16) + 1,
        _ => 1 << code,
    };

    // Most codes stand for a common rate. Codes 12 to 14 say that the rate follows, in kHz, Hz or tens of Hz.
    private int ReadSampleRate(int code) => code switch
    {
        0 => SampleRate,
        12 => bits.Read(8) * 1000,
        13 => bits.Read(16),
        14 => bits.Read(16) * 10,
        15 => throw new InvalidDataException(),
        _ => SampleRates[code],
    };

    // The frame's number is coded like a UTF-8 character, in up to seven bytes. The leading ones of the first byte count the
    // bytes, and each later byte adds six bits.
    private long ReadCodedNumber()
    {
        int firstByte = bits.Read(8);
        int byteCount = BitOperations.LeadingZeroCount(~((uint)firstByte << 24));
        long number = firstByte & (0x7F >> byteCount);
        for (int i = 1; i < byteCount; i++)
        {
            number = (number << 6) + (bits.Read(8) & 0x3F);
        }

        return number;
    }

    // Reads a stored CRC of this many bits, and compares it with the CRC of the frame's bytes before it.
    private void VerifyCrc(Crc crc, int width)
    {
        if (crc.Compute(bits.FrameBytes) != bits.Read(width))
        {
            throw DamagedFrame("fails its checksum");
        }
    }

    // Converts the two stored channels to left and right, in place. The side channel is left − right.
    private static void RestoreStereo(int channelCode, Span<long> first, Span<long> second)
    {
        for (int i = 0; i < first.Length; i++)
        {
            switch (channelCode)
            {
                case LeftSide:
                    second[i] = first[i] - second[i];
                    break;
                case SideRight:
                    first[i] += second[i];
                    break;
                default:
                    // The mid channel is (left + right) / 2 rounded down, and the side's parity restores the lost bit.
                    long mid = first[i];
                    long side = second[i];
                    first[i] = mid + ((side + 1) >> 1);
                    second[i] = mid - (side >> 1);
                    break;
            }
        }
    }

    private ReadOnlySpan<float> Interleave(int length)
    {
        int channels = Channels;
        float scale = 1f / (1L << (bitDepth - 1));
        Span<float> samples = interleaved.AsSpan(0, length * channels);
        for (int channel = 0; channel < channels; channel++)
        {
            ReadOnlySpan<long> plane = planes.AsSpan(channel * length, length);
            for (int i = 0; i < plane.Length; i++)
            {
                samples[i * channels + channel] = plane[i] * scale;
            }
        }

        return samples;
    }

    private InputException DamagedFrame(string fault) =>
        AudioProblems.Damaged(source, $"the FLAC frame at {AudioProblems.FormatSeconds(decodedCount, SampleRate)} {fault}");
}
