using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.Hmm;

/// <summary>Occupancies grouped by state, each group in its original order. Not thread-safe.</summary>
internal sealed class OccupanciesByState(int stateCount)
{
    private readonly StructList<Occupancy> sorted = new();
    private readonly int[] ends = new int[stateCount + 1];

    public ReadOnlySpan<Occupancy> this[int state] => sorted.Span[(state > 0 ? ends[state - 1] : 0)..ends[state]];

    /// <summary>Replaces the groups, and returns them one after another.</summary>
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

        sorted.Clear();
        Span<Occupancy> result = sorted.Extend(occupancies.Length);
        foreach (Occupancy occupancy in occupancies)
        {
            result[ends[occupancy.State]++] = occupancy;
        }

        return result;
    }
}
