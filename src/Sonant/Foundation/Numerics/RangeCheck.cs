using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Sonant.Numerics;

/// <summary>Checks numbers that come from outside.</summary>
internal static class RangeCheck
{
    /// <summary>False if any value is further from 0, or is not a number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool AreWithin(ReadOnlySpan<float> values, float maxMagnitude)
    {
        Vector<int> passed = Vector<int>.AllBitsSet;
        foreach (Vector<float> some in MemoryMarshal.Cast<float, Vector<float>>(values))
        {
            passed &= Vector.LessThanOrEqual(Vector.Abs(some), new Vector<float>(maxMagnitude));
        }

        bool areWithin = passed == Vector<int>.AllBitsSet;
        foreach (float value in values[^(values.Length % Vector<float>.Count)..])
        {
            areWithin &= Math.Abs(value) <= maxMagnitude;
        }

        return areWithin;
    }
}
