using System.Numerics;
using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.Retrieval;

/// <summary>
/// Dynamic time warping of a whole query against any stretch of speech, at between half and twice its pace (Sakoe and Chiba 1978,
/// the asymmetric form with P = 1). Every frame of the query counts once, so paths compare without regard to their length. No
/// cell depends on its own row, and the query runs along the vector lanes. Not thread-safe.
/// </summary>
internal sealed class Warping
{
    /// <summary>The cost where no path ends.</summary>
    public const float Unreached = 1e30f;

    /// <summary>How far a path of segmental DTW may stray from its diagonal, in frames.</summary>
    public const int Band = 6;

    /// <summary>The columns that a row of distances has before those of the query, and at least as many after them.</summary>
    public const int Margin = Lanes.Most;

    // For this row and the two before: the least cost of each cell, and the row at which that path starts.
    private readonly Matrix costs = new(0, 0), starts = new(0, 0);

    /// <summary>
    /// For each row of distances, the least mean cost of a path that ends there, and the row at which it starts.
    /// </summary>
    public void Subsequence(Matrix distances, int length, Span<float> ending, Span<float> starting)
    {
        ending.Fill(Unreached);
        Run(distances, length, 0, distances.Rows, null, ending, starting);
    }

    /// <summary>The same among the paths that stay near one of a series of diagonals (Zhang and Glass 2009).</summary>
    public void Segmental(Matrix distances, int length, Span<float> ending, Span<float> starting)
    {
        ending.Fill(Unreached);
        for (int diagonal = 0; diagonal + length - Band <= distances.Rows; diagonal += Band)
        {
            int end = Math.Min(distances.Rows, diagonal + length + Band);
            Run(distances, length, Math.Max(0, diagonal - Band), end, diagonal, ending, starting);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run(Matrix distances, int length, int first, int end, int? diagonal, Span<float> ending, Span<float> starting)
    {
        costs.Reshape(3, distances.Columns).Values.Fill(Unreached);
        starts.Reshape(3, distances.Columns);
        for (int row = first; row < end; row++)
        {
            // A path may begin at any row, from the cell before the query's first.
            (costs[(row + 2) % 3, Margin - 1], starts[(row + 2) % 3, Margin - 1]) = (0, row);
            (int low, int high) =
                (Math.Max(0, row - diagonal - Band ?? 0), Math.Min(length - 1, row - diagonal + Band ?? length));
            Advance(distances, row, Margin + low, Margin + high);
            Span<float> cost = costs[row % 3];
            cost[Margin + low - 1] = cost[Margin + high + 1] = cost[Margin + high + 2] = Unreached;
            if (high == length - 1 && cost[Margin + high] < Unreached && cost[Margin + high] / length < ending[row])
            {
                (ending[row], starting[row]) = (cost[Margin + high] / length, starts[row % 3, Margin + high]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Advance(Matrix distances, int row, int low, int high)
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
