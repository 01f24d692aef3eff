using System.Buffers.Binary;
using System.Numerics.Tensors;
using Concentus.Structs;

namespace Sonant.Audio.Codecs;

/// <summary>Decodes Ogg Opus (RFC 7845) with Concentus.</summary>
internal sealed class OpusDecoder : IAudioDecoder
{
    private const int GranuleRate = 48_000, MaxPacketMilliseconds = 120, HeaderPacketCount = 2;

    // Where the fields of the identification header begin.
    private const int ChannelsOffset = 9, PreSkipOffset = 10, GainOffset = 16, FamilyOffset = 18, StreamsOffset = 19, CoupledOffset = 20, MappingOffset = 21;

    private readonly OggPacketReader packets;
    private readonly string source;
    private readonly OpusMSDecoder codec;
    private readonly CodecTrimmer trimmer;
    private readonly float gain;
    private readonly short[] pcm16;
    private readonly float[] samples;

    private OpusDecoder(OggPacketReader packets, byte[] header, string source, int sampleRate, OggExtent extent)
    {
        (this.packets, this.source, SampleRate, Channels) = (packets, source, sampleRate, header[ChannelsOffset]);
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

    /// <summary>Returns null for a file of several streams, or a channel mapping that Concentus lacks.</summary>
    public static OpusDecoder? Open(OggPacketReader packets, byte[] header, string source, int? preferredRate)
    {
        if (header.Length <= FamilyOffset || (header[FamilyOffset] != 0 && header.Length < MappingOffset + header[ChannelsOffset]))
        {
            throw AudioProblems.Damaged(source, "its Opus header is too short");
        }

        AudioLimits.CheckHeader(source, GranuleRate, header[ChannelsOffset]);
        if (header[FamilyOffset] is not (0 or 1 or 2 or 255))
        {
            return null;
        }

        packets.ReadHeader();
        if (OggExtent.Measure(packets, source, GranuleRate, packet => CountSamples(packet, source)) is not { } extent)
        {
            return null;
        }

        packets.Restart(HeaderPacketCount);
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

    private static int CountSamples(ReadOnlySpan<byte> packet, string source) =>
        !packet.IsEmpty && OpusPacketInfo.GetNumSamples(packet, GranuleRate) is > 0 and int samples
            ? samples
            : throw AudioProblems.Damaged(source, "an Opus packet is malformed");

    private OpusMSDecoder CreateCodec(byte[] header)
    {
        try
        {
            // The factory that Concentus prefers looks for a native library, and only a process-wide switch stops it.
#pragma warning disable CS0618
            return header[FamilyOffset] == 0
                ? new OpusMSDecoder(SampleRate, Channels, 1, Channels - 1, [0, 1])
                : new OpusMSDecoder(SampleRate, Channels, header[StreamsOffset], header[CoupledOffset], header[MappingOffset..]);
#pragma warning restore CS0618
        }
        catch (Exception error) when (AudioProblems.IsCodecFailure(error))
        {
            throw AudioProblems.Damaged(source, "its Opus channel mapping is invalid", error);
        }
    }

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
