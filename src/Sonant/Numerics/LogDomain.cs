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

    /// <summary>For each column of a panel of finite values, log Σ exp down its rows. The panel is overwritten.</summary>
    public static void SumColumns(Span<float> panel, Span<float> sums) => Reduce(panel, [], sums, Lanes.Widest);

    /// <summary>As <see cref="SumColumns"/>, and replaces each column by its soft-max times that column's weight.</summary>
    public static void SoftMaxColumns(Span<float> panel, ReadOnlySpan<float> weights, Span<float> sums) =>
        Reduce(panel, weights[..Panel.Width], sums, Lanes.Widest);

    internal static void Reduce(Span<float> panel, ReadOnlySpan<float> weights, Span<float> sums, VectorWidth width)
    {
        if (panel.IsEmpty || panel.Length % Panel.Width != 0 || sums.Length < Panel.Width
            || weights.Length is not (0 or Panel.Width))
        {
            throw new ArgumentException("The operands are not whole panel rows.");
        }

        switch (width)
        {
            case VectorWidth.Bits512: Reduce<Lanes512>(panel, weights, sums); break;
            case VectorWidth.Bits256: Reduce<Lanes256>(panel, weights, sums); break;
            default: Reduce<Lanes128>(panel, weights, sums); break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Reduce<T>(Span<float> panel, ReadOnlySpan<float> weights, Span<float> sums)
        where T : struct, ILanes<T>
    {
        ref float values = ref MemoryMarshal.GetReference(panel);
        for (int column = 0; column < Panel.Width; column += T.Count)
        {
            T largest = Lanes.Load<T>(ref values, column), sum = default;
            for (nint at = column + Panel.Width; at < panel.Length; at += Panel.Width)
            {
                largest = T.Max(largest, Lanes.Load<T>(ref values, at));
            }

            for (nint at = column; at < panel.Length; at += Panel.Width)
            {
                T term = Exp(Lanes.Load<T>(ref values, at) - largest);
                Lanes.Store(term, ref values, at);
                sum += term;
            }

            if (!weights.IsEmpty)
            {
                T scale = Lanes.Load<T>(ref MemoryMarshal.GetReference(weights), column) / sum;
                for (nint at = column; at < panel.Length; at += Panel.Width)
                {
                    Lanes.Store(Lanes.Load<T>(ref values, at) * scale, ref values, at);
                }
            }

            Lanes.Store(largest + T.Log(sum), ref MemoryMarshal.GetReference(sums), column);
        }
    }

    // eˣ for x ≤ 0 as 2ⁿ·eʳ with |r| ≤ ln 2 / 2, where five Taylor terms are good to 4e-6. The framework's vector Exp
    // works in doubles and costs as much as the matrix product before it.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Exp<T>(T x)
        where T : struct, ILanes<T>
    {
        // Adding 1.5 × 2²³ rounds to an integer and leaves it, with the exponent bias, in the lowest bits.
        T rounder = T.Broadcast(12582912f + 127);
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
