using Sonant.Audio;
using Sonant.Features;
using Sonant.IO;

namespace Sonant.Tests.Audio;

public sealed class SlidingAudioReaderTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void StretchesAreThoseOfTheWholeRecording()
    {
        var random = new Random(1);
        string path = scratch.Write("a.wav", Recordings.FloatWav(44_100, random.Matrix(1, 900_000, 0.1f).Values.ToArray()));
        var options = new AudioOptions { SampleRate = 16000 };
        float[] whole = Waveform.Read(path, options).Samples.ToArray();
        using SlidingAudioReader tape = SlidingAudioReader.Open(path, options);
        for (int start = 0; start < whole.Length + 50_000; start += random.Next(30_000))
        {
            int end = start + random.Next(60_000);
            Assert.Equal(whole[Math.Min(start, whole.Length)..Math.Min(end, whole.Length)], tape.Read(start, end).ToArray());
        }

        Assert.Equal(whole.Length / 16000.0, tape.Finish());
    }

    [Fact]
    public void DamageIsReportedWhenItIsReachedAndEverAfter()
    {
        float[] samples = new float[400_000];
        samples[^5] = float.NaN;
        using SlidingAudioReader tape =
            SlidingAudioReader.Open(scratch.Write("a.wav", Recordings.FloatWav(16000, samples)), new AudioOptions());

        Assert.Equal(100, tape.Read(0, 100).Length);
        Assert.Contains("NaN", Assert.Throws<InputException>(() => tape.Read(100, 500_000)).Message);
        Assert.Contains("NaN", Assert.Throws<InputException>(() => tape.Finish()).Message);
    }

    [Theory]
    [InlineData(1000)]
    [InlineData(491_519)]
    [InlineData(491_520)]
    [InlineData(491_600)]
    [InlineData(1_000_033)]
    public void FeaturesTakenBlockByBlockAreThoseOfTheWhole(int length)
    {
        var audio = new Waveform(new Random(2).Matrix(1, length, 0.1f).Values.ToArray(), 16000);
        var analyzer = new MelAnalyzer(new FrontEndSettings());
        using var tape = new SlidingAudioReader(audio);

        Assert.Equal(
            analyzer.Analyze(audio.Samples.Span, 0.01).Values, new FilterbankEnergies(tape, analyzer).TakeFeatures(0.01).Values);
    }
}
