using System.Numerics;
using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.Retrieval;

/// <summary>
/// Dynamic time warping of a whole query against any stretch of speech, at between half and twice its pace (Sakoe and Chiba 1978,
/// the asymmetric form with P = 1). Every frame of the query counts once, so paths compare without regard to their length. No
/// cell depends on its own row, and the query runs along the vector lanes. Not thread-safe.
/// </summary>
internal sealed class SubsequenceDtw
{
    /// <summary>The cost where no path ends.</summary>
    public const float UnreachableCost = 1e30f;

    /// <summary>How far a path of segmental DTW may stray from its diagonal, in frames.</summary>
    public const int BandRadius = 6;

    /// <summary>The columns that a row of distances has before those of the query, and at least as many after them.</summary>
    public const int PaddingColumns = Simd.MaxLanes;

    // For this row and the two before: the least cost of each cell, and the row at which that path starts.
    private readonly Matrix costs = new(0, 0), starts = new(0, 0);

    /// <summary>
    /// For each row of distances, the least mean cost of a path that ends there, and the row at which it starts.
    /// </summary>
    public void AlignSubsequence(Matrix distances, int queryLength, Span<float> endCosts, Span<float> startRows)
    {
        endCosts.Fill(UnreachableCost);
        AlignRows(distances, queryLength, 0, distances.RowCount, null, endCosts, startRows);
    }

    /// <summary>The same among the paths that stay near one of a series of diagonals (Zhang and Glass 2009).</summary>
    public void AlignSegmental(Matrix distances, int queryLength, Span<float> endCosts, Span<float> startRows)
    {
        endCosts.Fill(UnreachableCost);
        for (int diagonal = 0; diagonal + queryLength - BandRadius <= distances.RowCount; diagonal += BandRadius)
        {
            int end = Math.Min(distances.RowCount, diagonal + queryLength + BandRadius);
            AlignRows(distances, queryLength, Math.Max(0, diagonal - BandRadius), end, diagonal, endCosts, startRows);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AlignRows(Matrix distances, int queryLength, int first, int end, int? diagonal, Span<float> endCosts, Span<float> startRows)
    {
        costs.Reshape(3, distances.ColumnCount).Values.Fill(UnreachableCost);
        starts.Reshape(3, distances.ColumnCount);
        for (int row = first; row < end; row++)
        {
            // A path may begin at any row, from the cell before the query's first.
            (costs[(row + 2) % 3, PaddingColumns - 1], starts[(row + 2) % 3, PaddingColumns - 1]) = (0, row);
            (int low, int high) =
                (Math.Max(0, row - diagonal - BandRadius ?? 0), Math.Min(queryLength - 1, row - diagonal + BandRadius ?? queryLength));
            ComputeRow(distances, row, PaddingColumns + low, PaddingColumns + high);
            Span<float> cost = costs[row % 3];
            cost[PaddingColumns + low - 1] = cost[PaddingColumns + high + 1] = cost[PaddingColumns + high + 2] = UnreachableCost;
            if (high == queryLength - 1 && cost[PaddingColumns + high] < UnreachableCost && cost[PaddingColumns + high] / queryLength < endCosts[row])
            {
                (endCosts[row], startRows[row]) = (cost[PaddingColumns + high] / queryLength, starts[row % 3, PaddingColumns + high]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ComputeRow(Matrix distances, int row, int low, int high)
    {
        ReadOnlySpan<float> here = distances[row], before = distances[Math.Max(0, row - 1)];
        Span<float> cost = costs[row % 3], lastCost = costs[(row + 2) % 3], olderCost = costs[(row + 1) % 3];
        Span<float> start = starts[row % 3], lastStart = starts[(row + 2) % 3], olderStart = starts[(row + 1) % 3];
        for (int i = low; i <= high; i += Vector<float>.Count)
        {
            var distance = new Vector<float>(here[i..]);
            Vector<float> even = new Vector<float>(lastCost[(i - 1)..]) + distance;
            Vector<float> slow = new Vector<float>(olderCost[(i - 1)..]) + (0.5f * (new Vector<float>(before[i..]) + distance));
            Vector<float> fast = new Vector<float>(lastCost[(i - 2)..]) + new Vector<float>(here[(i - 1)..]) + distance;
            Vector<float> best = Vector.MinNative(even, slow), from = Vector.ConditionalSelect(
                Vector.LessThan(slow, even), new Vector<float>(olderStart[(i - 1)..]), new Vector<float>(lastStart[(i - 1)..]));
            Vector.ConditionalSelect(Vector.LessThan(fast, best), new Vector<float>(lastStart[(i - 2)..]), from)
                .CopyTo(start[i..]);
            Vector.MinNative(best, fast).CopyTo(cost[i..]);
        }
    }
}
