using System.Buffers.Binary;
using NVorbis;

namespace Sonant.Audio.Codecs;

/// <summary>Decodes Ogg Vorbis with NVorbis.</summary>
internal sealed class VorbisDecoder : IAudioDecoder
{
    private const int HeaderPacketCount = 3, BlockLength = 2048;

    // The size of the identification header, and where its fields begin.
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
        samples = new float[BlockLength * Channels];
    }

    public string Format => "Vorbis";

    public int SampleRate => codec.SampleRate;

    public int Channels => codec.Channels;

    public long? Length => trimmer.Length;

    public bool IsLengthVerified => true;

    /// <summary>Returns null for a file of several streams, or one that NVorbis would misread.</summary>
    public static VorbisDecoder? Open(OggPacketReader packets, byte[] header, string source)
    {
        if (header.Length < HeaderSize)
        {
            throw AudioProblems.Damaged(source, "its Vorbis header is too short");
        }

        uint sampleRate = BinaryPrimitives.ReadUInt32LittleEndian(header.AsSpan(RateOffset));
        AudioLimits.CheckHeader(source, sampleRate, header[ChannelsOffset]);
        packets.ReadHeader();
        byte[] setup = packets.ReadHeader();
        try
        {
            int shortSize = 1 << (header[BlockSizesOffset] & 15), longSize = 1 << (header[BlockSizesOffset] >> 4);
            var modes = new VorbisSetup(setup, header[ChannelsOffset]);
            VorbisSampleCounter blocks = shortSize >= 64 && shortSize <= longSize && longSize <= 8192
                ? new(shortSize, longSize, modes.IsLongMode)
                : throw new InvalidDataException();
            OggExtent? measured = OggExtent.Measure(packets, source, (int)sampleRate, blocks.CountSamples);

            // NVorbis 0.10.5 reads a residue even for a silent channel, which has none, and so garbles the other channels.
            if (measured is not { } extent || modes.HasSeparateChannels)
            {
                return null;
            }

            packets.Restart(HeaderPacketCount);
            var feed = new VorbisPacketProvider(packets, header, setup, repeatFirst: blocks.LeadIn > 0);
            return new VorbisDecoder(feed, source, blocks.LeadIn + extent.Start, extent.End - extent.Start);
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

    private Span<float> Decode()
    {
        try
        {
            int count = codec.Read(samples, 0, samples.Length);
            return count > 0 ? samples.AsSpan(0, count) : throw new InvalidDataException();
        }
        catch (Exception error) when (AudioProblems.IsCodecFailure(error))
        {
            throw AudioProblems.Damaged(source, "a Vorbis packet cannot be decoded", error);
        }
    }
}
