using System.Buffers.Binary;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Sonant.Audio.Codecs;

/// <summary>Decodes the uncompressed samples that follow a WAV or SPHERE header.</summary>
internal sealed class PcmDecoder : IAudioDecoder
{
    private const int BlockValues = 1 << 13;
    private const float Int16Step = 1f / (1 << 15);
    private const float Int32Step = 1f / (1L << 31);

    private static readonly float[] SignedBytes = Tabulate(code => (sbyte)code << 8);
    private static readonly float[] UnsignedBytes = Tabulate(code => (code - 128) << 8);
    private static readonly float[] ALawBytes = Tabulate(ExpandALaw);
    private static readonly float[] MuLawBytes = Tabulate(ExpandMuLaw);

    private readonly Stream stream;
    private readonly PcmLayout layout;
    private readonly byte[] raw;
    private readonly float[] block;
    private long remaining;

    /// <param name="stream">At the first sample.</param>
    /// <param name="source">The file's name in problems.</param>
    /// <param name="format">The name of the container.</param>
    /// <param name="layout">A supported layout.</param>
    /// <param name="declared">The samples in each channel by the header, or null to read to the end.</param>
    public PcmDecoder(Stream stream, string source, string format, PcmLayout layout, long? declared)
    {
        long? present = stream.CanSeek ? (stream.Length - stream.Position) / layout.BytesPerFrame : null;
        if (present < declared)
        {
            throw AudioProblems.Truncated(source, present.Value, declared.Value, layout.SampleRate);
        }

        (this.stream, this.layout, Format, Length) = (stream, layout, format, declared ?? present);
        remaining = Length ?? long.MaxValue;
        block = new float[BlockValues];
        raw = new byte[BlockValues * layout.BytesPerSample];
    }

    public string Format { get; }

    public int SampleRate => layout.SampleRate;

    public int Channels => layout.Channels;

    public long? Length { get; }

    public bool IsLengthVerified => stream.CanSeek;

    public ReadOnlySpan<float> Read()
    {
        int wanted = (int)Math.Min(remaining, BlockValues / Channels);
        int frames = stream.ReadUpTo(raw.AsSpan(0, wanted * layout.BytesPerFrame)).Length / layout.BytesPerFrame;
        remaining -= frames;
        Span<float> samples = block.AsSpan(0, frames * Channels);
        Convert(raw.AsSpan(0, frames * layout.BytesPerFrame), samples);
        return samples;
    }

    public void Dispose()
    {
    }

    /// <summary>Scales 16-bit samples to ±1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Convert(ReadOnlySpan<short> values, Span<float> samples)
    {
        ReadOnlySpan<Vector<short>> narrow = MemoryMarshal.Cast<short, Vector<short>>(values);
        Span<Vector<float>> wide = MemoryMarshal.Cast<float, Vector<float>>(samples);
        for (int i = 0; i < narrow.Length; i++)
        {
            Vector.Widen(narrow[i], out Vector<int> low, out Vector<int> high);
            wide[2 * i] = Vector.ConvertToSingle(low) * Int16Step;
            wide[2 * i + 1] = Vector.ConvertToSingle(high) * Int16Step;
        }

        for (int i = narrow.Length * Vector<short>.Count; i < values.Length; i++)
        {
            samples[i] = values[i] * Int16Step;
        }
    }

    private void Convert(Span<byte> bytes, Span<float> samples)
    {
        if (layout.IsBigEndian == BitConverter.IsLittleEndian)
        {
            SwapBytes(bytes);
        }

        switch (layout.Encoding, layout.BytesPerSample)
        {
            case (_, 1):
                LookUp(bytes, samples);
                break;
            case (_, 2):
                Convert(MemoryMarshal.Cast<byte, short>(bytes), samples);
                break;
            case (_, 3):
                Convert24(bytes, samples);
                break;
            case (PcmEncoding.Signed, _):
                TensorPrimitives.ConvertTruncating<int, float>(MemoryMarshal.Cast<byte, int>(bytes), samples);
                TensorPrimitives.Multiply(samples, Int32Step, samples);
                break;
            case (_, 4):
                MemoryMarshal.Cast<byte, float>(bytes).CopyTo(samples);
                break;
            default:
                TensorPrimitives.ConvertTruncating<double, float>(MemoryMarshal.Cast<byte, double>(bytes), samples);
                break;
        }
    }

    // Three-byte samples are left alone, since Convert24 reads either order.
    private void SwapBytes(Span<byte> bytes)
    {
        switch (layout.BytesPerSample)
        {
            case 2:
                Span<short> shorts = MemoryMarshal.Cast<byte, short>(bytes);
                BinaryPrimitives.ReverseEndianness(shorts, shorts);
                break;
            case 4:
                Span<int> ints = MemoryMarshal.Cast<byte, int>(bytes);
                BinaryPrimitives.ReverseEndianness(ints, ints);
                break;
            case 8:
                Span<long> longs = MemoryMarshal.Cast<byte, long>(bytes);
                BinaryPrimitives.ReverseEndianness(longs, longs);
                break;
        }
    }

    private void Convert24(ReadOnlySpan<byte> bytes, Span<float> samples)
    {
        (int high, int low) = layout.IsBigEndian ? (0, 2) : (2, 0);
        for (int i = 0; i < samples.Length; i++)
        {
            samples[i] = (bytes[3 * i + high] << 24 | bytes[3 * i + 1] << 16 | bytes[3 * i + low] << 8) * Int32Step;
        }
    }

    private void LookUp(ReadOnlySpan<byte> bytes, Span<float> samples)
    {
        float[] table = layout.Encoding switch
        {
            PcmEncoding.ALaw => ALawBytes,
            PcmEncoding.MuLaw => MuLawBytes,
            PcmEncoding.Unsigned => UnsignedBytes,
            _ => SignedBytes,
        };
        for (int i = 0; i < samples.Length; i++)
        {
            samples[i] = table[bytes[i]];
        }
    }

    private static float[] Tabulate(Func<int, int> toInt16) =>
        [.. Enumerable.Range(0, 256).Select(code => toInt16(code) * Int16Step)];

    // ITU-T G.711: a sign, three bits of exponent and four of mantissa, with alternate bits inverted.
    private static int ExpandALaw(int code)
    {
        code ^= 0x55;
        int exponent = (code >> 4) & 7, mantissa = ((code & 15) << 4) + 8;
        int magnitude = exponent == 0 ? mantissa : (mantissa + 256) << (exponent - 1);
        return code >= 128 ? magnitude : -magnitude;
    }

    // ITU-T G.711: the same fields with every bit inverted, and a bias of 132.
    private static int ExpandMuLaw(int code)
    {
        code ^= 0xFF;
        int magnitude = ((((code & 15) << 3) + 132) << ((code >> 4) & 7)) - 132;
        return code >= 128 ? -magnitude : magnitude;
    }
}
