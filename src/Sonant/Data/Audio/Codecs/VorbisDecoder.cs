using System.Buffers.Binary;
using NVorbis;

namespace Sonant.Audio.Codecs;

/// <summary>
/// Decodes Ogg Vorbis with the NVorbis library, and trims the output to the range that the granule positions give.
/// </summary>
internal sealed class VorbisDecoder : IAudioDecoder
{
    // The identification, comment and setup headers.
    private const int HeaderPacketCount = 3;

    // The number of samples of each channel that are requested from NVorbis at a time.
    private const int ReadLength = 2048;

    // The range of transform block sizes that Vorbis allows, in samples.
    private const int MinBlockSize = 64, MaxBlockSize = 8192;

    // The size of the identification header, and the offsets of its fields, in bytes.
    private const int HeaderSize = 30, ChannelsOffset = 11, RateOffset = 12, BlockSizesOffset = 28;

    private readonly string source;
    private readonly StreamDecoder codec;
    private readonly CodecTrimmer trimmer;
    private readonly float[] samples;

    private VorbisDecoder(VorbisPacketProvider packets, string source, long start, long length)
    {
        this.source = source;
        codec = new StreamDecoder(packets) { ClipSamples = false };
        trimmer = new CodecTrimmer(start, length, Channels);
        samples = new float[ReadLength * Channels];
    }

    public string Format => "Vorbis";

    public int SampleRate => codec.SampleRate;

    public int Channels => codec.Channels;

    public long? Length => trimmer.Length;

    public bool IsLengthVerified => true;

    /// <summary>
    /// Scans the packets to find the recording's length, and returns a decoder. Returns null for a file of several streams, or
    /// one that NVorbis would misread. <paramref name="header"/> is the identification header, which has been read already.
    /// </summary>
    public static VorbisDecoder? Open(OggPacketReader packets, byte[] header, string source)
    {
        if (header.Length < HeaderSize)
        {
            throw AudioProblems.Damaged(source, "its Vorbis header is too short");
        }

        uint sampleRate = BinaryPrimitives.ReadUInt32LittleEndian(header.AsSpan(RateOffset));
        AudioLimits.CheckHeader(source, sampleRate, header[ChannelsOffset]);

        // The comment header is skipped.
        packets.ReadHeader();
        byte[] setupHeader = packets.ReadHeader();
        try
        {
            var setup = new VorbisSetup(setupHeader, header[ChannelsOffset]);
            VorbisSampleCounter counter = CreateSampleCounter(header, setup);
            if (OggExtent.Measure(packets, source, (int)sampleRate, counter.CountSamples) is not { } extent)
            {
                return null;
            }

            // NVorbis 0.10.5 reads a residue even for a silent channel, which has none, and so garbles the other channels.
            if (setup.HasSeparateChannels)
            {
                return null;
            }

            packets.Restart(HeaderPacketCount);
            var provider = new VorbisPacketProvider(packets, header, setupHeader, repeatFirst: counter.LeadIn > 0);
            return new VorbisDecoder(provider, source, counter.LeadIn + extent.Start, extent.End - extent.Start);
        }
        catch (Exception error) when (AudioProblems.IsCodecFailure(error))
        {
            throw AudioProblems.Damaged(source, "a Vorbis header or packet is malformed", error);
        }
    }

    public ReadOnlySpan<float> Read()
    {
        while (!trimmer.IsDone)
        {
            if (trimmer.Apply(Decode()) is { IsEmpty: false } block)
            {
                return block;
            }
        }

        return [];
    }

    public void Dispose() => codec.Dispose();

    private static VorbisSampleCounter CreateSampleCounter(byte[] header, VorbisSetup setup)
    {
        // One byte holds the base-2 logarithms of both block sizes.
        int shortSize = 1 << (header[BlockSizesOffset] & 0xF);
        int longSize = 1 << (header[BlockSizesOffset] >> 4);
        if (shortSize < MinBlockSize || shortSize > longSize || longSize > MaxBlockSize)
        {
            throw new InvalidDataException();
        }

        return new VorbisSampleCounter(shortSize, longSize, setup.IsLongMode);
    }

    private Span<float> Decode()
    {
        try
        {
            int count = codec.Read(samples, 0, samples.Length);
            if (count <= 0)
            {
                // The scan in Open counted more samples, so a packet must have failed to decode.
                throw new InvalidDataException();
            }

            return samples.AsSpan(0, count);
        }
        catch (Exception error) when (AudioProblems.IsCodecFailure(error))
        {
            throw AudioProblems.Damaged(source, "a Vorbis packet cannot be decoded", error);
        }
    }
}
