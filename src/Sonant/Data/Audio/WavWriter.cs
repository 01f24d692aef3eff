using System.Buffers.Binary;
using System.Text;

namespace Sonant.Audio;

/// <summary>Writes mono 16-bit PCM WAV.</summary>
internal static class WavWriter
{
    /// <summary>Rounds to the nearest step and clips at full scale. The stream need not seek, and is left open.</summary>
    public static void Write(Stream stream, Waveform waveform)
    {
        ReadOnlySpan<float> samples = waveform.Samples.Span;
        WriteHeader(stream, waveform.SampleRate, dataBytes: 2u * (uint)samples.Length);
        byte[] buffer = new byte[1 << 15];
        while (!samples.IsEmpty)
        {
            int count = Math.Min(samples.Length, buffer.Length / 2);
            for (int i = 0; i < count; i++)
            {
                short value = (short)Math.Clamp(MathF.Round(samples[i] * 32768), short.MinValue, short.MaxValue);
                BinaryPrimitives.WriteInt16LittleEndian(buffer.AsSpan(2 * i), value);
            }

            stream.Write(buffer, 0, 2 * count);
            samples = samples[count..];
        }
    }

    private static void WriteHeader(Stream stream, int sampleRate, uint dataBytes)
    {
        const short Pcm = 1, Channels = 1, BytesPerSample = 2;
        using var writer = new BinaryWriter(stream, Encoding.ASCII, leaveOpen: true);
        writer.Write("RIFF"u8);
        writer.Write(36 + dataBytes);
        writer.Write("WAVEfmt "u8);
        writer.Write(16);
        writer.Write(Pcm);
        writer.Write(Channels);
        writer.Write(sampleRate);
        writer.Write(sampleRate * BytesPerSample);
        writer.Write(BytesPerSample);
        writer.Write((short)(8 * BytesPerSample));
        writer.Write("data"u8);
        writer.Write(dataBytes);
    }
}
