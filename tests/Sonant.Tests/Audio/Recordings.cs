using System.Runtime.InteropServices;
using System.Text;
using Sonant.Audio;
using Sonant.IO;

namespace Sonant.Tests.Audio;

/// <summary>Builds audio files byte by byte, and reads them back.</summary>
internal static class Recordings
{
    public static string FixturePath(string name) => Path.Combine(Needs.Repository, "tests/Sonant.Tests/Audio/Fixtures", name);

    public static byte[] Fixture(string name) => File.ReadAllBytes(FixturePath(name));

    public static Waveform Read(byte[] file, int? rate = null, int? channel = null) =>
        Waveform.Read(() => new MemoryStream(file), "take", new AudioOptions { SampleRate = rate, Channel = channel });

    public static float[] SamplesOf(string path, int? channel = null) =>
        Waveform.Read(path, new AudioOptions { Channel = channel }).Samples.ToArray();

    /// <summary>Why the file is refused.</summary>
    public static string Refusal(byte[] file, int? rate = null, int? channel = null)
    {
        Problem problem = Assert.Throws<InputException>(() => Read(file, rate, channel)).Problem;
        Assert.Equal("take", problem.Source);
        Assert.NotEmpty(problem.Fix);
        return problem.Cause;
    }

    public static byte[] Bytes<T>(params T[] values)
        where T : struct => MemoryMarshal.AsBytes(values.AsSpan()).ToArray();

    public static byte[] Pcm16(float[] samples) => Bytes([.. samples.Select(sample => (short)Math.Round(sample * 32768))]);

    public static byte[] Chunk(string name, byte[] body, uint? size = null) =>
        [.. Encoding.ASCII.GetBytes(name), .. Bytes(size ?? (uint)body.Length), .. body, .. new byte[body.Length % 2]];

    public static byte[] Format(int rate = 16000, int channels = 1, int bits = 16, int tag = 1) => Chunk(
        "fmt ",
        [
            .. Bytes((short)tag, (short)channels),
            .. Bytes(rate, rate * channels * bits / 8),
            .. Bytes((short)(channels * bits / 8), (short)bits),
        ]);

    public static byte[] Wav(params byte[][] chunks) => Chunk("RIFF", [.. "WAVE"u8, .. chunks.SelectMany(chunk => chunk)]);

    public static byte[] FloatWav(int rate, params float[][] channels)
    {
        float[] interleaved = [.. channels[0].SelectMany((_, i) => channels.Select(channel => channel[i]))];
        return Wav(Format(rate, channels.Length, bits: 32, tag: 3), Chunk("data", Bytes(interleaved)));
    }

    public static byte[] Sphere(byte[] data, params string[] fields) =>
        [.. Encoding.ASCII.GetBytes($"NIST_1A\n   1024\n{string.Join('\n', fields)}\nend_head\n".PadRight(1024)), .. data];

    /// <summary>Writes a 16-bit WAV file of <see cref="Signals.Bursts"/> for an encoder to read.</summary>
    public static string WriteBursts(Scratch scratch, int rate, int channels, int length = 30_000)
    {
        // Channels that are alike for a while, and then not, draw out every stereo mode.
        float[][] planes = [.. Enumerable.Range(0, channels).Select(channel => Signals.Bursts(length, seed: channel))];
        float[] interleaved = [.. Enumerable.Range(0, length).SelectMany(i => planes.Select(plane => (i * 4 / length) switch
        {
            0 => planes[0][i] + 0.1f * plane[i],
            1 => planes[^1][i] + 0.5f * plane[i],
            2 => planes[0][i] + 0.5f * plane[i],
            _ => plane[i],
        }))];
        return scratch.Write("bursts.wav", Wav(Format(rate, channels), Chunk("data", Pcm16(interleaved))));
    }

    public static void Ffmpeg(params string[] arguments) =>
        Outcome.OfTool("ffmpeg", ["-nostdin", "-v", "error", "-y", .. arguments]);

    /// <summary>Asserts that two files have the same rate, and the same samples in every channel.</summary>
    public static void AssertSameSound(string expected, string actual, double tolerance)
    {
        AudioInfo info = AudioInfo.Read(expected);
        Assert.Equal(info with { Format = "" }, AudioInfo.Read(actual) with { Format = "" });
        for (int channel = 0; channel < info.Channels; channel++)
        {
            Signals.AssertClose(SamplesOf(expected, channel), SamplesOf(actual, channel), tolerance);
        }
    }
}
