using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sonant.Numerics;

namespace Sonant.Features;

/// <summary>
/// The power spectra of a panel of real signals, one in each column. Every vector lane runs its own transform, so
/// the butterflies need no shuffles. Not thread-safe.
/// </summary>
internal sealed class PowerSpectrum
{
    private readonly int halfSize;
    private readonly int[] bitReversed;
    private readonly (float Cos, float Sin)[] twiddles;

    // A complex number of each lane is a register of real parts and then one of imaginary parts.
    private readonly Panel work;

    /// <summary>Signals are padded with zeros to <paramref name="fftSize"/>, a power of two.</summary>
    public PowerSpectrum(int fftSize)
    {
        halfSize = fftSize / 2;
        int bits = BitOperations.Log2((uint)halfSize);
        bitReversed = new int[halfSize];
        for (int i = 1; i < halfSize; i++)
        {
            bitReversed[i] = (bitReversed[i >> 1] >> 1) | ((i & 1) << (bits - 1));
        }

        twiddles = [.. Enumerable.Range(0, halfSize + 1).Select(k =>
            ((float)double.CosPi(2.0 * k / fftSize), -(float)double.SinPi(2.0 * k / fftSize)))];
        work = new Panel(halfSize);
    }

    public int BinCount => halfSize + 1;

    /// <summary>Takes a row for each sample, and gives a row for each of <see cref="BinCount"/>.</summary>
    public void Compute(Panel signals, Panel power) => Compute(signals, power, Simd.NativeWidth);

    internal void Compute(Panel signals, Panel power, VectorWidth width)
    {
        switch (width)
        {
            case VectorWidth.Bits512: Compute<Simd512>(signals, power); break;
            case VectorWidth.Bits256: Compute<Simd256>(signals, power); break;
            default: Compute<Simd128>(signals, power); break;
        }
    }

    // first ± second × turn.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Butterfly<T>(ref T firstRe, ref T firstIm, ref T secondRe, ref T secondIm, (float Cos, float Sin) twiddle)
        where T : struct, ISimd<T>
    {
        T cos = T.Broadcast(twiddle.Cos), sin = T.Broadcast(twiddle.Sin);
        T turnedRe = (secondRe * cos) - (secondIm * sin), turnedIm = T.MultiplyAdd(secondRe, sin, secondIm * cos);
        secondRe = firstRe - turnedRe;
        secondIm = firstIm - turnedIm;
        firstRe += turnedRe;
        firstIm += turnedIm;
    }

    // Two stages of butterflies on four numbers, which stay in registers between them.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Radix4Butterfly<T>(ref T a, nint gap, (float, float) first, (float, float) second, (float, float) third)
        where T : struct, ISimd<T>
    {
        ref T b = ref Unsafe.Add(ref a, gap), c = ref Unsafe.Add(ref b, gap), d = ref Unsafe.Add(ref c, gap);
        T aRe = a, aIm = Unsafe.Add(ref a, 1), bRe = b, bIm = Unsafe.Add(ref b, 1);
        T cRe = c, cIm = Unsafe.Add(ref c, 1), dRe = d, dIm = Unsafe.Add(ref d, 1);
        Butterfly(ref aRe, ref aIm, ref bRe, ref bIm, first);
        Butterfly(ref cRe, ref cIm, ref dRe, ref dIm, first);
        Butterfly(ref aRe, ref aIm, ref cRe, ref cIm, second);
        Butterfly(ref bRe, ref bIm, ref dRe, ref dIm, third);
        StoreComplex(ref a, aRe, aIm);
        StoreComplex(ref b, bRe, bIm);
        StoreComplex(ref c, cRe, cIm);
        StoreComplex(ref d, dRe, dIm);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StoreComplex<T>(ref T place, T re, T im)
    {
        place = re;
        Unsafe.Add(ref place, 1) = im;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Compute<T>(Panel signals, Panel power)
        where T : struct, ISimd<T>
    {
        Span<T> input = MemoryMarshal.Cast<float, T>(signals.Values), output = MemoryMarshal.Cast<float, T>(power.Values);
        Span<T> values = MemoryMarshal.Cast<float, T>(work.Values)[..(2 * halfSize)];
        (int stride, T quarter) = (Panel.Width / T.Count, T.Broadcast(0.25f));
        for (int column = 0; column < stride; column++)
        {
            // Even samples are the real parts and odd ones the imaginary parts of a complex signal of half the length.
            for (int i = 0; i < values.Length; i++)
            {
                values[(2 * bitReversed[i >> 1]) + (i & 1)] = i < signals.RowCount ? input[(i * stride) + column] : default;
            }

            ComplexFft(values);

            // This separates the spectra of the even and the odd samples, and joins them into the real signal's.
            for (int bin = 0; bin <= halfSize; bin++)
            {
                int k = 2 * (bin & (halfSize - 1)), mirror = 2 * ((halfSize - bin) & (halfSize - 1));
                T evenRe = values[k] + values[mirror], evenIm = values[k + 1] - values[mirror + 1];
                T oddRe = values[k + 1] + values[mirror + 1], oddIm = values[mirror] - values[k];
                T cos = T.Broadcast(twiddles[bin].Cos), sin = T.Broadcast(twiddles[bin].Sin);
                T re = evenRe + (oddRe * cos) - (oddIm * sin), im = evenIm + (oddRe * sin) + (oddIm * cos);
                output[(bin * stride) + column] = ((re * re) + (im * im)) * quarter;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ComplexFft<T>(Span<T> values)
        where T : struct, ISimd<T>
    {
        (int span, int step) = (1, halfSize);
        for (; 4 * span <= halfSize; span *= 4, step /= 4)
        {
            for (int k = 0; k < span; k++)
            {
                var (first, second, third) = (twiddles[k * step], twiddles[k * step / 2], twiddles[(k + span) * step / 2]);
                for (int i = 2 * k; i < values.Length; i += 8 * span)
                {
                    Radix4Butterfly(ref values[i], 2 * span, first, second, third);
                }
            }
        }

        // An odd number of stages leaves one.
        for (int i = 0; span < halfSize && i < halfSize; i += 2)
        {
            Butterfly(ref values[i], ref values[i + 1], ref values[i + halfSize], ref values[i + halfSize + 1], twiddles[i / 2 * step]);
        }
    }
}
