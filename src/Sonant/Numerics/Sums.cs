using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Sonant.Numerics;

/// <summary>Carries the kernel's float partial sums into statistics, which are doubles.</summary>
internal static class Sums
{
    /// <summary>totals += the first <c>totals.Length</c> terms.</summary>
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
}
