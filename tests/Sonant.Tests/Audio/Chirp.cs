using Sonant.Audio;

namespace Sonant.Tests.Audio;

/// <summary>The signal in the fixtures: a quarter of a second, rising in even channels and falling in odd ones.</summary>
internal static class Chirp
{
    public const double Seconds = 0.25;

    public static float[] Samples(int rate, int channel = 0) =>
        [.. Enumerable.Range(0, (int)Math.Round(rate * Seconds)).Select(i => At((double)i / rate, channel))];

    /// <summary>Asserts that the waveform is the chirp, starting at the very first sample.</summary>
    public static void AssertIs(Waveform waveform, int channel = 0, double decibels = 15)
    {
        float[] expected = Samples(waveform.SampleRate, channel);
        Assert.Equal(expected.Length, waveform.Samples.Length);
        Assert.Equal(0, Signals.Lag(expected, waveform.Samples.ToArray()));
        Assert.InRange(Signals.SignalToError(expected, waveform.Samples.Span), decibels, double.PositiveInfinity);
    }

    private static float At(double time, int channel)
    {
        double cycles = channel % 2 == 0 ? 300 * time + 5000 * time * time : 2800 * time - 5000 * time * time;
        return (float)(0.5 * double.SinPi(time / Seconds) * double.SinPi(2 * cycles));
    }
}
