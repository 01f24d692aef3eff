using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sonant.Numerics;

namespace Sonant.Features;

/// <summary>
/// Computes the power spectra of a <see cref="Panel"/> of real signals, one in each column. A real FFT of size N is done as a
/// complex decimation-in-time FFT of size N / 2. Every SIMD lane runs the transform of its own signal, so the butterflies need no
/// shuffles. Not thread-safe.
/// </summary>
internal sealed class PowerSpectrum
{
    private readonly int halfSize;
    private readonly int[] bitReversed;

    // twiddles[k] is exp(-2πik / N), for k from 0 to N / 2.
    private readonly (float Cos, float Sin)[] twiddles;

    // The complex FFT runs in place here. A complex value is a vector of real parts followed by a vector of imaginary parts.
    private readonly Panel workspace;

    /// <param name="fftSize">A power of two. Shorter signals are padded with zeros to this length.</param>
    public PowerSpectrum(int fftSize)
    {
        halfSize = fftSize / 2;
        int bits = BitOperations.Log2((uint)halfSize);
        bitReversed = new int[halfSize];
        for (int i = 1; i < halfSize; i++)
        {
            bitReversed[i] = (bitReversed[i >> 1] >> 1) | ((i & 1) << (bits - 1));
        }

        twiddles = new (float Cos, float Sin)[halfSize + 1];
        for (int k = 0; k <= halfSize; k++)
        {
            double angleOverPi = 2.0 * k / fftSize;
            twiddles[k] = ((float)double.CosPi(angleOverPi), -(float)double.SinPi(angleOverPi));
        }

        workspace = new Panel(halfSize);
    }

    /// <summary>The number of frequency bins, from 0 Hz to the Nyquist frequency inclusive.</summary>
    public int BinCount => halfSize + 1;

    /// <summary>Fills <paramref name="power"/>, which has a row for each bin, from signals with a row for each sample.</summary>
    public void Compute(Panel signals, Panel power) => Compute(signals, power, Simd.NativeWidth);

    /// <summary>Computes the spectra with a given SIMD width, so that every width can be tested on any processor.</summary>
    internal void Compute(Panel signals, Panel power, VectorWidth width)
    {
        switch (width)
        {
            case VectorWidth.Bits512: Compute<Simd512>(signals, power); break;
            case VectorWidth.Bits256: Compute<Simd256>(signals, power); break;
            default: Compute<Simd128>(signals, power); break;
        }
    }

    // The radix-2 butterfly: (first, second) becomes (first + twiddle × second, first - twiddle × second).
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Butterfly<T>(ref T firstRe, ref T firstIm, ref T secondRe, ref T secondIm, (float Cos, float Sin) twiddle)
        where T : struct, ISimd<T>
    {
        T cos = T.Broadcast(twiddle.Cos), sin = T.Broadcast(twiddle.Sin);
        T rotatedRe = (secondRe * cos) - (secondIm * sin);
        T rotatedIm = T.MultiplyAdd(secondRe, sin, secondIm * cos);
        secondRe = firstRe - rotatedRe;
        secondIm = firstIm - rotatedIm;
        firstRe += rotatedRe;
        firstIm += rotatedIm;
    }

    // Runs two radix-2 stages on the complex values a, b, c and d, which lie gap vectors apart and stay in registers between
    // the stages. The first stage has one twiddle; the second has one for the pair (a, c) and one for (b, d).
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Radix4Butterfly<T>(
        ref T a, nint gap, (float, float) firstTwiddle, (float, float) acTwiddle, (float, float) bdTwiddle)
        where T : struct, ISimd<T>
    {
        ref T b = ref Unsafe.Add(ref a, gap);
        ref T c = ref Unsafe.Add(ref b, gap);
        ref T d = ref Unsafe.Add(ref c, gap);
        T aRe = a, aIm = Unsafe.Add(ref a, 1);
        T bRe = b, bIm = Unsafe.Add(ref b, 1);
        T cRe = c, cIm = Unsafe.Add(ref c, 1);
        T dRe = d, dIm = Unsafe.Add(ref d, 1);
        Butterfly(ref aRe, ref aIm, ref bRe, ref bIm, firstTwiddle);
        Butterfly(ref cRe, ref cIm, ref dRe, ref dIm, firstTwiddle);
        Butterfly(ref aRe, ref aIm, ref cRe, ref cIm, acTwiddle);
        Butterfly(ref bRe, ref bIm, ref dRe, ref dIm, bdTwiddle);
        StoreComplex(ref a, aRe, aIm);
        StoreComplex(ref b, bRe, bIm);
        StoreComplex(ref c, cRe, cIm);
        StoreComplex(ref d, dRe, dIm);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StoreComplex<T>(ref T destination, T re, T im)
    {
        destination = re;
        Unsafe.Add(ref destination, 1) = im;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Compute<T>(Panel signals, Panel power)
        where T : struct, ISimd<T>
    {
        Span<T> input = MemoryMarshal.Cast<float, T>(signals.Values);
        Span<T> output = MemoryMarshal.Cast<float, T>(power.Values);
        Span<T> values = MemoryMarshal.Cast<float, T>(workspace.Values)[..(2 * halfSize)];
        int vectorsPerRow = Panel.Width / T.Count;
        T quarter = T.Broadcast(0.25f);
        for (int column = 0; column < vectorsPerRow; column++)
        {
            // Pack the even samples as real parts and the odd samples as imaginary parts, in bit-reversed order.
            for (int i = 0; i < values.Length; i++)
            {
                T sample = i < signals.RowCount ? input[(i * vectorsPerRow) + column] : default;
                values[(2 * bitReversed[i >> 1]) + (i & 1)] = sample;
            }

            ComplexFft(values);

            // Separate the spectra of the even and the odd samples by conjugate symmetry, and combine them into the real
            // signal's. Both come out doubled, so the power is divided by four.
            for (int bin = 0; bin <= halfSize; bin++)
            {
                int direct = 2 * (bin & (halfSize - 1));
                int mirror = 2 * ((halfSize - bin) & (halfSize - 1));
                T evenRe = values[direct] + values[mirror];
                T evenIm = values[direct + 1] - values[mirror + 1];
                T oddRe = values[direct + 1] + values[mirror + 1];
                T oddIm = values[mirror] - values[direct];
                T cos = T.Broadcast(twiddles[bin].Cos), sin = T.Broadcast(twiddles[bin].Sin);
                T re = evenRe + (oddRe * cos) - (oddIm * sin);
                T im = evenIm + (oddRe * sin) + (oddIm * cos);
                output[(bin * vectorsPerRow) + column] = ((re * re) + (im * im)) * quarter;
            }
        }
    }

    // Transforms values that are in bit-reversed order. Indices into them are doubled, since a complex value takes two vectors.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ComplexFft<T>(Span<T> values)
        where T : struct, ISimd<T>
    {
        // Each pass combines four transforms of size subSize into one.
        int subSize = 1;
        int twiddleStep = halfSize;
        while (4 * subSize <= halfSize)
        {
            for (int k = 0; k < subSize; k++)
            {
                var firstTwiddle = twiddles[k * twiddleStep];
                var acTwiddle = twiddles[k * twiddleStep / 2];
                var bdTwiddle = twiddles[(k + subSize) * twiddleStep / 2];
                for (int i = 2 * k; i < values.Length; i += 8 * subSize)
                {
                    Radix4Butterfly(ref values[i], 2 * subSize, firstTwiddle, acTwiddle, bdTwiddle);
                }
            }

            subSize *= 4;
            twiddleStep /= 4;
        }

        // When the number of radix-2 stages is odd, one is left.
        if (subSize < halfSize)
        {
            for (int i = 0; i < halfSize; i += 2)
            {
                int partner = i + halfSize;
                var twiddle = twiddles[i / 2 * twiddleStep];
                Butterfly(ref values[i], ref values[i + 1], ref values[partner], ref values[partner + 1], twiddle);
            }
        }
    }
}
