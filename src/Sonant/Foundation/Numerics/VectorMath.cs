using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Sonant.Numerics;

/// <summary>
/// Arithmetic on short vectors, such as one frame of features. At that length the framework's routines spend longer choosing a
/// code path than computing, and they run unoptimised through most of a short command.
/// </summary>
internal static class VectorMath
{
    /// <summary>
    /// Computes result = left + right over the length of <paramref name="result"/>, which may be either operand.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(ReadOnlySpan<float> left, ReadOnlySpan<float> right, Span<float> result)
    {
        ref float leftStart = ref MemoryMarshal.GetReference(left[..result.Length]);
        ref float rightStart = ref MemoryMarshal.GetReference(right[..result.Length]);
        int i = 0;
        for (; i <= result.Length - Vector<float>.Count; i += Vector<float>.Count)
        {
            Vector<float> sum = Vector.LoadUnsafe(ref leftStart, (nuint)i) + Vector.LoadUnsafe(ref rightStart, (nuint)i);
            sum.StoreUnsafe(ref result[i]);
        }

        for (; i < result.Length; i++)
        {
            result[i] = left[i] + right[i];
        }
    }

    /// <summary>Writes the values to <paramref name="result"/>, followed by their squares.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void CopyWithSquares(ReadOnlySpan<float> values, Span<float> result)
    {
        ref float source = ref MemoryMarshal.GetReference(values);
        ref float target = ref MemoryMarshal.GetReference(result[..(2 * values.Length)]);
        int i = 0;
        for (; i <= values.Length - Vector<float>.Count; i += Vector<float>.Count)
        {
            Vector<float> vector = Vector.LoadUnsafe(ref source, (nuint)i);
            vector.StoreUnsafe(ref target, (nuint)i);
            (vector * vector).StoreUnsafe(ref target, (nuint)(values.Length + i));
        }

        for (; i < values.Length; i++)
        {
            float value = values[i];
            result[i] = value;
            result[values.Length + i] = value * value;
        }
    }

    /// <summary>
    /// Adds the first <c>totals.Length</c> terms to the totals. This carries the matrix kernel's float sums into double-precision
    /// statistics.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddTo(Span<double> totals, ReadOnlySpan<float> terms)
    {
        ref float source = ref MemoryMarshal.GetReference(terms[..totals.Length]);
        int i = 0;
        for (; i <= totals.Length - Vector<float>.Count; i += Vector<float>.Count)
        {
            ref double lowTotals = ref totals[i];
            ref double highTotals = ref Unsafe.Add(ref lowTotals, Vector<double>.Count);
            Vector.Widen(Vector.LoadUnsafe(ref source, (nuint)i), out Vector<double> low, out Vector<double> high);
            (Vector.LoadUnsafe(ref lowTotals) + low).StoreUnsafe(ref lowTotals);
            (Vector.LoadUnsafe(ref highTotals) + high).StoreUnsafe(ref highTotals);
        }

        for (; i < totals.Length; i++)
        {
            totals[i] += terms[i];
        }
    }

    /// <summary>Computes result += factor × values.</summary>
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

    /// <summary>
    /// Returns the dot product. The order of summation, and so the last bits, depend on the processor's register width.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        Vector<double> sums = default;
        int i = 0;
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

    /// <summary>Returns the dot product, summed in index order.</summary>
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
