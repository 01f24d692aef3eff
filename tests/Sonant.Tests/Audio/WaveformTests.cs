using System.Text;
using Sonant.Audio;
using Sonant.IO;
using static Sonant.Tests.Audio.Recordings;

namespace Sonant.Tests.Audio;

public sealed class WaveformTests
{
    private static readonly byte[] Stereo = FloatWav(8000, [0.5f, 1], [0.25f, -1]);

    [Fact]
    public void ChannelsAreAveragedUnlessOneIsChosen()
    {
        Assert.Equal([0.375f, 0], Read(Stereo).Samples.ToArray());
        Assert.Equal([0.25f, -1], Read(Stereo, channel: 1).Samples.ToArray());
    }

    [Theory]
    [InlineData(2)]
    [InlineData(-1)]
    public void AChannelThatDoesNotExistIsRefused(int channel) =>
        Assert.Equal("there is no such channel: the file has 2 channels", Refusal(Stereo, channel: channel));

    [Fact]
    public void AnAbsurdRateIsRefused()
    {
        Assert.Contains("resampled to 16 Hz", Refusal(Stereo, rate: 16));
        Assert.Throws<ArgumentOutOfRangeException>(() => new Waveform(new float[1], 0));
        Assert.Throws<ArgumentOutOfRangeException>(() => Read(Stereo).Resample(int.MaxValue));
    }

    [Fact]
    public void ReadingAtARateIsReadingAndThenResampling()
    {
        byte[] file = FloatWav(44100, Signals.Bursts(30_000, seed: 1), Signals.Bursts(30_000, seed: 2));
        Waveform own = Read(file);
        Assert.Same(own, own.Resample(44100));
        Assert.Equal(own.Resample(16000).Samples.ToArray(), Read(file, 16000).Samples.ToArray());
    }

    [Theory]
    [InlineData(16000, 1)]
    [InlineData(48000, 2)]
    public void LittleIsAllocatedBesideTheResult(int rate, int channels)
    {
        byte[] file = Wav(Format(rate, channels), Chunk("data", new byte[20 * rate * channels * 2]));
        long before = GC.GetAllocatedBytesForCurrentThread();
        Waveform waveform = Read(file, 16000);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before - 4 * waveform.Samples.Length, 0, 200_000);
        Assert.Equal(20, waveform.Duration);
    }

    [Theory]
    [InlineData(float.NaN, "not a number (NaN)")]
    [InlineData(float.NegativeInfinity, "infinite")]
    [InlineData(-1e30f, "far beyond full scale")]
    public void AValueThatIsNoSampleIsRefusedWithItsTime(float value, string cause)
    {
        float[] samples = Signals.Bursts(20_000, seed: 1);
        samples[12_000] = value;
        Assert.Equal($"the sample at 1.50 s is {cause}", Refusal(FloatWav(8000, samples)));
        Assert.Throws<ArgumentException>(() => new Waveform(samples, 8000));
    }

    [Fact]
    public void MoreThanTwelveHoursIsRefusedBeforeDecoding()
    {
        using var scratch = new Scratch();
        const int Samples = 12 * 3600 * 1000 + 1;
        string path = scratch.Write("long.wav", Wav(Format(1000, bits: 8), Chunk("data", [], size: Samples)));
        using (FileStream file = File.OpenWrite(path))
        {
            file.SetLength(file.Length + Samples);
        }

        Assert.Contains("longer than 12 hours", Assert.Throws<InputException>(() => Waveform.Read(path)).Message);
        Assert.Contains(
            "longer than 6.2 hours, the limit at 96000 Hz",
            Assert.Throws<InputException>(() => Waveform.Read(path, new AudioOptions { SampleRate = 96000 })).Message);
        Assert.Equal(Samples, AudioInfo.Read(path).Samples);
    }

    [Theory]
    [InlineData("", "the file is empty")]
    [InlineData("she had your dark suit\n", "this is text, not audio")]
    [InlineData("<!DOCTYPE html><title>404 – Not found</title>", "this is text, not audio")]
    [InlineData("#EXTM3U\n#\0\nother.wav\n", "this is text, not audio")]
    [InlineData("version https://git-lfs.github.com/spec/v1\n", "this is a Git LFS pointer, not the recording itself")]
    public void WhatIsNotAudioIsNamed(string content, string cause) =>
        Assert.Equal(cause, Refusal(Encoding.UTF8.GetBytes(content)));

    [Fact]
    public void Utf16TextIsNotTakenForMpegAudio() =>
        Assert.Equal("this is text, not audio", Refusal(Encoding.Unicode.GetBytes("\uFEFFshe had your dark suit")));

    [Theory]
    [InlineData("a/SA1.WAV", true)]
    [InlineData("a.b.Opus", true)]
    [InlineData("a.m4a", true)]
    [InlineData("a.wav.txt", false)]
    [InlineData("wav", false)]
    public void ExtensionsAreKnownInAnyCase(string path, bool expected) =>
        Assert.Equal(expected, AudioFormats.HasAudioExtension(path));

    [Fact]
    public void WrittenSamplesAreRoundedAndClipped()
    {
        using var stream = new MemoryStream();
        WavWriter.Write(stream, new Waveform(new[] { 0.5f, 1.6f / 32768, 1, -3 }, 22050));
        Assert.Equal(Wav(Format(22050), Chunk("data", Bytes<short>(16384, 2, 32767, -32768))), stream.ToArray());
    }

    [Fact]
    public void ALongWaveformSurvivesWriting()
    {
        using var stream = new MemoryStream();
        float[] samples = Signals.Bursts(40_001, seed: 1);
        WavWriter.Write(stream, new Waveform(samples, 16000));
        Signals.AssertClose(samples, Read(stream.ToArray()).Samples.Span, 0.5 / 32768);
    }
}
