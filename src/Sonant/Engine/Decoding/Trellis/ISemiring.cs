using Sonant.Numerics;

namespace Sonant.Decoding;

/// <summary>
/// How a forward pass combines the log scores of paths that meet. The implementations are structs, so that a pass that is generic
/// in its semiring is compiled for each with <see cref="Plus"/> inlined.
/// </summary>
internal interface ISemiring
{
    static abstract float Plus(float left, float right);
}

/// <summary>Keeps the better of two paths, for Viterbi alignment.</summary>
internal readonly struct ViterbiSemiring : ISemiring
{
    public static float Plus(float left, float right) => float.MaxNative(left, right);
}

/// <summary>Adds the probabilities of two paths, for forward-backward.</summary>
internal readonly struct LogSemiring : ISemiring
{
    public static float Plus(float left, float right) => LogDomain.Add(left, right);
}
