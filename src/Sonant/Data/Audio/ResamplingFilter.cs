using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.InteropServices;
using static MathNet.Numerics.SpecialFunctions;

namespace Sonant.Audio;

/// <summary>
/// A Kaiser-windowed sinc for one pair of rates, tabulated at each position that an output sample can take between two
/// input samples. Where there are too many positions, as from 44,101 to 16,000 Hz, it interpolates in a coarser table.
/// </summary>
internal sealed class ResamplingFilter
{
    // The pass band ends at this fraction of the lower Nyquist frequency, and the stop band starts at that frequency.
    private const double PassBand = 0.92;
    private const double AttenuationDecibels = 85;
    private const int MaxCoefficients = 1 << 18;
    private const int MaxCached = 16;

    // Two vectors of the widest kind, so that the dot product has no remainder.
    private const int TapMultiple = 32;

    private static readonly ConcurrentDictionary<(int Up, int Down), ResamplingFilter> Cache = new();

    private readonly int phaseCount;
    private readonly float[] table;

    private ResamplingFilter(int up, int down)
    {
        (Up, Down) = (up, down);
        double nyquist = Math.Min(1, (double)up / down);
        double cutoff = nyquist * (1 + PassBand) / 2;

        // Kaiser's formulas for the length and the shape of the window.
        double length = (AttenuationDecibels - 7.95) / (2.285 * Math.PI * nyquist * (1 - PassBand));
        double beta = 0.1102 * (AttenuationDecibels - 8.7);
        TapCount = (int)Math.Ceiling(length / TapMultiple) * TapMultiple;

        phaseCount = Math.Min(up, MaxCoefficients / TapCount);
        table = new float[(phaseCount + 1) * TapCount];
        double gain = cutoff / BesselI0(beta);
        for (int i = 0; i < table.Length; i++)
        {
            (int phase, int tap) = Math.DivRem(i, TapCount);
            double distance = tap - PastTapCount - (double)phase / phaseCount;
            double edge = 2 * distance / TapCount;
            table[i] = (float)(gain * Sinc(cutoff * distance) * BesselI0(beta * Math.Sqrt(1 - edge * edge)));
        }
    }

    /// <summary>The ratio of the rates in lowest terms: <c>Up</c> samples come out for each <c>Down</c> that go in.</summary>
    public int Up { get; }

    /// <inheritdoc cref="Up"/>
    public int Down { get; }

    /// <summary>The input samples that make one output sample.</summary>
    public int TapCount { get; }

    /// <summary>How many of the taps come before the input sample at or just before the output's time.</summary>
    public int PastTapCount => TapCount / 2 - 1;

    public static ResamplingFilter ForRates(int inputRate, int outputRate)
    {
        if (Cache.Count > MaxCached)
        {
            Cache.Clear();
        }

        int divisor = (int)BigInteger.GreatestCommonDivisor(inputRate, outputRate);
        return Cache.GetOrAdd((outputRate / divisor, inputRate / divisor), ratio => new ResamplingFilter(ratio.Up, ratio.Down));
    }

    /// <summary>The signal <c>phase / Up</c> of a sample after <c>window[History]</c>.</summary>
    public float Apply(ReadOnlySpan<float> window, int phase)
    {
        if (phaseCount == Up)
        {
            return Dot(window, phase);
        }

        (long row, long rest) = Math.DivRem((long)phase * phaseCount, Up);
        return float.Lerp(Dot(window, (int)row), Dot(window, (int)row + 1), (float)rest / Up);
    }

    // The order of the sum does not depend on where the window lies in memory, so pieces give the same bits as the whole.
    private float Dot(ReadOnlySpan<float> window, int row)
    {
        ReadOnlySpan<Vector<float>> samples = MemoryMarshal.Cast<float, Vector<float>>(window[..TapCount]);
        ReadOnlySpan<Vector<float>> weights = MemoryMarshal.Cast<float, Vector<float>>(table.AsSpan(row * TapCount, TapCount));
        Vector<float> even = default, odd = default;
        for (int i = 0; i < samples.Length; i += 2)
        {
            even += samples[i] * weights[i];
            odd += samples[i + 1] * weights[i + 1];
        }

        return Vector.Sum(even + odd);
    }

    private static double Sinc(double x) => x == 0 ? 1 : double.SinPi(x) / (Math.PI * x);
}
