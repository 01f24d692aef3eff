using Sonant.Audio;

namespace Sonant.Tests.Audio;

public sealed class ResamplerTests
{
    private const double Minus80Decibels = 1e-4;

    public static TheoryData<int, int> Rates => new()
    {
        { 48000, 16000 }, { 44100, 16000 }, { 22050, 16000 }, { 8000, 16000 }, { 11025, 16000 }, { 16000, 44100 },
        { 44101, 16000 }, { 16000, 16001 }, { 16001, 16000 }, { 767_999, 8000 }, { 1000, 95_999 },
    };

    [Theory]
    [MemberData(nameof(Rates))]
    public void ASineInThePassBandKeepsItsLevelAndPhaseAndGainsNoImages(int from, int to)
    {
        foreach (double fraction in new[] { 0, 0.03, 0.5, 0.87, 0.92 })
        {
            double frequency = fraction * Math.Min(from, to) / 2;
            float[] output = Resampler.Resample(Tone(frequency, from, SecondsFor(from, to)), from, to);
            float[] expected = Tone(frequency, to, SecondsFor(from, to));
            Signals.AssertClose(Middle(expected, output.Length), Middle(output, output.Length), Minus80Decibels);
        }
    }

    [Theory]
    [InlineData(48000, 16000)]
    [InlineData(44100, 16000)]
    [InlineData(16000, 8000)]
    [InlineData(44101, 16000)]
    public void ASineAboveTheNewNyquistFrequencyDoesNotAlias(int from, int to)
    {
        foreach (double fraction in new[] { 0, 0.002, 0.005, 0.01, 0.1, 0.5, 0.99 })
        {
            double frequency = double.Lerp(to, from, fraction) / 2;
            float[] output = Resampler.Resample(Tone(frequency, from, SecondsFor(from, to)), from, to);
            Assert.InRange(Middle(output, output.Length).Max(Math.Abs), 0, Minus80Decibels);
        }
    }

    [Theory]
    [MemberData(nameof(Rates))]
    public void PiecesGiveTheSameBitsAsTheWhole(int from, int to)
    {
        var random = new Random(from);
        float[] input = Signals.Bursts((int)(from * SecondsFor(from, to)), seed: 1);
        var resampler = new Resampler(from, to);
        List<float> output = [];
        for (int start = 0, count; start < input.Length; start += count)
        {
            count = Math.Min(input.Length - start, random.Next(1 << random.Next(11)));
            output.AddRange(resampler.Process(input.AsSpan(start, count)));
        }

        output.AddRange(resampler.Flush());
        Assert.Equal(Resampler.Resample(input, from, to), output);
    }

    [Theory]
    [InlineData(0, 44100, 16000, 0)]
    [InlineData(1, 8000, 16000, 2)]
    [InlineData(1, 48000, 16000, 0)]
    [InlineData(2, 48000, 16000, 1)]
    [InlineData(44100, 44100, 16000, 16000)]
    [InlineData(100, 16000, 44100, 276)]
    public void TheDurationIsKeptToTheNearestSample(int length, int from, int to, int expected)
    {
        var resampler = new Resampler(from, to);
        Assert.Equal(expected, resampler.Process(new float[length]).Length + resampler.Flush().Length);
        Assert.Equal(expected, new Waveform(new float[length], from).Resample(to).Samples.Length);
    }

    [Fact]
    public void CoprimeRatesNeedNoLargeTable()
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        _ = new Resampler(767_993, 383_987);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 2 << 20);
    }

    // Long enough that the middle half is clear of the filter's response to the two ends.
    private static double SecondsFor(int from, int to) => 800.0 / Math.Min(from, to);

    private static float[] Middle(float[] samples, int length) => samples[(length / 4)..(3 * length / 4)];

    private static float[] Tone(double frequency, int rate, double seconds) =>
        [.. Enumerable.Range(0, (int)(rate * seconds)).Select(i => (float)Math.Cos(2 * Math.PI * frequency * i / rate + 0.3))];
}
