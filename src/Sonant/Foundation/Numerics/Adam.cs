using System.Numerics;
using System.Runtime.CompilerServices;

namespace Sonant.Numerics;

/// <summary>The running moments of Adam (Kingma and Ba 2015), which turn gradients into steps of about equal length.</summary>
/// <param name="length">The number of parameters.</param>
/// <param name="firstMomentDecay">The paper's β₁.</param>
/// <param name="secondMomentDecay">The paper's β₂.</param>
/// <param name="epsilon">A parameter whose gradients are mostly smaller than this takes shorter steps.</param>
internal sealed class Adam(int length, float firstMomentDecay, float secondMomentDecay, float epsilon)
{
    // Added to every gradient. One that stayed at zero would let the moments decay into denormal numbers, which are slow.
    private const float DenormalGuard = 1e-15f;

    public float[] FirstMoments { get; } = new float[length];

    public float[] SecondMoments { get; } = new float[length];

    /// <summary>The factor on the learning rate that makes up for the moments starting at zero. Steps count from 1.</summary>
    public double BiasCorrection(int stepNumber) =>
        Math.Sqrt(1 - Math.Pow(secondMomentDecay, stepNumber)) / (1 - Math.Pow(firstMomentDecay, stepNumber));

    /// <summary>Adds a gradient to the moments, and overwrites it with the step that a rate of 1 would subtract.</summary>
    /// <param name="gradient">The derivatives by consecutive parameters. Threads may take ranges that do not overlap.</param>
    /// <param name="firstParameter">The index of the first of them.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ReplaceByStep(Span<float> gradient, int firstParameter = 0)
    {
        Span<float> firstMoments = FirstMoments.AsSpan(firstParameter, gradient.Length);
        Span<float> secondMoments = SecondMoments.AsSpan(firstParameter, gradient.Length);
        Span<Vector<float>> vectors = Simd.AsVectors(gradient);
        Span<Vector<float>> first = Simd.AsVectors(firstMoments);
        Span<Vector<float>> second = Simd.AsVectors(secondMoments);
        for (int i = 0; i < vectors.Length; i++)
        {
            Vector<float> value = vectors[i] + new Vector<float>(DenormalGuard);
            first[i] = Vector.Lerp(value, first[i], new Vector<float>(firstMomentDecay));
            second[i] = Vector.Lerp(value * value, second[i], new Vector<float>(secondMomentDecay));
            vectors[i] = first[i] / (Vector.SquareRoot(second[i]) + new Vector<float>(epsilon));
        }

        for (int i = vectors.Length * Vector<float>.Count; i < gradient.Length; i++)
        {
            float value = gradient[i] + DenormalGuard;
            firstMoments[i] = float.Lerp(value, firstMoments[i], firstMomentDecay);
            secondMoments[i] = float.Lerp(value * value, secondMoments[i], secondMomentDecay);
            gradient[i] = firstMoments[i] / (MathF.Sqrt(secondMoments[i]) + epsilon);
        }
    }
}
