using System.Numerics.Tensors;

namespace Sonant.Features;

/// <summary>The power of each frame of an utterance, and from it a rough idea of which frames are speech.</summary>
internal sealed class Loudness
{
    private static readonly double SpeechRange = Math.Pow(10, -30 / 10);

    // Two steps of 16-bit audio: the most that dither alone reaches.
    private const double FaintestPower = 4.0 / 32768 / 32768;

    private readonly float[] powers;
    private readonly double threshold, pauseThreshold;

    /// <summary>The samples must make at least one frame.</summary>
    public Loudness(ReadOnlySpan<float> samples, FrontEndSettings settings)
    {
        powers = new float[settings.FrameCount(samples.Length)];
        for (int frame = 0; frame < powers.Length; frame++)
        {
            ReadOnlySpan<float> block = samples[(frame * settings.Shift)..];
            powers[frame] = PowerOf(block[..Math.Min(settings.Shift, block.Length)]);
        }

        // The level is taken among the frames near the peak, so that it does not depend on how much silence there is.
        float[] sorted = [.. powers];
        Array.Sort(sorted);
        float peak = sorted[Math.Max(0, sorted.Length - 5)];
        int quiet = sorted.Count(power => power < peak * 1e-3);
        SpeechPower = sorted[quiet + (int)(0.9 * (sorted.Length - 1 - quiet))];
        threshold = SpeechPower * SpeechRange;
        double noisePower = Math.Max(sorted[sorted.Length / 20], SpeechPower * 1e-5);
        pauseThreshold = Math.Pow(noisePower, 0.7) * Math.Pow(SpeechPower, 0.3);
        IsSilent = peak <= FaintestPower;
    }

    /// <summary>The mean square of a loud frame.</summary>
    public double SpeechPower { get; }

    /// <summary>True when there is nothing but a constant, dither or a lone click.</summary>
    public bool IsSilent { get; }

    /// <summary>The variance of a block of samples, which leaves out any constant offset.</summary>
    public static float PowerOf(ReadOnlySpan<float> block)
    {
        Span<float> centred = stackalloc float[block.Length];
        TensorPrimitives.Subtract(block, TensorPrimitives.Sum(block) / block.Length, centred);
        return TensorPrimitives.SumOfSquares(centred) / block.Length;
    }

    /// <summary>True for frames within 30 dB of the speech level.</summary>
    public bool IsLoud(int frame) => powers[frame] >= threshold;

    /// <summary>True for frames nearer to the noise level than to the speech level, by a wide margin.</summary>
    public bool IsPause(int frame) => powers[frame] < pauseThreshold;
}
