using System.Numerics.Tensors;

namespace Sonant.Audio;

/// <summary>Another voice, channel and background for a recording, so that a model learns more than its corpus holds.</summary>
/// <param name="Speed">Above 1, the voice is faster and higher, like that of a smaller speaker.</param>
/// <param name="LowCutoffHertz">The bottom of the channel's band, or 0.</param>
/// <param name="HighCutoffHertz">Its top, or null.</param>
/// <param name="SnrDecibels">How far the noise is below the recording, or null for none.</param>
/// <param name="NoiseColour">From 0 for a hiss to nearly 1 for a rumble.</param>
internal sealed record AudioPerturbation(double Speed, double LowCutoffHertz, int? HighCutoffHertz, double? SnrDecibels, double NoiseColour)
{
    /// <summary>A quarter are telephone lines and a third are low-passed as by a codec; two in five have noise.</summary>
    public static AudioPerturbation CreateRandom(Random random)
    {
        double speed = 0.9 + (0.025 * random.Next(12));
        (double low, int? high) = random.NextDouble() switch
        {
            < 0.25 => (random.Next(200, 350), 100 * random.Next(35, 41)),
            < 0.58 => (0, 250 * random.Next(18, 29)),
            _ => (0, (int?)null),
        };
        double? noise = random.NextDouble() < 0.4 ? 5 + (20 * random.NextDouble()) : null;
        return new AudioPerturbation(speed, low, high, noise, 1 - Math.Pow(0.02, random.NextDouble()));
    }

    /// <summary>The recording as it would be in this condition, at its own rate.</summary>
    public Waveform Apply(Waveform audio, Random random)
    {
        int rate = audio.SampleRate, middle = Math.Min(rate, 2 * (HighCutoffHertz ?? rate));
        float[] samples = Resampler.Resample(audio.Samples.Span, (int)Math.Round(rate * Speed), rate);
        if (SnrDecibels is { } decibels)
        {
            AddNoise(samples, decibels, random);
        }

        for (int section = 0; section < 2 && LowCutoffHertz > 0; section++)
        {
            HighPass(samples, LowCutoffHertz / rate);
        }

        return new Waveform(samples, rate).Resample(middle).Resample(rate);
    }

    // A second-order Butterworth section. The corner is a share of the sample rate.
    private static void HighPass(Span<float> samples, double corner)
    {
        double warped = double.TanPi(corner), gain = 1 / (1 + (Math.Sqrt(2) * warped) + (warped * warped));
        double first = 2 * ((warped * warped) - 1) * gain, second = (1 - (Math.Sqrt(2) * warped) + (warped * warped)) * gain;
        double near = 0, far = 0;
        foreach (ref float sample in samples)
        {
            double input = gain * sample, output = input + near;
            (sample, near, far) = ((float)output, far - (2 * input) - (first * output), input - (second * output));
        }
    }

    private void AddNoise(Span<float> samples, double decibels, Random random)
    {
        var noise = new float[samples.Length];
        for (int i = 1; i < noise.Length; i++)
        {
            noise[i] = ((float)NoiseColour * noise[i - 1]) + random.NextSingle() - 0.5f;
        }

        double scale = Math.Pow(10, -decibels / 20) * TensorPrimitives.Norm(samples) / (TensorPrimitives.Norm(noise) + 1e-9);
        TensorPrimitives.MultiplyAdd(noise, (float)scale, samples, samples);
    }
}
