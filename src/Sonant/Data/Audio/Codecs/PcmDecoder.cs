using System.Buffers.Binary;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Sonant.Audio.Codecs;

/// <summary>Decodes the samples that follow a WAV or SPHERE header: integer or floating-point PCM, A-law or μ-law.</summary>
internal sealed class PcmDecoder : IAudioDecoder
{
    // The size of a block, counting the samples of all channels.
    private const int BlockSamples = 1 << 13;

    // The factors that scale integer samples to ±1.
    private const float Int16Step = 1f / (1 << 15);
    private const float Int32Step = 1f / (1L << 31);

    // The sample value of each of the 256 codes, for the one-byte encodings.
    private static readonly float[] SignedBytes = Tabulate(code => (sbyte)code << 8);
    private static readonly float[] UnsignedBytes = Tabulate(code => (code - 128) << 8);
    private static readonly float[] ALawBytes = Tabulate(ExpandALaw);
    private static readonly float[] MuLawBytes = Tabulate(ExpandMuLaw);

    private readonly Stream stream;
    private readonly PcmLayout layout;
    private readonly byte[] rawBytes;
    private readonly float[] block;

    // A frame here is one sample of every channel.
    private long remainingFrames;

    /// <summary>Creates the decoder, and refuses a seekable file that is shorter than its header declares.</summary>
    /// <param name="stream">The file or pipe, positioned at the first sample.</param>
    /// <param name="source">The file's name in messages.</param>
    /// <param name="format">The name of the container format.</param>
    /// <param name="layout">How the samples are stored. The layout must be a supported one.</param>
    /// <param name="declared">The header's count of samples in each channel, or null to read to the end.</param>
    public PcmDecoder(Stream stream, string source, string format, PcmLayout layout, long? declared)
    {
        long? present = stream.CanSeek ? (stream.Length - stream.Position) / layout.BytesPerFrame : null;
        if (present < declared)
        {
            throw AudioProblems.Truncated(source, present.Value, declared.Value, layout.SampleRate);
        }

        this.stream = stream;
        this.layout = layout;
        Format = format;
        Length = declared ?? present;
        remainingFrames = Length ?? long.MaxValue;
        block = new float[BlockSamples];
        rawBytes = new byte[BlockSamples * layout.BytesPerSample];
    }

    public string Format { get; }

    public int SampleRate => layout.SampleRate;

    public int Channels => layout.Channels;

    public long? Length { get; }

    public bool IsLengthVerified => stream.CanSeek;

    public ReadOnlySpan<float> Read()
    {
        int wantedFrames = (int)Math.Min(remainingFrames, BlockSamples / Channels);
        int byteCount = stream.ReadUpTo(rawBytes.AsSpan(0, wantedFrames * layout.BytesPerFrame)).Length;
        int frameCount = byteCount / layout.BytesPerFrame;
        remainingFrames -= frameCount;
        Span<float> samples = block.AsSpan(0, frameCount * Channels);
        Convert(rawBytes.AsSpan(0, frameCount * layout.BytesPerFrame), samples);
        return samples;
    }

    public void Dispose()
    {
    }

    /// <summary>Scales 16-bit samples to ±1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Convert(ReadOnlySpan<short> values, Span<float> samples)
    {
        ReadOnlySpan<Vector<short>> shortVectors = MemoryMarshal.Cast<short, Vector<short>>(values);
        Span<Vector<float>> floatVectors = MemoryMarshal.Cast<float, Vector<float>>(samples);
        for (int i = 0; i < shortVectors.Length; i++)
        {
            Vector.Widen(shortVectors[i], out Vector<int> low, out Vector<int> high);
            floatVectors[2 * i] = Vector.ConvertToSingle(low) * Int16Step;
            floatVectors[2 * i + 1] = Vector.ConvertToSingle(high) * Int16Step;
        }

        for (int i = shortVectors.Length * Vector<short>.Count; i < values.Length; i++)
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
            case (PcmEncoding.Signed, 2):
                Convert(MemoryMarshal.Cast<byte, short>(bytes), samples);
                break;
            case (PcmEncoding.Signed, 3):
                Convert24(bytes, samples);
                break;
            case (PcmEncoding.Signed, 4):
                TensorPrimitives.ConvertTruncating<int, float>(MemoryMarshal.Cast<byte, int>(bytes), samples);
                TensorPrimitives.Multiply(samples, Int32Step, samples);
                break;
            case (PcmEncoding.Float, 4):
                MemoryMarshal.Cast<byte, float>(bytes).CopyTo(samples);
                break;
            default:
                // The only other supported layout is 64-bit floating point.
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

    // Each sample's three bytes go to the top of a 32-bit integer, which gives it the right sign.
    private void Convert24(ReadOnlySpan<byte> bytes, Span<float> samples)
    {
        int highByte = layout.IsBigEndian ? 0 : 2;
        int lowByte = 2 - highByte;
        for (int i = 0; i < samples.Length; i++)
        {
            int offset = 3 * i;
            int value = (bytes[offset + highByte] << 24) | (bytes[offset + 1] << 16) | (bytes[offset + lowByte] << 8);
            samples[i] = value * Int32Step;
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

    // Expands an A-law code to 16 bits (ITU-T G.711). A code has a sign, three bits of exponent and four of mantissa, and is
    // stored with alternate bits inverted.
    private static int ExpandALaw(int code)
    {
        code ^= 0x55;
        int exponent = (code >> 4) & 7;
        int mantissa = ((code & 15) << 4) + 8;
        int magnitude = exponent == 0 ? mantissa : (mantissa + 256) << (exponent - 1);
        return code >= 128 ? magnitude : -magnitude;
    }

    // Expands a μ-law code to 16 bits (ITU-T G.711). A code has the same fields as in A-law, stored with every bit inverted.
    private static int ExpandMuLaw(int code)
    {
        const int Bias = 132;
        code ^= 0xFF;
        int exponent = (code >> 4) & 7;
        int mantissa = (code & 15) << 3;
        int magnitude = ((mantissa + Bias) << exponent) - Bias;
        return code >= 128 ? -magnitude : magnitude;
    }
}
