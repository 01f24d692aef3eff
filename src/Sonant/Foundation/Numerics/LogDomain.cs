using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Sonant.Numerics;

/// <summary>
/// Arithmetic on probabilities that are held as natural logarithms: log-add, log-sum-exp and soft-max, with the fast vector exp
/// and log that they need.
/// </summary>
internal static class LogDomain
{
    /// <summary>The logarithm of probability 0.</summary>
    public const float Zero = float.NegativeInfinity;

    // Exp clamps its argument here. Terms this far below the largest cannot change a float sum, and the clamp keeps denormals out
    // of later products.
    private const float MinExponent = -40;

    // Log-add ignores a term this far below the other (natural log), since it is near the precision of the sum.
    private const float MinFloatLogRatio = -16;
    private const double MinDoubleLogRatio = -36;

    private const float Ln2 = 0.69314718f;
    private const float Log2OfE = 1.44269504f;
    private const int ExponentBias = 127;

    // Adding 1.5 × 2²³ to a float rounds it to an integer n, and leaves n + ExponentBias in the lowest bits of the sum.
    private const float RoundingBias = 12582912f + ExponentBias;

    /// <summary>Returns log(exp(left) + exp(right)), like Kaldi's LogAdd.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Add(float left, float right)
    {
        (float larger, float smaller) = left > right ? (left, right) : (right, left);
        float logRatio = smaller - larger;
        return logRatio > MinFloatLogRatio ? larger + MathF.Log(1 + MathF.Exp(logRatio)) : larger;
    }

    /// <summary>Returns log(exp(left) + exp(right)) in double precision.</summary>
    public static double Add(double left, double right)
    {
        (double larger, double smaller) = left > right ? (left, right) : (right, left);
        double logRatio = smaller - larger;
        return logRatio > MinDoubleLogRatio ? larger + Math.Log(1 + Math.Exp(logRatio)) : larger;
    }

    /// <summary>
    /// Writes log Σ exp of each column of a row-major matrix to <paramref name="sums"/>. The values must be finite, and may be
    /// overwritten. Each row is as long as <paramref name="sums"/>, which must be a multiple of <see cref="Simd.MaxLanes"/>.
    /// </summary>
    public static void LogSumExpColumns(Span<float> rows, Span<float> sums) => ReduceColumns(rows, [], sums, Simd.NativeWidth);

    /// <summary>
    /// Computes the sums of <see cref="LogSumExpColumns"/>, and replaces each column by its soft-max times that column's weight.
    /// </summary>
    public static void SoftMaxColumns(Span<float> rows, ReadOnlySpan<float> weights, Span<float> sums) =>
        ReduceColumns(rows, weights[..sums.Length], sums, Simd.NativeWidth);

    /// <summary>
    /// Replaces each value by exp(scale × (value − max)), with the exponent raised to at least <paramref name="floor"/>, and
    /// returns the max. The number of values must be a multiple of <see cref="Simd.MaxLanes"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float ExpRelativeToMax(Span<float> values, float scale, float floor)
    {
        float max = TensorPrimitives.Max(values);
        foreach (ref Simd128 lanes in MemoryMarshal.Cast<float, Simd128>(values))
        {
            Simd128 exponent = (lanes - Simd128.Broadcast(max)) * Simd128.Broadcast(scale);
            lanes = Exp(Simd128.Max(exponent, Simd128.Broadcast(floor)));
        }

        return max;
    }

    /// <summary>
    /// Computes exp(scale × value), with the exponent clamped between −40 and <paramref name="ceiling"/>, which is at most 80.
    /// The number of values must be a multiple of <see cref="Simd.MaxLanes"/>. The result may overwrite the values.
    /// </summary>
    public static void Exp(ReadOnlySpan<float> values, float scale, float ceiling, Span<float> result) =>
        Exp(values, scale, ceiling, result, Simd.NativeWidth);

    /// <summary>
    /// Replaces positive normal floats by their natural logarithms. The number of values must be a multiple of four.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Log(Span<float> values)
    {
        foreach (ref Simd128 lanes in MemoryMarshal.Cast<float, Simd128>(values))
        {
            lanes = Log(lanes);
        }
    }

    /// <summary>Returns the natural logarithms of positive normal floats, to within 0.001.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> ApproximateLog(Vector<float> values)
    {
        const int MantissaRange = 1 << Simd.MantissaBits;
        const float MantissaStep = 1f / MantissaRange;

        // A float's bits, read as a fixed-point number, interpolate log₂ linearly between the powers of 2.
        Vector<int> bits = Vector.AsVectorInt32(values);
        Vector<float> linearLog2 = Vector.ConvertToSingle(bits - new Vector<int>(ExponentBias * MantissaRange)) * MantissaStep;

        // A cubic in the mantissa's fraction, which is zero at the powers of 2, approximates the interpolation's error.
        Vector<float> fraction = Vector.ConvertToSingle(bits & new Vector<int>(MantissaRange - 1)) * MantissaStep;
        Vector<float> correction =
            fraction * (Vector<float>.One - fraction) * (new Vector<float>(0.42286f) - (0.15922f * fraction));
        return Ln2 * (linearLog2 + correction);
    }

    /// <summary>Computes the clamped exponentials with a given register width, so that tests can run every width.</summary>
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

    /// <summary>
    /// Runs <see cref="SoftMaxColumns"/>, or <see cref="LogSumExpColumns"/> if <paramref name="weights"/> is empty, with a given
    /// register width.
    /// </summary>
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
        int stride = sums.Length;
        int column = 0;
        if (weights.IsEmpty)
        {
            for (; column + (2 * T.Count) <= sums.Length; column += 2 * T.Count)
            {
                LogSumExpTwoVectors<T>(ref Unsafe.Add(ref values, column), rows.Length, stride, ref sums[column]);
            }
        }

        // The remaining columns go one register at a time: find the max, sum exp(value − max), and normalise if asked to.
        for (; column < sums.Length; column += T.Count)
        {
            T max = Simd.Load<T>(ref values, column);
            for (nint offset = column + stride; offset < rows.Length; offset += stride)
            {
                max = T.Max(max, Simd.Load<T>(ref values, offset));
            }

            T sum = default;
            for (nint offset = column; offset < rows.Length; offset += stride)
            {
                T term = Exp(Simd.Load<T>(ref values, offset) - max);
                Simd.Store(term, ref values, offset);
                sum += term;
            }

            if (!weights.IsEmpty)
            {
                T scale = Simd.Load<T>(ref MemoryMarshal.GetReference(weights), column) / sum;
                for (nint offset = column; offset < rows.Length; offset += stride)
                {
                    Simd.Store(Simd.Load<T>(ref values, offset) * scale, ref values, offset);
                }
            }

            Simd.Store(max + Log(sum), ref MemoryMarshal.GetReference(sums), column);
        }
    }

    // Computes log Σ exp for two adjacent registers of columns, low and high. Each exponential is a chain of dependent
    // instructions, and interleaving two chains keeps the processor busy.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void LogSumExpTwoVectors<T>(ref float values, nint length, nint stride, ref float sums)
        where T : struct, ISimd<T>
    {
        T low = Simd.Load<T>(ref values, 0);
        T high = Simd.Load<T>(ref values, T.Count);
        for (nint offset = stride; offset < length; offset += stride)
        {
            low = T.Max(low, Simd.Load<T>(ref values, offset));
            high = T.Max(high, Simd.Load<T>(ref values, offset + T.Count));
        }

        // Now low and high hold each column's max, which is already the answer if there is only one row.
        if (length > stride)
        {
            T lowSum = default, highSum = default;
            for (nint offset = 0; offset < length; offset += stride)
            {
                lowSum += Exp(Simd.Load<T>(ref values, offset) - low);
                highSum += Exp(Simd.Load<T>(ref values, offset + T.Count) - high);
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
        ref float source = ref MemoryMarshal.GetReference(values);
        ref float target = ref MemoryMarshal.GetReference(result);
        T scales = T.Broadcast(scale);
        T ceilings = T.Broadcast(ceiling);
        for (nint offset = 0; offset < values.Length; offset += T.Count)
        {
            Simd.Store(Exp(T.Min(Simd.Load<T>(ref source, offset) * scales, ceilings)), ref target, offset);
        }
    }

    // Writes x as 2ⁿ·m with the mantissa m near 1, and sums four terms of the series ln m = 2 artanh((m − 1) / (m + 1)). The
    // framework's Log is not inlined, and a call would make the compiler keep a loop's vectors in memory.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Log<T>(T x)
        where T : struct, ISimd<T>
    {
        T exponent = T.Exponent(x);
        T mantissa = x * T.ShiftIntoExponent(T.Broadcast(RoundingBias) - exponent);
        T ratio = (mantissa - T.Broadcast(1)) / (mantissa + T.Broadcast(1));
        T square = ratio * ratio;
        T series = T.MultiplyAdd(square, T.Broadcast(2f / 7), T.Broadcast(2f / 5));
        series = T.MultiplyAdd(series, square, T.Broadcast(2f / 3));
        series = T.MultiplyAdd(series, square, T.Broadcast(2));
        return T.MultiplyAdd(exponent, T.Broadcast(Ln2), series * ratio);
    }

    // Writes eˣ as 2ⁿ·eʳ with the remainder |r| ≤ ln 2 / 2, where a Taylor polynomial of degree five is accurate to 4e-6. The
    // framework's vector Exp works in doubles, and takes as long as the matrix product that precedes it.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Exp<T>(T x)
        where T : struct, ISimd<T>
    {
        T roundingBias = T.Broadcast(RoundingBias);
        x = T.Max(x, T.Broadcast(MinExponent));
        T biasedExponent = T.MultiplyAdd(x, T.Broadcast(Log2OfE), roundingBias);
        T remainder = T.MultiplyAdd(biasedExponent - roundingBias, T.Broadcast(-Ln2), x);
        T series = T.MultiplyAdd(remainder, T.Broadcast(1f / 120), T.Broadcast(1f / 24));
        series = T.MultiplyAdd(series, remainder, T.Broadcast(1f / 6));
        series = T.MultiplyAdd(series, remainder, T.Broadcast(0.5f));
        series = T.MultiplyAdd(series, remainder, T.Broadcast(1f));
        series = T.MultiplyAdd(series, remainder, T.Broadcast(1f));
        return series * T.ShiftIntoExponent(biasedExponent);
    }
}
