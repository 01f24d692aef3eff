using System.Numerics.Tensors;

namespace Sonant.Audio;

/// <summary>
/// One setting of data augmentation: speed perturbation, additive noise and a band-limited channel. Training on perturbed copies
/// exposes a model to more kinds of speaker and channel than its corpus holds.
/// </summary>
/// <param name="Speed">The speed factor. Above 1, speech is faster and higher, as from a shorter vocal tract.</param>
/// <param name="LowCutoffHertz">The lower edge of the channel's pass band, or 0 for no high-pass filter.</param>
/// <param name="HighCutoffHertz">The upper edge of the channel's pass band, or null for no low-pass filter.</param>
/// <param name="SnrDecibels">The signal-to-noise ratio over the whole recording, or null for no noise.</param>
/// <param name="NoiseColour">The pole of the noise's first-order filter: 0 gives white noise, and nearly 1 a low rumble.</param>
internal sealed record AudioPerturbation(
    double Speed, double LowCutoffHertz, int? HighCutoffHertz, double? SnrDecibels, double NoiseColour)
{
    // Speed factors run from 0.9 to 1.175.
    private const double MinSpeed = 0.9, SpeedStep = 0.025;
    private const int SpeedCount = 12;

    // A quarter of the channels are telephone lines, a third are low-passed as by a codec, and the rest keep the full band.
    private const double TelephoneProbability = 0.25, TelephoneOrCodecProbability = 0.58;

    private const double NoiseProbability = 0.4, MinSnrDecibels = 5, SnrRangeDecibels = 20;

    // The distance of the noise filter's pole from 1 is log-uniform between this value and 1.
    private const double MinPoleDistance = 0.02;

    private const int HighPassSectionCount = 2;

    /// <summary>Samples a perturbation. The speed, the channel and the noise are chosen independently.</summary>
    public static AudioPerturbation CreateRandom(Random random)
    {
        double speed = MinSpeed + (SpeedStep * random.Next(SpeedCount));
        (double lowCutoffHertz, int? highCutoffHertz) = SamplePassBand(random);
        bool hasNoise = random.NextDouble() < NoiseProbability;
        double? snrDecibels = hasNoise ? MinSnrDecibels + (SnrRangeDecibels * random.NextDouble()) : null;
        double noiseColour = 1 - Math.Pow(MinPoleDistance, random.NextDouble());
        return new AudioPerturbation(speed, lowCutoffHertz, highCutoffHertz, snrDecibels, noiseColour);
    }

    /// <summary>Returns a perturbed copy of the recording, at the same sample rate.</summary>
    public Waveform Apply(Waveform audio, Random random)
    {
        // Treating the samples as if they had a higher rate, and resampling them to the true one, speeds them up.
        int sampleRate = audio.SampleRate;
        float[] samples = Resampler.Resample(audio.Samples.Span, (int)Math.Round(sampleRate * Speed), sampleRate);
        if (SnrDecibels is { } snrDecibels)
        {
            AddNoise(samples, snrDecibels, random);
        }

        if (LowCutoffHertz > 0)
        {
            for (int section = 0; section < HighPassSectionCount; section++)
            {
                HighPass(samples, LowCutoffHertz / sampleRate);
            }
        }

        // Resampling down to twice the upper cutoff, and back up, is the low-pass filter.
        int channelRate = Math.Min(sampleRate, 2 * (HighCutoffHertz ?? sampleRate));
        return new Waveform(samples, sampleRate).Resample(channelRate).Resample(sampleRate);
    }

    private static (double LowHertz, int? HighHertz) SamplePassBand(Random random) => random.NextDouble() switch
    {
        // A telephone band starts between 200 and 350 Hz, and ends between 3,500 and 4,000 Hz.
        < TelephoneProbability => (random.Next(200, 350), 100 * random.Next(35, 41)),

        // A codec's band ends between 4,500 and 7,000 Hz.
        < TelephoneOrCodecProbability => (0, 250 * random.Next(18, 29)),
        _ => (0, null),
    };

    // Applies a second-order Butterworth high-pass section, designed by the bilinear transform and run in transposed direct
    // form II. Its numerator is gain × (1, −2, 1). The cutoff is a fraction of the sample rate.
    private static void HighPass(Span<float> samples, double cutoff)
    {
        double prewarped = double.TanPi(cutoff);
        double gain = 1 / (1 + (Math.Sqrt(2) * prewarped) + (prewarped * prewarped));
        double feedback1 = 2 * ((prewarped * prewarped) - 1) * gain;
        double feedback2 = (1 - (Math.Sqrt(2) * prewarped) + (prewarped * prewarped)) * gain;
        double state1 = 0, state2 = 0;
        foreach (ref float sample in samples)
        {
            double input = gain * sample;
            double output = input + state1;
            state1 = state2 - (2 * input) - (feedback1 * output);
            state2 = input - (feedback2 * output);
            sample = (float)output;
        }
    }

    // Adds first-order autoregressive noise, scaled so that the whole recording has the given signal-to-noise ratio.
    private void AddNoise(Span<float> samples, double snrDecibels, Random random)
    {
        var noise = new float[samples.Length];
        for (int i = 1; i < noise.Length; i++)
        {
            noise[i] = ((float)NoiseColour * noise[i - 1]) + random.NextSingle() - 0.5f;
        }

        double amplitudeRatio = Math.Pow(10, -snrDecibels / 20);
        double scale = amplitudeRatio * TensorPrimitives.Norm(samples) / (TensorPrimitives.Norm(noise) + 1e-9);
        TensorPrimitives.MultiplyAdd(noise, (float)scale, samples, samples);
    }
}
