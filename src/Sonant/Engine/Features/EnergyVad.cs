using System.Collections;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Sonant.Features;

/// <summary>The power of each frame of an utterance, and from it a rough idea of which frames are speech.</summary>
internal sealed class EnergyVad
{
    // Ratios of power to the speech level: 30 dB, and 70 dB, which is below the noise of any real room and microphone.
    private const double LoudPowerRatio = 1e-3, DigitalSilenceRatio = 1e-7;

    // Two steps of 16-bit audio: the most that dither alone reaches.
    private const double MaxDitherPower = 4.0 / 32768 / 32768;
    private const int MinPauseFrames = 15, SmoothingRadius = 2;

    private readonly float[] powers;
    private readonly double noisePower;

    /// <summary>The samples must make at least one frame.</summary>
    public EnergyVad(ReadOnlySpan<float> samples, FrontEndSettings settings)
        : this(FramePowersOf(samples, settings))
    {
    }

    /// <param name="powers">As <see cref="ComputeFramePowers"/> gives them; at least one.</param>
    public EnergyVad(float[] powers)
    {
        this.powers = powers;
        float[] sorted = [.. powers];

        // Floats that are not negative sort as their bits do, and the runtime has that sort ready compiled.
        MemoryMarshal.Cast<float, int>(sorted.AsSpan()).Sort();
        double Percentile(double share, double least)
        {
            int skipped = 0;
            while (skipped < sorted.Length && sorted[skipped] < least)
            {
                skipped++;
            }

            return sorted[Math.Min(sorted.Length - 1, skipped + (int)(share * (sorted.Length - 1 - skipped)))];
        }

        // The level is taken among the frames near the peak, so that it does not depend on how much silence there is.
        float peak = sorted[Math.Max(0, sorted.Length - 5)];
        SpeechPower = Percentile(0.9, peak * LoudPowerRatio);
        noisePower = Percentile(0.05, SpeechPower * DigitalSilenceRatio);
        IsSilent = peak <= MaxDitherPower;
    }

    /// <summary>The mean square of a loud frame.</summary>
    public double SpeechPower { get; }

    /// <summary>True when there is nothing but a constant, dither or a lone click.</summary>
    public bool IsSilent { get; }

    /// <summary>True when the loud frames are at least 15 dB above the quiet ones, as those of steady noise are not.</summary>
    public bool HasSpeechAboveNoise => !IsSilent && SpeechPower > 30 * noisePower;

    /// <summary>The powers of consecutive frames of <paramref name="shift"/> samples. The last may be short.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ComputeFramePowers(ReadOnlySpan<float> samples, int shift, Span<float> powers)
    {
        for (int frame = 0; frame < powers.Length; frame++)
        {
            ReadOnlySpan<float> block = samples[(frame * shift)..];
            powers[frame] = PowerOf(block[..Math.Min(shift, block.Length)]);
        }
    }

    private static float[] FramePowersOf(ReadOnlySpan<float> samples, FrontEndSettings settings)
    {
        var powers = new float[settings.FrameCount(samples.Length)];
        ComputeFramePowers(samples, settings.FrameShift, powers);
        return powers;
    }

    /// <summary>The variance of a block of samples, which leaves out any constant offset.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float PowerOf(ReadOnlySpan<float> block)
    {
        // The first sample is near enough to any offset for the squares to lose no precision.
        ReadOnlySpan<Vector128<float>> vectors = MemoryMarshal.Cast<float, Vector128<float>>(block);
        (Vector128<float> sums, Vector128<float> squares, Vector128<float> origin) =
            (default, default, Vector128.Create(block[0]));
        foreach (Vector128<float> some in vectors)
        {
            (sums, squares) = (sums + (some - origin), squares + ((some - origin) * (some - origin)));
        }

        (double sum, double square) = (Vector128.Sum(sums), Vector128.Sum(squares));
        foreach (float sample in block[(4 * vectors.Length)..])
        {
            (sum, square) = (sum + (sample - block[0]), square + ((sample - block[0]) * (sample - block[0])));
        }

        return (float)Math.Max(0, (square - (sum * sum / block.Length)) / block.Length);
    }

    /// <summary>True for frames within 30 dB of the speech level.</summary>
    public bool IsLoud(int frame) => powers[frame] >= SpeechPower * LoudPowerRatio;

    /// <summary>The frames in quiet stretches that are too long for stop closures, or that touch an end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public BitArray FindPauses()
    {
        // In decibels, two fifths of the way from the noise to the speech.
        double threshold = Math.Pow(Math.Max(noisePower, SpeechPower * 1e-5), 0.6) * Math.Pow(SpeechPower, 0.4);
        var pauses = new BitArray(powers.Length);
        for (int start = 0, end = 0; start < powers.Length; start = ++end)
        {
            while (end < powers.Length && SmoothedPower(end) < threshold)
            {
                end++;
            }

            for (int frame = start; frame < end && (end - start >= MinPauseFrames || start == 0 || end == powers.Length); frame++)
            {
                pauses[frame] = true;
            }
        }

        return pauses;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double SmoothedPower(int frame)
    {
        (int first, int end, double sum) = (Math.Max(0, frame - SmoothingRadius), Math.Min(powers.Length, frame + 1 + SmoothingRadius), 0);
        for (int at = first; at < end; at++)
        {
            sum += powers[at];
        }

        return sum / (end - first);
    }
}
