using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.InteropServices;
using static MathNet.Numerics.SpecialFunctions;

namespace Sonant.Audio;

/// <summary>
/// The polyphase low-pass filter for one ratio of sample rates: a Kaiser-windowed sinc, tabulated for each phase that an output
/// sample can have between two input samples. If there are too many phases, as from 44,101 to 16,000 Hz, a coarser table is
/// interpolated linearly.
/// </summary>
internal sealed class ResamplingFilter
{
    // The pass band ends at this fraction of the lower Nyquist frequency, and the stop band starts at that frequency.
    private const double PassBand = 0.92;
    private const double AttenuationDecibels = 85;
    private const int MaxCoefficients = 1 << 18;
    private const int MaxCachedFilters = 16;

    // The tap count is a multiple of two of the widest vectors, so that the dot product has no remainder loop.
    private const int TapMultiple = 32;

    private static readonly ConcurrentDictionary<(int Up, int Down), ResamplingFilter> Cache = new();

    private readonly int phaseCount;

    // One row of TapCount coefficients for each phase, and a final row (a whole sample's shift) to interpolate towards.
    private readonly float[] table;

    private ResamplingFilter(int up, int down)
    {
        Up = up;
        Down = down;

        // Frequencies are fractions of the input's Nyquist frequency. The cutoff is in the middle of the transition band.
        double lowerNyquist = Math.Min(1, (double)up / down);
        double cutoff = lowerNyquist * (1 + PassBand) / 2;

        // Kaiser's formulas for the length and the shape of the window.
        double length = (AttenuationDecibels - 7.95) / (2.285 * Math.PI * lowerNyquist * (1 - PassBand));
        double beta = 0.1102 * (AttenuationDecibels - 8.7);
        TapCount = (int)Math.Ceiling(length / TapMultiple) * TapMultiple;

        phaseCount = Math.Min(up, MaxCoefficients / TapCount);
        table = new float[(phaseCount + 1) * TapCount];
        double gain = cutoff / BesselI0(beta);
        for (int i = 0; i < table.Length; i++)
        {
            (int phase, int tap) = Math.DivRem(i, TapCount);

            // The tap's distance from the output sample, first in input samples and then on the window's scale of −1 to 1.
            double distance = tap - PastTapCount - (double)phase / phaseCount;
            double windowPosition = 2 * distance / TapCount;
            double kaiser = BesselI0(beta * Math.Sqrt(1 - (windowPosition * windowPosition)));
            table[i] = (float)(gain * Sinc(cutoff * distance) * kaiser);
        }
    }

    /// <summary>The ratio of the rates in lowest terms: <c>Up</c> samples come out for each <c>Down</c> that go in.</summary>
    public int Up { get; }

    /// <inheritdoc cref="Up"/>
    public int Down { get; }

    /// <summary>The number of input samples that contribute to one output sample.</summary>
    public int TapCount { get; }

    /// <summary>
    /// The number of taps before the centre tap, which is the last input sample at or before the output sample's time.
    /// </summary>
    public int PastTapCount => TapCount / 2 - 1;

    /// <summary>Returns the filter for two rates in Hz. Filters are cached, and may be shared between threads.</summary>
    public static ResamplingFilter ForRates(int inputRate, int outputRate)
    {
        if (Cache.Count > MaxCachedFilters)
        {
            Cache.Clear();
        }

        int divisor = (int)BigInteger.GreatestCommonDivisor(inputRate, outputRate);
        return Cache.GetOrAdd((outputRate / divisor, inputRate / divisor), ratio => new ResamplingFilter(ratio.Up, ratio.Down));
    }

    /// <summary>Returns the signal's value <c>phase / Up</c> of a sample after <c>window[PastTapCount]</c>.</summary>
    public float Apply(ReadOnlySpan<float> window, int phase)
    {
        if (phaseCount == Up)
        {
            return Dot(window, phase);
        }

        (long row, long remainder) = Math.DivRem((long)phase * phaseCount, Up);
        return float.Lerp(Dot(window, (int)row), Dot(window, (int)row + 1), (float)remainder / Up);
    }

    // The order of summation does not depend on where the window lies in memory, so resampling in pieces gives the same bits as
    // resampling the whole signal.
    private float Dot(ReadOnlySpan<float> window, int row)
    {
        ReadOnlySpan<Vector<float>> samples = MemoryMarshal.Cast<float, Vector<float>>(window[..TapCount]);
        ReadOnlySpan<Vector<float>> weights = MemoryMarshal.Cast<float, Vector<float>>(table.AsSpan(row * TapCount, TapCount));
        Vector<float> evenSums = default, oddSums = default;
        for (int i = 0; i < samples.Length; i += 2)
        {
            evenSums += samples[i] * weights[i];
            oddSums += samples[i + 1] * weights[i + 1];
        }

        return Vector.Sum(evenSums + oddSums);
    }

    private static double Sinc(double x) => x == 0 ? 1 : double.SinPi(x) / (Math.PI * x);
}
