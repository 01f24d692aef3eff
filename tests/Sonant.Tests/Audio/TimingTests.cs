using Sonant.Audio;
using static Sonant.Tests.Audio.Recordings;

namespace Sonant.Tests.Audio;

/// <summary>Every format gives back the signal that was encoded: the same length, and no lag.</summary>
public sealed class TimingTests
{
    private static readonly int?[] Rates = [null, 8000, 16000, 44100];

    [Theory]
    [InlineData("mono-16000.flac", "FLAC", 16000, 1)]
    [InlineData("stereo-44100.flac", "FLAC", 44100, 2)]
    [InlineData("mono-16000.opus", "Opus", 48000, 1)]
    [InlineData("stereo-44100.opus", "Opus", 48000, 2)]
    [InlineData("four-48000.opus", "Opus", 48000, 4)]
    [InlineData("mono-16000.ogg", "Vorbis", 16000, 1)]
    [InlineData("stereo-44100.ogg", "Vorbis", 44100, 2)]
    [InlineData("mono-16000.mp3", "MP3", 16000, 1)]
    [InlineData("stereo-44100.mp3", "MP3", 44100, 2)]
    [InlineData("lavc-16000.mp3", "MP3", 16000, 1)]
    public void CompressedFormatsAreTrueToTheSample(string fixture, string format, int rate, int channels)
    {
        using var scratch = new Scratch();
        string path = scratch.Write("misnamed.wav", Fixture(fixture));

        Assert.Equal(new AudioInfo(format, rate, channels, rate / 4), AudioInfo.Read(path));
        Assert.Equal(rate, Waveform.Read(path).SampleRate);
        foreach (int? wanted in Rates)
        {
            for (int channel = 0; channel < channels; channel++)
            {
                Chirp.AssertIs(Waveform.Read(path, new AudioOptions { SampleRate = wanted, Channel = channel }), channel);
            }
        }
    }

    [Theory]
    [InlineData(16000)]
    [InlineData(44100)]
    public void UncompressedFormatsAreTrueToTheSample(int rate)
    {
        byte[] data = Pcm16(Chirp.Samples(rate));
        foreach (int? wanted in Rates)
        {
            Chirp.AssertIs(Read(Wav(Format(rate), Chunk("data", data)), wanted), decibels: 70);
            Chirp.AssertIs(Read(Sphere(data, $"sample_rate -i {rate}", "sample_byte_format -s2 01"), wanted), decibels: 70);
        }
    }
}
