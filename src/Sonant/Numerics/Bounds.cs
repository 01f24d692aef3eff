using System.Numerics.Tensors;

namespace Sonant.Numerics;

/// <summary>Checks numbers that come from outside.</summary>
internal static class Bounds
{
    /// <summary>False if any value is further from 0, or is not a number.</summary>
    public static bool AreWithin(ReadOnlySpan<float> values, float largest) =>
        values.IsEmpty || MathF.Abs(TensorPrimitives.MaxMagnitude(values)) <= largest;
}
