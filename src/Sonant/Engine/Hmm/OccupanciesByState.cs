using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.Hmm;

/// <summary>
/// Groups occupancies by tied state with a stable counting sort, so that each state's frames can be processed together.
/// Not thread-safe.
/// </summary>
internal sealed class OccupanciesByState(int stateCount)
{
    private readonly StructList<Occupancy> sorted = new();

    // After a sort, the index in `sorted` at which each state's group ends.
    private readonly int[] ends = new int[stateCount + 1];

    /// <summary>One state's occupancies from the latest <see cref="Sort"/>, in their original order.</summary>
    public ReadOnlySpan<Occupancy> this[int state] => sorted.Span[(state > 0 ? ends[state - 1] : 0)..ends[state]];

    /// <summary>Replaces the groups by those of <paramref name="occupancies"/>, and returns them one after another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<Occupancy> Sort(ReadOnlySpan<Occupancy> occupancies)
    {
        Array.Clear(ends);
        foreach (Occupancy occupancy in occupancies)
        {
            ends[occupancy.State + 1]++;
        }

        for (int state = 1; state < ends.Length; state++)
        {
            ends[state] += ends[state - 1];
        }

        // Each entry now holds the start of its group, and moves to the end as the group is filled.
        Span<Occupancy> result = sorted.Reset(occupancies.Length);
        foreach (Occupancy occupancy in occupancies)
        {
            result[ends[occupancy.State]++] = occupancy;
        }

        return result;
    }
}
