using System.Buffers.Binary;
using System.Text;

namespace Sonant.Audio;

/// <summary>Writes mono 16-bit PCM WAV.</summary>
internal static class WavWriter
{
    private const short PcmFormatTag = 1, ChannelCount = 1, BytesPerSample = 2;
    private const int FullScale = 32768;
    private const int FormatChunkBytes = 16;

    // The RIFF size counts the samples, and also this much of the header: "WAVE", the format chunk and the data chunk's header.
    private const uint RiffOverheadBytes = 36;

    /// <summary>
    /// Writes a whole file. Samples are rounded to 16 bits and clipped at full scale. The stream need not be seekable, and is
    /// left open.
    /// </summary>
    public static void Write(Stream stream, Waveform waveform)
    {
        ReadOnlySpan<float> samples = waveform.Samples.Span;
        WriteHeader(stream, waveform.SampleRate, dataBytes: (uint)BytesPerSample * (uint)samples.Length);
        byte[] buffer = new byte[1 << 15];
        while (!samples.IsEmpty)
        {
            int count = Math.Min(samples.Length, buffer.Length / BytesPerSample);
            for (int i = 0; i < count; i++)
            {
                short value = (short)Math.Clamp(MathF.Round(samples[i] * FullScale), short.MinValue, short.MaxValue);
                BinaryPrimitives.WriteInt16LittleEndian(buffer.AsSpan(BytesPerSample * i), value);
            }

            stream.Write(buffer, 0, BytesPerSample * count);
            samples = samples[count..];
        }
    }

    private static void WriteHeader(Stream stream, int sampleRate, uint dataBytes)
    {
        using var writer = new BinaryWriter(stream, Encoding.ASCII, leaveOpen: true);
        writer.Write("RIFF"u8);
        writer.Write(RiffOverheadBytes + dataBytes);
        writer.Write("WAVEfmt "u8);
        writer.Write(FormatChunkBytes);
        writer.Write(PcmFormatTag);
        writer.Write(ChannelCount);
        writer.Write(sampleRate);
        writer.Write(sampleRate * BytesPerSample); // Bytes per second.
        writer.Write(BytesPerSample); // Block alignment.
        writer.Write((short)(8 * BytesPerSample)); // Bits per sample.
        writer.Write("data"u8);
        writer.Write(dataBytes);
    }
}
