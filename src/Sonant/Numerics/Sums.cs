using System.Numerics;
using System.Runtime.CompilerServices;

namespace Sonant.Numerics;

/// <summary>Carries the kernel's float partial sums into statistics, which are doubles.</summary>
internal static class Sums
{
    /// <summary>totals += the first <c>totals.Length</c> terms.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddTo(Span<double> totals, ReadOnlySpan<float> terms)
    {
        int i = 0;
        for (; i <= totals.Length - Vector<float>.Count; i += Vector<float>.Count)
        {
            Vector.Widen(new Vector<float>(terms[i..]), out Vector<double> low, out Vector<double> high);
            Span<double> lowTotals = totals[i..], highTotals = totals[(i + Vector<double>.Count)..];
            (new Vector<double>(lowTotals) + low).CopyTo(lowTotals);
            (new Vector<double>(highTotals) + high).CopyTo(highTotals);
        }

        for (; i < totals.Length; i++)
        {
            totals[i] += terms[i];
        }
    }
}
