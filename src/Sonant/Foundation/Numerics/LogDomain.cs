using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Sonant.Numerics;

/// <summary>Sums of probabilities that are held as natural logarithms.</summary>
internal static class LogDomain
{
    /// <summary>The logarithm of probability 0.</summary>
    public const float Zero = float.NegativeInfinity;

    // Terms this far below the largest cannot change a float sum; the clamp also keeps denormals out of later products.
    private const float MinExponent = -40;

    // Adding 1.5 × 2²³ rounds to an integer and leaves it, with the exponent bias, in the lowest bits.
    private const float RoundingBias = 12582912f + 127;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Add(float left, float right)
    {
        (float larger, float smaller) = left > right ? (left, right) : (right, left);
        float gap = smaller - larger;
        return gap > -16 ? larger + MathF.Log(1 + MathF.Exp(gap)) : larger;
    }

    public static double Add(double left, double right)
    {
        (double larger, double smaller) = left > right ? (left, right) : (right, left);
        double gap = smaller - larger;
        return gap > -36 ? larger + Math.Log(1 + Math.Exp(gap)) : larger;
    }

    /// <summary>
    /// For each column of finite values, log Σ exp down its rows. The rows are as long as <paramref name="sums"/>, a multiple of
    /// <see cref="Simd.MaxLanes"/>, and are overwritten.
    /// </summary>
    public static void LogSumExpColumns(Span<float> rows, Span<float> sums) => ReduceColumns(rows, [], sums, Simd.NativeWidth);

    /// <summary>As <see cref="LogSumExpColumns"/>, and replaces each column by its soft-max times that column's weight.</summary>
    public static void SoftMaxColumns(Span<float> rows, ReadOnlySpan<float> weights, Span<float> sums) =>
        ReduceColumns(rows, weights[..sums.Length], sums, Simd.NativeWidth);

    /// <summary>
    /// Replaces each value by exp(scale × (value − the largest)), or by e^<paramref name="floor"/> if that is more, and returns
    /// the largest. Their number is a multiple of <see cref="Simd.MaxLanes"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float ExpRelativeToMax(Span<float> values, float scale, float floor)
    {
        float largest = TensorPrimitives.Max(values);
        foreach (ref Simd128 lanes in MemoryMarshal.Cast<float, Simd128>(values))
        {
            Simd128 exponent = (lanes - Simd128.Broadcast(largest)) * Simd128.Broadcast(scale);
            lanes = Exp(Simd128.Max(exponent, Simd128.Broadcast(floor)));
        }

        return largest;
    }

    /// <summary>
    /// exp(scale × value), with the exponent kept between −40 and <paramref name="ceiling"/>, which is at most 80. The number of
    /// values is a multiple of <see cref="Simd.MaxLanes"/>, and the result may overwrite them.
    /// </summary>
    public static void Exp(ReadOnlySpan<float> values, float scale, float ceiling, Span<float> result) =>
        Exp(values, scale, ceiling, result, Simd.NativeWidth);

    /// <summary>Replaces positive normal floats by their logarithms. Their number is a multiple of four.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Log(Span<float> values)
    {
        foreach (ref Simd128 lanes in MemoryMarshal.Cast<float, Simd128>(values))
        {
            lanes = Log(lanes);
        }
    }

    /// <summary>The logarithm of positive normal floats, to within 0.001.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> ApproximateLog(Vector<float> values)
    {
        // A float's bits, read as a whole number, are its binary logarithm but for a bulge between the powers of 2.
        Vector<int> bits = Vector.AsVectorInt32(values);
        Vector<float> linear = Vector.ConvertToSingle(bits - new Vector<int>(127 << 23)) * (1f / (1 << 23));
        Vector<float> part = Vector.ConvertToSingle(bits & new Vector<int>((1 << 23) - 1)) * (1f / (1 << 23));
        return 0.69314718f * (linear + (part * (Vector<float>.One - part) * (new Vector<float>(0.42286f) - (0.15922f * part))));
    }

    internal static void Exp(ReadOnlySpan<float> values, float scale, float ceiling, Span<float> result, VectorWidth width)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length % Simd.MaxLanes, 0);
        switch (width)
        {
            case VectorWidth.Bits512: Exp<Simd512>(values, scale, ceiling, result[..values.Length]); break;
            case VectorWidth.Bits256: Exp<Simd256>(values, scale, ceiling, result[..values.Length]); break;
            default: Exp<Simd128>(values, scale, ceiling, result[..values.Length]); break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static void ReduceColumns(Span<float> rows, ReadOnlySpan<float> weights, Span<float> sums, VectorWidth width)
    {
        if (rows.IsEmpty || sums.IsEmpty || sums.Length % Simd.MaxLanes != 0 || rows.Length % sums.Length != 0
            || !(weights.IsEmpty || weights.Length == sums.Length))
        {
            throw new ArgumentException("The operands are not whole rows of vectors.");
        }

        switch (width)
        {
            case VectorWidth.Bits512: ReduceColumns<Simd512>(rows, weights, sums); break;
            case VectorWidth.Bits256: ReduceColumns<Simd256>(rows, weights, sums); break;
            default: ReduceColumns<Simd128>(rows, weights, sums); break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ReduceColumns<T>(Span<float> rows, ReadOnlySpan<float> weights, Span<float> sums)
        where T : struct, ISimd<T>
    {
        ref float values = ref MemoryMarshal.GetReference(rows);
        int column = 0;
        for (; weights.IsEmpty && column + (2 * T.Count) <= sums.Length; column += 2 * T.Count)
        {
            LogSumExpTwoVectors<T>(ref Unsafe.Add(ref values, column), rows.Length, sums.Length, ref sums[column]);
        }

        for (; column < sums.Length; column += T.Count)
        {
            T largest = Simd.Load<T>(ref values, column), sum = default;
            for (nint at = column + sums.Length; at < rows.Length; at += sums.Length)
            {
                largest = T.Max(largest, Simd.Load<T>(ref values, at));
            }

            for (nint at = column; at < rows.Length; at += sums.Length)
            {
                T term = Exp(Simd.Load<T>(ref values, at) - largest);
                Simd.Store(term, ref values, at);
                sum += term;
            }

            if (!weights.IsEmpty)
            {
                T scale = Simd.Load<T>(ref MemoryMarshal.GetReference(weights), column) / sum;
                for (nint at = column; at < rows.Length; at += sums.Length)
                {
                    Simd.Store(Simd.Load<T>(ref values, at) * scale, ref values, at);
                }
            }

            Simd.Store(largest + Log(sum), ref MemoryMarshal.GetReference(sums), column);
        }
    }

    // Two registers of columns at once keep the processor busy through the chain of each exponential.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void LogSumExpTwoVectors<T>(ref float values, nint length, nint stride, ref float sums)
        where T : struct, ISimd<T>
    {
        T low = Simd.Load<T>(ref values, 0), high = Simd.Load<T>(ref values, T.Count), lowSum = default, highSum = default;
        for (nint at = stride; at < length; at += stride)
        {
            low = T.Max(low, Simd.Load<T>(ref values, at));
            high = T.Max(high, Simd.Load<T>(ref values, at + T.Count));
        }

        if (length > stride)
        {
            for (nint at = 0; at < length; at += stride)
            {
                lowSum += Exp(Simd.Load<T>(ref values, at) - low);
                highSum += Exp(Simd.Load<T>(ref values, at + T.Count) - high);
            }

            low += Log(lowSum);
            high += Log(highSum);
        }

        Simd.Store(low, ref sums, 0);
        Simd.Store(high, ref sums, T.Count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Exp<T>(ReadOnlySpan<float> values, float scale, float ceiling, Span<float> result)
        where T : struct, ISimd<T>
    {
        ref float source = ref MemoryMarshal.GetReference(values), target = ref MemoryMarshal.GetReference(result);
        (T scales, T ceilings) = (T.Broadcast(scale), T.Broadcast(ceiling));
        for (nint at = 0; at < values.Length; at += T.Count)
        {
            Simd.Store(Exp(T.Min(Simd.Load<T>(ref source, at) * scales, ceilings)), ref target, at);
        }
    }

    // ln(2ⁿ·m) with m near 1, by the series of 2 artanh((m − 1) / (m + 1)). The framework's Log is a call, which would have the
    // compiler keep a loop's vectors in memory.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Log<T>(T x)
        where T : struct, ISimd<T>
    {
        T exponent = T.Exponent(x), m = x * T.ShiftIntoExponent(T.Broadcast(RoundingBias) - exponent);
        T ratio = (m - T.Broadcast(1)) / (m + T.Broadcast(1)), square = ratio * ratio;
        T series = T.MultiplyAdd(square, T.Broadcast(2f / 7), T.Broadcast(2f / 5));
        series = T.MultiplyAdd(series, square, T.Broadcast(2f / 3));
        series = T.MultiplyAdd(series, square, T.Broadcast(2));
        return T.MultiplyAdd(exponent, T.Broadcast(0.69314718f), series * ratio);
    }

    // eˣ as 2ⁿ·eʳ with |r| ≤ ln 2 / 2, where five Taylor terms are good to 4e-6. The framework's vector Exp
    // works in doubles and costs as much as the matrix product before it.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Exp<T>(T x)
        where T : struct, ISimd<T>
    {
        T rounder = T.Broadcast(RoundingBias);
        x = T.Max(x, T.Broadcast(MinExponent));
        T biased = T.MultiplyAdd(x, T.Broadcast(1.44269504f), rounder);
        T r = T.MultiplyAdd(biased - rounder, T.Broadcast(-0.69314718f), x);
        T series = T.MultiplyAdd(r, T.Broadcast(1f / 120), T.Broadcast(1f / 24));
        series = T.MultiplyAdd(series, r, T.Broadcast(1f / 6));
        series = T.MultiplyAdd(series, r, T.Broadcast(0.5f));
        series = T.MultiplyAdd(series, r, T.Broadcast(1f));
        series = T.MultiplyAdd(series, r, T.Broadcast(1f));
        return series * T.ShiftIntoExponent(biased);
    }
}
