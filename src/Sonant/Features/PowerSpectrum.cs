using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sonant.Numerics;

namespace Sonant.Features;

/// <summary>
/// The power spectra of a panel of real signals, one in each column. Every vector lane runs its own radix-2 transform, so
/// the butterflies need no shuffles. Not thread-safe.
/// </summary>
internal sealed class PowerSpectrum
{
    private readonly int half;
    private readonly int[] reversed;
    private readonly (float Cos, float Sin)[] twiddles;
    private readonly Vector<float>[] real, imaginary;

    /// <summary>Signals are padded with zeros to <paramref name="size"/>, a power of two.</summary>
    public PowerSpectrum(int size)
    {
        half = size / 2;
        int bits = BitOperations.Log2((uint)half);
        reversed = new int[half];
        for (int i = 1; i < half; i++)
        {
            reversed[i] = (reversed[i >> 1] >> 1) | ((i & 1) << (bits - 1));
        }

        twiddles = [.. Enumerable.Range(0, half + 1).Select(k =>
            ((float)double.CosPi(2.0 * k / size), -(float)double.SinPi(2.0 * k / size)))];
        (real, imaginary) = (new Vector<float>[half], new Vector<float>[half]);
    }

    public int Bins => half + 1;

    /// <summary>Takes a row for each sample, and gives a row for each of <see cref="Bins"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Compute(Panel signals, Panel power)
    {
        ReadOnlySpan<Vector<float>> input = MemoryMarshal.Cast<float, Vector<float>>(signals.Values);
        Span<Vector<float>> output = MemoryMarshal.Cast<float, Vector<float>>(power.Values);
        int stride = Panel.Width / Vector<float>.Count;
        for (int column = 0; column < stride; column++)
        {
            // Even samples are the real parts and odd ones the imaginary parts of a complex signal of half the length.
            for (int i = 0; i < half; i++)
            {
                real[reversed[i]] = 2 * i < signals.Rows ? input[(2 * i * stride) + column] : default;
                imaginary[reversed[i]] = (2 * i) + 1 < signals.Rows ? input[(((2 * i) + 1) * stride) + column] : default;
            }

            Transform();
            for (int bin = 0; bin <= half; bin++)
            {
                output[(bin * stride) + column] = PowerAt(bin);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Transform()
    {
        Span<Vector<float>> re = real, im = imaginary;
        for (int span = 1; span < half; span *= 2)
        {
            for (int k = 0; k < span; k++)
            {
                (float c, float s) = twiddles[k * (half / span)];
                Vector<float> cos = new(c), sin = new(s);
                for (int i = k, j = k + span; j < re.Length; i += 2 * span, j += 2 * span)
                {
                    Vector<float> turnedRe = (re[j] * cos) - (im[j] * sin), turnedIm = (re[j] * sin) + (im[j] * cos);
                    Vector<float> keptRe = re[i], keptIm = im[i];
                    (re[i], im[i]) = (keptRe + turnedRe, keptIm + turnedIm);
                    (re[j], im[j]) = (keptRe - turnedRe, keptIm - turnedIm);
                }
            }
        }
    }

    // Separates the spectra of the even and the odd samples, and joins them into the real signal's.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<float> PowerAt(int bin)
    {
        int k = bin & (half - 1), mirror = (half - bin) & (half - 1);
        Vector<float> evenRe = real[k] + real[mirror], evenIm = imaginary[k] - imaginary[mirror];
        Vector<float> oddRe = imaginary[k] + imaginary[mirror], oddIm = real[mirror] - real[k];
        (float cos, float sin) = twiddles[bin];
        Vector<float> re = evenRe + (oddRe * cos) - (oddIm * sin), im = evenIm + (oddRe * sin) + (oddIm * cos);
        return ((re * re) + (im * im)) * 0.25f;
    }
}
