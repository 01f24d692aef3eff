using System.Runtime.CompilerServices;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.LargeMargin;

/// <summary>
/// A loss's derivatives by the scores of ellipsoids at frames. Nearly all are tiny, and each that is kept costs an outer
/// product. So an ellipsoid's slopes below <paramref name="quantum"/> are carried on until they add up to it, and are then charged
/// to the latest frame: a systematic sample, which leaves their sum as it was.
/// </summary>
internal sealed class Gradients(int ellipsoidCount, float quantum)
{
    private readonly StructList<Occupancy> entries = new();
    private readonly float[] residuals = new float[2 * ellipsoidCount];

    /// <summary>Slopes that are not even worth carrying.</summary>
    public float MinMagnitude { get; } = quantum / 500;

    /// <summary>The state of each is an ellipsoid.</summary>
    public ReadOnlySpan<Occupancy> Entries => entries.Span;

    /// <summary>
    /// Each ellipsoid starts with a different part of a grain in hand, so that on average nothing is left over.
    /// </summary>
    public void Reset(int seed)
    {
        entries.Clear();
        for (int i = 0; i < residuals.Length; i++)
        {
            residuals[i] = quantum * ((uint)(seed + i) * 2654435761 >> 8) / (1 << 24);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int frame, int ellipsoid, float gradient)
    {
        float size = MathF.Abs(gradient);
        ref float carry = ref residuals[(2 * ellipsoid) + (gradient < 0 ? 1 : 0)];
        if (size >= quantum)
        {
            entries.Add(new Occupancy(frame, ellipsoid, gradient));
        }
        else if ((carry += size) >= quantum)
        {
            carry -= quantum;
            entries.Add(new Occupancy(frame, ellipsoid, MathF.CopySign(quantum, gradient)));
        }
    }

    /// <summary>Shares a class's slope among its ellipsoids, after <see cref="EllipsoidScores.ComputeClassScores"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddForClass(EllipsoidScores componentPosteriors, int frame, int @class, float gradient)
    {
        if (MathF.Abs(gradient) > MinMagnitude)
        {
            for (int ellipsoid = @class * componentPosteriors.ComponentsPerClass; ellipsoid < (@class + 1) * componentPosteriors.ComponentsPerClass; ellipsoid++)
            {
                Add(frame, ellipsoid, gradient * componentPosteriors[frame, ellipsoid]);
            }
        }
    }
}
