using System.Collections;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Sonant.Features;

/// <summary>
/// An energy-based voice activity detector. From the power of each frame of an utterance it estimates the speech level and the
/// noise level, and so tells roughly which frames are speech. A power is the variance of samples whose full scale is ±1.
/// </summary>
internal sealed class EnergyVad
{
    // A frame is loud when it is within 30 dB of the speech level.
    private const double LoudPowerRatio = 1e-3;

    // A frame 70 dB below the speech level is digital silence, since any real room and microphone have more noise.
    private const double DigitalSilenceRatio = 1e-7;

    // The power of two steps of 16-bit audio, which is the most that dither alone reaches.
    private const double MaxDitherPower = 4.0 / 32768 / 32768;

    // The peak is the power of the fifth loudest frame, so that a lone click does not set it.
    private const int PeakRank = 5;
    private const double SpeechQuantile = 0.9;
    private const double NoiseQuantile = 0.05;

    // This is 15 dB.
    private const double MinSpeechToNoiseRatio = 30;

    // In decibels, the threshold for pauses lies two fifths of the way from the noise level up to the speech level. For this
    // purpose the noise level is at most 50 dB below the speech.
    private const double ThresholdNoiseWeight = 0.6;
    private const double ThresholdSpeechWeight = 0.4;
    private const double MinThresholdNoiseRatio = 1e-5;

    // A shorter quiet stretch could be the closure of a stop.
    private const int MinPauseFrames = 15;

    // Pauses are found in a moving average over this many frames on each side.
    private const int SmoothingRadius = 2;

    private readonly float[] powers;
    private readonly double noisePower;

    /// <summary>Analyses samples, which must make at least one frame.</summary>
    public EnergyVad(ReadOnlySpan<float> samples, FrontEndSettings settings)
        : this(FramePowersOf(samples, settings))
    {
    }

    /// <summary>Analyses at least one frame power from <see cref="ComputeFramePowers"/>.</summary>
    public EnergyVad(float[] powers)
    {
        this.powers = powers;

        // Floats that are not negative sort as their bits do, and the runtime has the sort of integers precompiled.
        float[] sorted = [.. powers];
        MemoryMarshal.Cast<float, int>(sorted.AsSpan()).Sort();

        // The speech level is taken among the frames near the peak, so that it does not depend on how much silence there is.
        float peak = sorted[Math.Max(0, sorted.Length - PeakRank)];
        SpeechPower = Quantile(sorted, SpeechQuantile, minPower: peak * LoudPowerRatio);
        noisePower = Quantile(sorted, NoiseQuantile, minPower: SpeechPower * DigitalSilenceRatio);
        IsSilent = peak <= MaxDitherPower;
    }

    /// <summary>The speech level: the power of a typical loud frame.</summary>
    public double SpeechPower { get; }

    /// <summary>True when the audio holds nothing but a constant, dither or a lone click.</summary>
    public bool IsSilent { get; }

    /// <summary>True when the speech level is at least 15 dB above the noise level. It is false for steady noise.</summary>
    public bool HasSpeechAboveNoise => !IsSilent && SpeechPower > MinSpeechToNoiseRatio * noisePower;

    /// <summary>Computes the powers of consecutive blocks of <paramref name="shift"/> samples. The last may be short.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ComputeFramePowers(ReadOnlySpan<float> samples, int shift, Span<float> powers)
    {
        for (int frame = 0; frame < powers.Length; frame++)
        {
            ReadOnlySpan<float> block = samples[(frame * shift)..];
            powers[frame] = PowerOf(block[..Math.Min(shift, block.Length)]);
        }
    }

    /// <summary>True for a frame within 30 dB of the speech level.</summary>
    public bool IsLoud(int frame) => powers[frame] >= SpeechPower * LoudPowerRatio;

    /// <summary>Marks the frames of quiet stretches that are too long for stop closures or touch an end of the audio.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public BitArray FindPauses()
    {
        double flooredNoisePower = Math.Max(noisePower, SpeechPower * MinThresholdNoiseRatio);
        double threshold = Math.Pow(flooredNoisePower, ThresholdNoiseWeight) * Math.Pow(SpeechPower, ThresholdSpeechWeight);
        var pauses = new BitArray(powers.Length);
        int start = 0;
        while (start < powers.Length)
        {
            int end = start;
            while (end < powers.Length && SmoothedPower(end) < threshold)
            {
                end++;
            }

            if (end - start >= MinPauseFrames || start == 0 || end == powers.Length)
            {
                for (int frame = start; frame < end; frame++)
                {
                    pauses[frame] = true;
                }
            }

            start = end + 1;
        }

        return pauses;
    }

    private static float[] FramePowersOf(ReadOnlySpan<float> samples, FrontEndSettings settings)
    {
        var powers = new float[settings.FrameCount(samples.Length)];
        ComputeFramePowers(samples, settings.FrameShift, powers);
        return powers;
    }

    // Returns a quantile of those sorted powers that are at least minPower.
    private static double Quantile(float[] sorted, double quantile, double minPower)
    {
        int first = 0;
        while (first < sorted.Length && sorted[first] < minPower)
        {
            first++;
        }

        int last = sorted.Length - 1;
        return sorted[Math.Min(last, first + (int)(quantile * (last - first)))];
    }

    // Returns the variance of a block of samples, so that a DC offset does not count.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float PowerOf(ReadOnlySpan<float> block)
    {
        // Samples are measured from the first one, which is near enough to any DC offset for the squares to keep their precision.
        float origin = block[0];
        var origins = Vector128.Create(origin);
        ReadOnlySpan<Vector128<float>> vectors = MemoryMarshal.Cast<float, Vector128<float>>(block);
        Vector128<float> laneSums = default;
        Vector128<float> laneSquares = default;
        foreach (Vector128<float> vector in vectors)
        {
            Vector128<float> deviations = vector - origins;
            laneSums += deviations;
            laneSquares += deviations * deviations;
        }

        double sum = Vector128.Sum(laneSums);
        double sumOfSquares = Vector128.Sum(laneSquares);
        foreach (float sample in block[(Vector128<float>.Count * vectors.Length)..])
        {
            float deviation = sample - origin;
            sum += deviation;
            sumOfSquares += deviation * deviation;
        }

        return (float)Math.Max(0, (sumOfSquares - (sum * sum / block.Length)) / block.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double SmoothedPower(int frame)
    {
        int start = Math.Max(0, frame - SmoothingRadius);
        int end = Math.Min(powers.Length, frame + 1 + SmoothingRadius);
        double sum = 0;
        for (int neighbor = start; neighbor < end; neighbor++)
        {
            sum += powers[neighbor];
        }

        return sum / (end - start);
    }
}
