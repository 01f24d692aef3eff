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
    private readonly int half;
    private readonly int[] reversed;
    private readonly (float Cos, float Sin)[] twiddles;

    // A complex number of each lane is a register of real parts and then one of imaginary parts.
    private readonly Panel work;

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
        work = new Panel(half);
    }

    public int Bins => half + 1;

    /// <summary>Takes a row for each sample, and gives a row for each of <see cref="Bins"/>.</summary>
    public void Compute(Panel signals, Panel power) => Compute(signals, power, Lanes.Widest);

    internal void Compute(Panel signals, Panel power, VectorWidth width)
    {
        switch (width)
        {
            case VectorWidth.Bits512: Compute<Lanes512>(signals, power); break;
            case VectorWidth.Bits256: Compute<Lanes256>(signals, power); break;
            default: Compute<Lanes128>(signals, power); break;
        }
    }

    // first ± second × turn.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Butterfly<T>(ref T firstRe, ref T firstIm, ref T secondRe, ref T secondIm, (float Cos, float Sin) turn)
        where T : struct, ILanes<T>
    {
        T cos = T.Broadcast(turn.Cos), sin = T.Broadcast(turn.Sin);
        T turnedRe = (secondRe * cos) - (secondIm * sin), turnedIm = T.MultiplyAdd(secondRe, sin, secondIm * cos);
        secondRe = firstRe - turnedRe;
        secondIm = firstIm - turnedIm;
        firstRe += turnedRe;
        firstIm += turnedIm;
    }

    // Two stages of butterflies on four numbers, which stay in registers between them.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Four<T>(ref T a, nint gap, (float, float) first, (float, float) second, (float, float) third)
        where T : struct, ILanes<T>
    {
        ref T b = ref Unsafe.Add(ref a, gap), c = ref Unsafe.Add(ref b, gap), d = ref Unsafe.Add(ref c, gap);
        T aRe = a, aIm = Unsafe.Add(ref a, 1), bRe = b, bIm = Unsafe.Add(ref b, 1);
        T cRe = c, cIm = Unsafe.Add(ref c, 1), dRe = d, dIm = Unsafe.Add(ref d, 1);
        Butterfly(ref aRe, ref aIm, ref bRe, ref bIm, first);
        Butterfly(ref cRe, ref cIm, ref dRe, ref dIm, first);
        Butterfly(ref aRe, ref aIm, ref cRe, ref cIm, second);
        Butterfly(ref bRe, ref bIm, ref dRe, ref dIm, third);
        Put(ref a, aRe, aIm);
        Put(ref b, bRe, bIm);
        Put(ref c, cRe, cIm);
        Put(ref d, dRe, dIm);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Put<T>(ref T place, T re, T im)
    {
        place = re;
        Unsafe.Add(ref place, 1) = im;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Compute<T>(Panel signals, Panel power)
        where T : struct, ILanes<T>
    {
        Span<T> input = MemoryMarshal.Cast<float, T>(signals.Values), output = MemoryMarshal.Cast<float, T>(power.Values);
        Span<T> values = MemoryMarshal.Cast<float, T>(work.Values)[..(2 * half)];
        (int stride, T quarter) = (Panel.Width / T.Count, T.Broadcast(0.25f));
        for (int column = 0; column < stride; column++)
        {
            // Even samples are the real parts and odd ones the imaginary parts of a complex signal of half the length.
            for (int i = 0; i < values.Length; i++)
            {
                values[(2 * reversed[i >> 1]) + (i & 1)] = i < signals.Rows ? input[(i * stride) + column] : default;
            }

            Transform(values);

            // This separates the spectra of the even and the odd samples, and joins them into the real signal's.
            for (int bin = 0; bin <= half; bin++)
            {
                int k = 2 * (bin & (half - 1)), mirror = 2 * ((half - bin) & (half - 1));
                T evenRe = values[k] + values[mirror], evenIm = values[k + 1] - values[mirror + 1];
                T oddRe = values[k + 1] + values[mirror + 1], oddIm = values[mirror] - values[k];
                T cos = T.Broadcast(twiddles[bin].Cos), sin = T.Broadcast(twiddles[bin].Sin);
                T re = evenRe + (oddRe * cos) - (oddIm * sin), im = evenIm + (oddRe * sin) + (oddIm * cos);
                output[(bin * stride) + column] = ((re * re) + (im * im)) * quarter;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Transform<T>(Span<T> values)
        where T : struct, ILanes<T>
    {
        (int span, int step) = (1, half);
        for (; 4 * span <= half; span *= 4, step /= 4)
        {
            for (int k = 0; k < span; k++)
            {
                var (first, second, third) = (twiddles[k * step], twiddles[k * step / 2], twiddles[(k + span) * step / 2]);
                for (int i = 2 * k; i < values.Length; i += 8 * span)
                {
                    Four(ref values[i], 2 * span, first, second, third);
                }
            }
        }

        // An odd number of stages leaves one.
        for (int i = 0; span < half && i < half; i += 2)
        {
            Butterfly(ref values[i], ref values[i + 1], ref values[i + half], ref values[i + half + 1], twiddles[i / 2 * step]);
        }
    }
}
