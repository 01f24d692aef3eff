using System.Buffers.Binary;
using System.Numerics.Tensors;
using Concentus.Structs;

namespace Sonant.Audio.Codecs;

/// <summary>
/// Decodes Ogg Opus (RFC 7845) with the Concentus library, and removes the codec's delay (pre-skip) and padding.
/// </summary>
internal sealed class OpusDecoder : IAudioDecoder
{
    // Opus counts time in samples at this rate, whatever rate it is decoded at.
    private const int GranuleRate = 48_000;

    private const int MaxPacketMilliseconds = 120;

    // The identification header and the comment header.
    private const int HeaderPacketCount = 2;

    // The offsets of the identification header's fields, in bytes.
    private const int ChannelsOffset = 9, PreSkipOffset = 10, GainOffset = 16, FamilyOffset = 18;
    private const int StreamsOffset = 19, CoupledOffset = 20, MappingOffset = 21;

    // The channel mapping families that Concentus can decode. All but the first have a mapping table in the header.
    private const int MonoOrStereoFamily = 0, SurroundFamily = 1, AmbisonicFamily = 2, DiscreteFamily = 255;

    private readonly OggPacketReader packets;
    private readonly string source;
    private readonly OpusMSDecoder codec;
    private readonly CodecTrimmer trimmer;
    private readonly float gain;
    private readonly short[] pcm16;
    private readonly float[] samples;

    private OpusDecoder(OggPacketReader packets, byte[] header, string source, int sampleRate, OggExtent extent)
    {
        this.packets = packets;
        this.source = source;
        SampleRate = sampleRate;
        Channels = header[ChannelsOffset];

        // The extent and the pre-skip are counted at the granule rate, and the trimmer counts at the output rate.
        long start = extent.Start + BinaryPrimitives.ReadUInt16LittleEndian(header.AsSpan(PreSkipOffset));
        trimmer = new CodecTrimmer(
            Resampler.OutputLength(start, GranuleRate, sampleRate),
            Resampler.OutputLength(Math.Max(0, extent.End - start), GranuleRate, sampleRate),
            Channels);

        // The gain is in 256ths of a decibel. Concentus could apply it, but would clip the result to 16 bits.
        gain = MathF.Pow(10, BinaryPrimitives.ReadInt16LittleEndian(header.AsSpan(GainOffset)) / (20f * 256));
        pcm16 = new short[sampleRate / 1000 * MaxPacketMilliseconds * Channels];
        samples = new float[pcm16.Length];
        codec = CreateCodec(header);
    }

    public string Format => "Opus";

    public int SampleRate { get; }

    public int Channels { get; }

    public long? Length => trimmer.Length;

    public bool IsLengthVerified => true;

    /// <summary>
    /// Scans the packets to find the recording's length, and returns a decoder. Returns null for a file of several streams, or
    /// with a channel mapping that Concentus lacks. <paramref name="header"/> is the identification header, which has been read
    /// already.
    /// </summary>
    public static OpusDecoder? Open(OggPacketReader packets, byte[] header, string source, int? preferredRate)
    {
        if (!IsHeaderComplete(header))
        {
            throw AudioProblems.Damaged(source, "its Opus header is too short");
        }

        AudioLimits.CheckHeader(source, GranuleRate, header[ChannelsOffset]);
        if (header[FamilyOffset] is not (MonoOrStereoFamily or SurroundFamily or AmbisonicFamily or DiscreteFamily))
        {
            return null;
        }

        // The comment header is skipped.
        packets.ReadHeader();
        if (OggExtent.Measure(packets, source, GranuleRate, packet => CountSamples(packet, source)) is not { } extent)
        {
            return null;
        }

        packets.Restart(HeaderPacketCount);

        // Opus can decode directly at these lower rates, which saves resampling.
        int sampleRate = preferredRate is 8_000 or 12_000 or 16_000 or 24_000 ? preferredRate.Value : GranuleRate;
        return new OpusDecoder(packets, header, source, sampleRate, extent);
    }

    public ReadOnlySpan<float> Read()
    {
        while (!trimmer.IsDone && packets.TryRead(out ReadOnlySpan<byte> packet))
        {
            Span<float> block = samples.AsSpan(0, Decode(packet) * Channels);
            PcmDecoder.Convert(pcm16.AsSpan(0, block.Length), block);
            TensorPrimitives.Multiply(block, gain, block);
            if (trimmer.Apply(block) is { IsEmpty: false } kept)
            {
                return kept;
            }
        }

        return [];
    }

    public void Dispose() => codec.Dispose();

    private static bool IsHeaderComplete(byte[] header)
    {
        if (header.Length <= FamilyOffset)
        {
            return false;
        }

        return header[FamilyOffset] == MonoOrStereoFamily || header.Length >= MappingOffset + header[ChannelsOffset];
    }

    // Returns the packet's duration in samples at the granule rate, without decoding it.
    private static int CountSamples(ReadOnlySpan<byte> packet, string source)
    {
        int sampleCount = packet.IsEmpty ? 0 : OpusPacketInfo.GetNumSamples(packet, GranuleRate);
        if (sampleCount <= 0)
        {
            throw AudioProblems.Damaged(source, "an Opus packet is malformed");
        }

        return sampleCount;
    }

    private OpusMSDecoder CreateCodec(byte[] header)
    {
        try
        {
            // Concentus marks this constructor obsolete in favour of a factory. But the factory looks for a native library, and
            // only a process-wide switch stops it.
#pragma warning disable CS0618
            return header[FamilyOffset] == MonoOrStereoFamily
                ? new OpusMSDecoder(SampleRate, Channels, 1, Channels - 1, [0, 1])
                : new OpusMSDecoder(SampleRate, Channels, header[StreamsOffset], header[CoupledOffset], header[MappingOffset..]);
#pragma warning restore CS0618
        }
        catch (Exception error) when (AudioProblems.IsCodecFailure(error))
        {
            throw AudioProblems.Damaged(source, "its Opus channel mapping is invalid", error);
        }
    }

    // Decodes a packet into pcm16, and returns the number of samples in each channel.
    private int Decode(ReadOnlySpan<byte> packet)
    {
        try
        {
            return codec.DecodeMultistream(packet, pcm16.AsSpan(), OpusPacketInfo.GetNumSamples(packet, SampleRate), false);
        }
        catch (Exception error) when (AudioProblems.IsCodecFailure(error))
        {
            throw AudioProblems.Damaged(source, "an Opus packet cannot be decoded", error);
        }
    }
}
