using System.Numerics;
using MathNet.Numerics.IntegralTransforms;
using Sonant.Features;
using Sonant.Numerics;

namespace Sonant.Tests.Features;

public sealed class MelAnalyzerTests
{
    [Theory]
    [InlineData(16000, 13)]
    [InlineData(16000, 0)]
    [InlineData(8000, 13)]
    [InlineData(44100, 13)]
    public void AgreesWithTheTextbookOneFrameAtATime(int rate, int cepstra)
    {
        var settings = new FrontEndSettings { SampleRate = rate, Cepstra = cepstra };
        var random = new Random(rate);
        float[] samples = [.. Enumerable.Range(0, (rate * 41 / 100) + 17).Select(i =>
            0.02f + (0.01f * random.Normal()) + (0.1f * MathF.Sin(i * 0.3f)))];

        Matrix features = new MelAnalyzer(settings).Analyze(samples, speechPower: 0);

        Assert.Equal(41, features.RowCount);
        for (int frame = 0; frame < features.RowCount; frame++)
        {
            Assert.Equal(
                Textbook(samples, frame, settings),
                features[frame].ToArray().Select(value => (double)value),
                (a, b) => Math.Abs(a - b) < 5e-3);
        }
    }

    [Fact]
    public void AFrameIsCentredOnItsTenMilliseconds()
    {
        // Clicks 2 ms before the end of frame 30 and 2 ms after the start of frame 60.
        var samples = new float[16000];
        (samples[4960 - 32], samples[9600 + 32]) = (1, 1);

        Matrix features = new MelAnalyzer(new FrontEndSettings()).Analyze(samples, 1e-3);

        Assert.Equal(30, Enumerable.Range(0, 45).MaxBy(frame => features[frame, 0]));
        Assert.Equal(60, Enumerable.Range(45, 45).MaxBy(frame => features[frame, 0]));
    }

    [Fact]
    public void DigitalSilenceLooksLikeFaintWhiteNoise()
    {
        var settings = new FrontEndSettings { Cepstra = 0 };
        float faint = (float)Math.Pow(10, -settings.FloorDecibels / 20);
        Matrix silence = new MelAnalyzer(settings).Analyze(new float[1600], speechPower: 1);
        Matrix noise = new MelAnalyzer(settings).Analyze(new Random(1).Matrix(1, 160_000, faint).Values, speechPower: 0);

        for (int band = 1; band < silence.ColumnCount; band++)
        {
            Assert.Equal(
                Math.Log(Enumerable.Range(0, noise.RowCount).Average(frame => Math.Exp(noise[frame, band]))), silence[5, band],
                0.2);
        }
    }

    private static double[] Textbook(float[] samples, int frame, FrontEndSettings settings)
    {
        int shift = settings.SampleRate / 100, length = (int)Math.Round(
            settings.SampleRate * settings.WindowSeconds), bands = settings.MelBands;
        double At(int i) => samples[i < 0 ? -1 - i : i >= samples.Length ? (2 * samples.Length) - 1 - i : i];
        double[] cut = [.. Enumerable.Range((frame * shift) + ((shift - length) / 2), length).Select(At)];
        double mean = cut.Average();
        var spectrum = new Complex[BitOperations.RoundUpToPowerOf2((uint)length)];
        for (int i = 0; i < length; i++)
        {
            spectrum[i] = (cut[i] - mean - (0.97 * (cut[Math.Max(i - 1, 0)] - mean)))
                * (0.54 - (0.46 * Math.Cos(2 * Math.PI * i / (length - 1))));
        }

        Fourier.Forward(spectrum, FourierOptions.NoScaling);
        static double Mel(double hertz) => 2595 * Math.Log10(1 + (hertz / 700));
        double low = Mel(settings.LowHertz), step = (Mel(settings.Bandwidth * settings.SampleRate / 2) - low) / (bands + 1);
        double Triangle(int band, double mel) =>
            Math.Max(0, Math.Min(mel - (low + (band * step)), low + ((band + 2) * step) - mel) / step);
        double[] logs =
        [
            .. Enumerable.Range(0, bands).Select(band => Math.Log(Enumerable.Range(0, (spectrum.Length / 2) + 1).Sum(bin =>
                Math.Pow(spectrum[bin].Magnitude, 2) * Triangle(
                    band, Mel((double)bin * settings.SampleRate / spectrum.Length))))),
        ];
        return settings.Cepstra == 0 ? logs :
        [
            .. Enumerable.Range(0, settings.Cepstra).Select(k =>
                Math.Sqrt((k == 0 ? 1.0 : 2.0) / bands) * logs.Select(
                    (log, band) => log * Math.Cos(Math.PI * k * (band + 0.5) / bands)).Sum()),
        ];
    }
}
