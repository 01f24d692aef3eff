using System.Runtime.CompilerServices;
using Sonant.Acoustics;
using Sonant.Numerics;

namespace Sonant.Margin;

/// <summary>
/// A loss's derivatives by the scores of ellipsoids at frames. Nearly all are tiny, and each that is kept costs an outer
/// product. So an ellipsoid's slopes below <paramref name="grain"/> are carried on until they add up to it, and are then charged
/// to the latest frame: a systematic sample, which leaves their sum as it was.
/// </summary>
internal sealed class Slopes(int ellipsoids, float grain)
{
    private readonly Growable<Occupancy> kept = new();
    private readonly float[] carried = new float[2 * ellipsoids];

    /// <summary>Slopes that are not even worth carrying.</summary>
    public float Negligible { get; } = grain / 500;

    /// <summary>The state of each is an ellipsoid.</summary>
    public ReadOnlySpan<Occupancy> Kept => kept.Span;

    /// <summary>
    /// Each ellipsoid starts with a different part of a grain in hand, so that on average nothing is left over.
    /// </summary>
    public void Clear(int seed)
    {
        kept.Clear();
        for (int i = 0; i < carried.Length; i++)
        {
            carried[i] = grain * ((uint)(seed + i) * 2654435761 >> 8) / (1 << 24);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int frame, int ellipsoid, float slope)
    {
        float size = MathF.Abs(slope);
        ref float carry = ref carried[(2 * ellipsoid) + (slope < 0 ? 1 : 0)];
        if (size >= grain)
        {
            kept.Add(new Occupancy(frame, ellipsoid, slope));
        }
        else if ((carry += size) >= grain)
        {
            carry -= grain;
            kept.Add(new Occupancy(frame, ellipsoid, MathF.CopySign(grain, slope)));
        }
    }

    /// <summary>Shares a class's slope among its ellipsoids, after <see cref="EllipsoidScores.Mix"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddClass(EllipsoidScores shares, int frame, int @class, float slope)
    {
        if (MathF.Abs(slope) > Negligible)
        {
            for (int ellipsoid = @class * shares.Components; ellipsoid < (@class + 1) * shares.Components; ellipsoid++)
            {
                Add(frame, ellipsoid, slope * shares[frame, ellipsoid]);
            }
        }
    }
}
