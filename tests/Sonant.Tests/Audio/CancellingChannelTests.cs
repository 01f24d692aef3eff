using Sonant.Audio;
using static Sonant.Tests.Audio.Recordings;

namespace Sonant.Tests.Audio;

public sealed class CancellingChannelTests
{
    private const int Rate = 16000, SpeechStart = 5000;

    private static readonly float[] Speech = ToySpeech.Say(["bed", "ace"], new Random(1)).Samples;

    [Theory]
    [InlineData(-1, 0, 0)]
    [InlineData(-1, 0.01, 0)]
    [InlineData(-0.7, 0.01, 0)]
    [InlineData(-1, 0, 0.2)]
    public void WithAnInvertedChannelTheFirstIsRead(float gain, float noise, float offset)
    {
        using var scratch = new Scratch();
        var random = new Random(2);
        float[] Channel(float scale) =>
            [.. Speech.Select(sample => (scale * sample) + (noise * (float)random.Normal()) + offset)];
        float[] left = Channel(1);
        string path = scratch.Write("a.wav", FloatWav(Rate, left, Channel(gain)));
        using var reader = SlidingAudioReader.Open(path, new AudioOptions());

        // The noise before the speech need not cancel, and may be averaged.
        Assert.Equal(left[SpeechStart..], SamplesOf(path)[SpeechStart..]);
        Assert.Equal(left[SpeechStart..], reader.Read(SpeechStart, int.MaxValue).ToArray());
    }

    [Fact]
    public void ASilentChannelIsNotTheOneThatIsRead() => Assert.Equal(
        Speech, Read(FloatWav(Rate, new float[Speech.Length], Speech, Scaled(Speech, -1))).Samples.ToArray());

    [Theory]
    [InlineData(1)]
    [InlineData(0)]
    [InlineData(-0.25)]
    public void ChannelsThatDoNotCancelAreAveraged(float gain)
    {
        float[] right = Scaled(Speech, gain);
        Assert.Equal(Speech.Zip(right, (a, b) => (a + b) / 2), Read(FloatWav(Rate, Speech, right)).Samples.ToArray());
    }

    [Fact]
    public void ChannelsMayCancelOnlyAfterAnOpeningAndThenForSeveralStretches()
    {
        float[] opening = [.. Speech, .. new float[80 * Rate]];
        float[] talk = [.. Enumerable.Repeat(Speech, 150 * Rate / Speech.Length).SelectMany(copy => copy)];
        float[] left = [.. opening, .. talk];

        Waveform read = Read(FloatWav(Rate, left, [.. opening, .. Scaled(talk, -1)]));

        Assert.True(read.Samples.Span.SequenceEqual(left));
    }

    [Fact]
    public void HumThatCancelsInThePausesOfOrdinaryStereoChangesNothing()
    {
        float[] hum = [.. Enumerable.Range(0, 3 * Rate).Select(i => 0.001f * MathF.Sin(i / 50f))];
        float[] left = [.. hum, .. Speech, .. hum];
        float[] right = [.. Scaled(hum, -1), .. Scaled(Speech, 0.5f), .. Scaled(hum, -1)];

        Assert.Equal(left.Zip(right, (a, b) => (a + b) / 2), Read(FloatWav(Rate, left, right)).Samples.ToArray());
    }

    private static float[] Scaled(float[] samples, float gain) => Array.ConvertAll(samples, sample => gain * sample);
}
