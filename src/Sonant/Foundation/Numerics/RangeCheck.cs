using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Sonant.Numerics;

/// <summary>A fast range check for floats that come from a file or a caller.</summary>
internal static class RangeCheck
{
    /// <summary>Returns false if any value is NaN or has a magnitude above <paramref name="maxMagnitude"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool AreWithin(ReadOnlySpan<float> values, float maxMagnitude)
    {
        Vector<int> lanesWithin = Vector<int>.AllBitsSet;
        foreach (Vector<float> vector in MemoryMarshal.Cast<float, Vector<float>>(values))
        {
            lanesWithin &= Vector.LessThanOrEqual(Vector.Abs(vector), new Vector<float>(maxMagnitude));
        }

        bool areWithin = lanesWithin == Vector<int>.AllBitsSet;
        int remainderCount = values.Length % Vector<float>.Count;
        foreach (float value in values[^remainderCount..])
        {
            areWithin &= Math.Abs(value) <= maxMagnitude;
        }

        return areWithin;
    }
}
