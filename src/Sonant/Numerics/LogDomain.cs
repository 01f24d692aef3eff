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
    private const float Negligible = -40;

    // Adding 1.5 × 2²³ rounds to an integer and leaves it, with the exponent bias, in the lowest bits.
    private const float Rounder = 12582912f + 127;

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
    /// <see cref="Lanes.Most"/>, and are overwritten.
    /// </summary>
    public static void SumColumns(Span<float> rows, Span<float> sums) => Reduce(rows, [], sums, Lanes.Widest);

    /// <summary>As <see cref="SumColumns"/>, and replaces each column by its soft-max times that column's weight.</summary>
    public static void SoftMaxColumns(Span<float> rows, ReadOnlySpan<float> weights, Span<float> sums) =>
        Reduce(rows, weights[..sums.Length], sums, Lanes.Widest);

    /// <summary>
    /// Replaces each value by exp(scale × (value − the largest)), or by e^<paramref name="floor"/> if that is more, and returns
    /// the largest. Their number is a multiple of <see cref="Lanes.Most"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float Exponentiate(Span<float> values, float scale, float floor)
    {
        float largest = TensorPrimitives.Max(values);
        foreach (ref Lanes128 lanes in MemoryMarshal.Cast<float, Lanes128>(values))
        {
            Lanes128 exponent = (lanes - Lanes128.Broadcast(largest)) * Lanes128.Broadcast(scale);
            lanes = Exp(Lanes128.Max(exponent, Lanes128.Broadcast(floor)));
        }

        return largest;
    }

    /// <summary>
    /// exp(scale × value), with the exponent kept between −40 and <paramref name="ceiling"/>, which is at most 80. The number of
    /// values is a multiple of <see cref="Lanes.Most"/>, and the result may overwrite them.
    /// </summary>
    public static void Exp(ReadOnlySpan<float> values, float scale, float ceiling, Span<float> result) =>
        Exp(values, scale, ceiling, result, Lanes.Widest);

    /// <summary>Replaces positive normal floats by their logarithms. Their number is a multiple of four.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Log(Span<float> values)
    {
        foreach (ref Lanes128 lanes in MemoryMarshal.Cast<float, Lanes128>(values))
        {
            lanes = Log(lanes);
        }
    }

    /// <summary>The logarithm of positive normal floats, to within 0.001.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> RoughLog(Vector<float> values)
    {
        // A float's bits, read as a whole number, are its binary logarithm but for a bulge between the powers of 2.
        Vector<int> bits = Vector.AsVectorInt32(values);
        Vector<float> linear = Vector.ConvertToSingle(bits - new Vector<int>(127 << 23)) * (1f / (1 << 23));
        Vector<float> part = Vector.ConvertToSingle(bits & new Vector<int>((1 << 23) - 1)) * (1f / (1 << 23));
        return 0.69314718f * (linear + (part * (Vector<float>.One - part) * (new Vector<float>(0.42286f) - (0.15922f * part))));
    }

    internal static void Exp(ReadOnlySpan<float> values, float scale, float ceiling, Span<float> result, VectorWidth width)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length % Lanes.Most, 0);
        switch (width)
        {
            case VectorWidth.Bits512: Exp<Lanes512>(values, scale, ceiling, result[..values.Length]); break;
            case VectorWidth.Bits256: Exp<Lanes256>(values, scale, ceiling, result[..values.Length]); break;
            default: Exp<Lanes128>(values, scale, ceiling, result[..values.Length]); break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static void Reduce(Span<float> rows, ReadOnlySpan<float> weights, Span<float> sums, VectorWidth width)
    {
        if (rows.IsEmpty || sums.IsEmpty || sums.Length % Lanes.Most != 0 || rows.Length % sums.Length != 0
            || !(weights.IsEmpty || weights.Length == sums.Length))
        {
            throw new ArgumentException("The operands are not whole rows of vectors.");
        }

        switch (width)
        {
            case VectorWidth.Bits512: Reduce<Lanes512>(rows, weights, sums); break;
            case VectorWidth.Bits256: Reduce<Lanes256>(rows, weights, sums); break;
            default: Reduce<Lanes128>(rows, weights, sums); break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Reduce<T>(Span<float> rows, ReadOnlySpan<float> weights, Span<float> sums)
        where T : struct, ILanes<T>
    {
        ref float values = ref MemoryMarshal.GetReference(rows);
        int column = 0;
        for (; weights.IsEmpty && column + (2 * T.Count) <= sums.Length; column += 2 * T.Count)
        {
            SumPair<T>(ref Unsafe.Add(ref values, column), rows.Length, sums.Length, ref sums[column]);
        }

        for (; column < sums.Length; column += T.Count)
        {
            T largest = Lanes.Load<T>(ref values, column), sum = default;
            for (nint at = column + sums.Length; at < rows.Length; at += sums.Length)
            {
                largest = T.Max(largest, Lanes.Load<T>(ref values, at));
            }

            for (nint at = column; at < rows.Length; at += sums.Length)
            {
                T term = Exp(Lanes.Load<T>(ref values, at) - largest);
                Lanes.Store(term, ref values, at);
                sum += term;
            }

            if (!weights.IsEmpty)
            {
                T scale = Lanes.Load<T>(ref MemoryMarshal.GetReference(weights), column) / sum;
                for (nint at = column; at < rows.Length; at += sums.Length)
                {
                    Lanes.Store(Lanes.Load<T>(ref values, at) * scale, ref values, at);
                }
            }

            Lanes.Store(largest + Log(sum), ref MemoryMarshal.GetReference(sums), column);
        }
    }

    // Two registers of columns at once keep the processor busy through the chain of each exponential.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void SumPair<T>(ref float values, nint length, nint stride, ref float sums)
        where T : struct, ILanes<T>
    {
        T low = Lanes.Load<T>(ref values, 0), high = Lanes.Load<T>(ref values, T.Count), lowSum = default, highSum = default;
        for (nint at = stride; at < length; at += stride)
        {
            low = T.Max(low, Lanes.Load<T>(ref values, at));
            high = T.Max(high, Lanes.Load<T>(ref values, at + T.Count));
        }

        if (length > stride)
        {
            for (nint at = 0; at < length; at += stride)
            {
                lowSum += Exp(Lanes.Load<T>(ref values, at) - low);
                highSum += Exp(Lanes.Load<T>(ref values, at + T.Count) - high);
            }

            low += Log(lowSum);
            high += Log(highSum);
        }

        Lanes.Store(low, ref sums, 0);
        Lanes.Store(high, ref sums, T.Count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Exp<T>(ReadOnlySpan<float> values, float scale, float ceiling, Span<float> result)
        where T : struct, ILanes<T>
    {
        ref float source = ref MemoryMarshal.GetReference(values), target = ref MemoryMarshal.GetReference(result);
        (T scales, T ceilings) = (T.Broadcast(scale), T.Broadcast(ceiling));
        for (nint at = 0; at < values.Length; at += T.Count)
        {
            Lanes.Store(Exp(T.Min(Lanes.Load<T>(ref source, at) * scales, ceilings)), ref target, at);
        }
    }

    // ln(2ⁿ·m) with m near 1, by the series of 2 artanh((m − 1) / (m + 1)). The framework's Log is a call, which would have the
    // compiler keep a loop's vectors in memory.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Log<T>(T x)
        where T : struct, ILanes<T>
    {
        T exponent = T.Exponent(x), m = x * T.ShiftIntoExponent(T.Broadcast(Rounder) - exponent);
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
        where T : struct, ILanes<T>
    {
        T rounder = T.Broadcast(Rounder);
        x = T.Max(x, T.Broadcast(Negligible));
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
