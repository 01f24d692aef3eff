using System.Runtime.CompilerServices;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.LargeMargin;

/// <summary>A sparse list of the derivatives of one example's loss by the score of each ellipsoid at each frame.</summary>
/// <remarks>
/// Nearly all of these derivatives are tiny, and each one that is kept later costs an outer product. So the small ones are
/// subsampled, much as Kaldi prunes posteriors at random: an ellipsoid's derivatives below the quantum are summed, and each time
/// the sum reaches the quantum, one entry of that size is made at the current frame. This systematic sample preserves their sum.
/// </remarks>
/// <param name="ellipsoidCount">The number of ellipsoids in the model.</param>
/// <param name="quantum">The smallest magnitude that an entry may have.</param>
internal sealed class Gradients(int ellipsoidCount, float quantum)
{
    // Knuth's multiplicative hash, of which the upper FractionBits make a fraction in [0, 1).
    private const uint HashMultiplier = 2654435761;
    private const int FractionBits = 24;

    private readonly StructList<Occupancy> entries = new();

    // For each ellipsoid, the magnitudes of the positive and of the negative derivatives that are not yet in an entry.
    private readonly float[] residuals = new float[2 * ellipsoidCount];

    /// <summary>A derivative below this magnitude is negligible, and callers need not add it at all.</summary>
    public float MinMagnitude { get; } = quantum / 500;

    /// <summary>The derivatives that were kept. In each, the state is an ellipsoid and the weight is the derivative.</summary>
    public ReadOnlySpan<Occupancy> Entries => entries.Span;

    /// <summary>
    /// Clears the entries. Each residual starts at a pseudo-random fraction of the quantum, which makes the sample unbiased.
    /// </summary>
    public void Reset(int seed)
    {
        entries.Clear();
        for (int i = 0; i < residuals.Length; i++)
        {
            uint hash = ((uint)(seed + i) * HashMultiplier) >> (32 - FractionBits);
            residuals[i] = quantum * hash / (1 << FractionBits);
        }
    }

    /// <summary>Adds the derivative by one ellipsoid's score at one frame.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int frame, int ellipsoid, float gradient)
    {
        float magnitude = MathF.Abs(gradient);
        if (magnitude >= quantum)
        {
            entries.Add(new Occupancy(frame, ellipsoid, gradient));
            return;
        }

        ref float residual = ref residuals[(2 * ellipsoid) + (gradient < 0 ? 1 : 0)];
        residual += magnitude;
        if (residual >= quantum)
        {
            residual -= quantum;
            entries.Add(new Occupancy(frame, ellipsoid, MathF.CopySign(quantum, gradient)));
        }
    }

    /// <summary>
    /// Divides the derivative by a class's score among the class's ellipsoids, in proportion to the posteriors that
    /// <see cref="EllipsoidScores.ComputeClassScores"/> has left in <paramref name="componentPosteriors"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddForClass(EllipsoidScores componentPosteriors, int frame, int classId, float gradient)
    {
        if (MathF.Abs(gradient) > MinMagnitude)
        {
            int first = classId * componentPosteriors.ComponentsPerClass;
            int end = first + componentPosteriors.ComponentsPerClass;
            for (int ellipsoid = first; ellipsoid < end; ellipsoid++)
            {
                Add(frame, ellipsoid, gradient * componentPosteriors[frame, ellipsoid]);
            }
        }
    }
}
