using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Sonant.Numerics;

/// <summary>
/// Arithmetic on rows as short as a frame, where the framework's routines spend longer on choosing a path than on the work, and
/// run unoptimised through most of a short command.
/// </summary>
internal static class VectorMath
{
    /// <summary>result = left + right, for as many as <paramref name="result"/> holds. It may be either of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(ReadOnlySpan<float> left, ReadOnlySpan<float> right, Span<float> result)
    {
        ref float a = ref MemoryMarshal.GetReference(left[..result.Length]);
        ref float b = ref MemoryMarshal.GetReference(right[..result.Length]);
        int i = 0;
        for (; i <= result.Length - Vector<float>.Count; i += Vector<float>.Count)
        {
            (Vector.LoadUnsafe(ref a, (nuint)i) + Vector.LoadUnsafe(ref b, (nuint)i)).StoreUnsafe(ref result[i]);
        }

        for (; i < result.Length; i++)
        {
            result[i] = left[i] + right[i];
        }
    }

    /// <summary>Writes the values, and after them their squares.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void CopyWithSquares(ReadOnlySpan<float> values, Span<float> result)
    {
        ref float source = ref MemoryMarshal.GetReference(values);
        ref float target = ref MemoryMarshal.GetReference(result[..(2 * values.Length)]);
        int i = 0;
        for (; i <= values.Length - Vector<float>.Count; i += Vector<float>.Count)
        {
            Vector<float> some = Vector.LoadUnsafe(ref source, (nuint)i);
            some.StoreUnsafe(ref target, (nuint)i);
            (some * some).StoreUnsafe(ref target, (nuint)(values.Length + i));
        }

        for (; i < values.Length; i++)
        {
            (result[i], result[values.Length + i]) = (values[i], values[i] * values[i]);
        }
    }

    /// <summary>totals += the first <c>totals.Length</c> terms. It carries the kernel's float sums into statistics.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddTo(Span<double> totals, ReadOnlySpan<float> terms)
    {
        ref float source = ref MemoryMarshal.GetReference(terms[..totals.Length]);
        int i = 0;
        for (; i <= totals.Length - Vector<float>.Count; i += Vector<float>.Count)
        {
            ref double first = ref totals[i], second = ref Unsafe.Add(ref first, Vector<double>.Count);
            Vector.Widen(Vector.LoadUnsafe(ref source, (nuint)i), out Vector<double> low, out Vector<double> high);
            (Vector.LoadUnsafe(ref first) + low).StoreUnsafe(ref first);
            (Vector.LoadUnsafe(ref second) + high).StoreUnsafe(ref second);
        }

        for (; i < totals.Length; i++)
        {
            totals[i] += terms[i];
        }
    }

    /// <summary>result += factor × values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(Span<double> result, double factor, ReadOnlySpan<double> values)
    {
        ref double source = ref MemoryMarshal.GetReference(values[..result.Length]);
        int i = 0;
        for (; i <= result.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            (Vector.LoadUnsafe(ref result[i]) + (Vector.LoadUnsafe(ref source, (nuint)i) * factor)).StoreUnsafe(ref result[i]);
        }

        for (; i < result.Length; i++)
        {
            result[i] += factor * values[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        (Vector<double> sums, int i) = (default, 0);
        for (; i <= left.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            sums += new Vector<double>(left[i..]) * new Vector<double>(right[i..]);
        }

        double sum = Vector.Sum(sums);
        for (; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float Dot(ReadOnlySpan<float> left, ReadOnlySpan<float> right)
    {
        float sum = 0;
        for (int i = 0; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }
}
