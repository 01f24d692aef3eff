using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.Decoding;

/// <summary>A way into an HMM that lies within the lattice beam.</summary>
/// <param name="Frame">The HMM's first frame.</param>
/// <param name="Exit">The exit that it comes from, or -1 if it comes through a junction.</param>
/// <param name="Junction">That junction.</param>
/// <param name="Target">The HMM's node.</param>
/// <param name="Score">The best score on entering this way.</param>
internal readonly record struct SurvivingTransition(int Frame, int Exit, int Junction, int Target, float Score);

/// <summary>
/// Finds, backwards through an <see cref="BackPointerTable"/>, how far the best path through each exit falls short of the best of all.
/// The search keeps only the winner where paths meet; the network's links tell which other exits could have led there.
/// </summary>
/// <remarks>
/// An HMM entered at some frame has a <em>par</em>: the entry score at which a path through it would equal the best. Entering
/// with less is that much shortfall.
/// </remarks>
internal sealed class BackwardPruner(SearchNetwork network, BackPointerTable exits)
{
    // The network is far larger than the cache, so the links of an exit this many on are asked for early.
    private const int PrefetchDistance = 8;

    private readonly StructList<float> extraCosts = new();
    private readonly StructList<int> firstLiveEntryAt = new(), usedJunctions = new();
    private readonly StructList<LiveEntry> liveEntries = new();
    private readonly StructList<NodeMark> marks = new();
    private int stamp;

    /// <summary>By exit; infinite for those outside the beam.</summary>
    public ReadOnlySpan<float> ExtraCosts => extraCosts.Span;

    /// <summary>Latest first.</summary>
    public StructList<SurvivingTransition> Transitions { get; } = new();

    public void Begin(int frameCount)
    {
        extraCosts.Clear();
        extraCosts.Extend(exits.Count).Fill(float.PositiveInfinity);
        firstLiveEntryAt.Clear();
        firstLiveEntryAt.Extend(frameCount + 1).Fill(-1);
        liveEntries.Clear();
        Transitions.Clear();
        marks.Extend(Math.Max(0, network.NodeCount - marks.Count)).Clear();
    }

    /// <summary>Declares that paths may end with this exit.</summary>
    public void AddFinalExit(int exit, float extraCost) => extraCosts[exit] = extraCost;

    /// <summary>Declares that paths may enter this node at this frame.</summary>
    public void AddLiveEntry(int node, int frame, float breakEvenScore) => firstLiveEntryAt[frame] = liveEntries.Add(new LiveEntry(node, breakEvenScore, firstLiveEntryAt[frame]));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(float beam)
    {
        for (int index = exits.Count - 1; index >= 0;)
        {
            int frame = exits[index].Frame;
            float lowestPar = MarkLiveEntries(frame);
            for (; index >= 0 && exits[index].Frame == frame; index--)
            {
                CpuCache.Prefetch(ref network[exits[Math.Max(0, index - (2 * PrefetchDistance))].Node]);
                network.PrefetchLinks(exits[Math.Max(0, index - PrefetchDistance)].Node);
                ref readonly HmmExit exit = ref exits[index];
                float shortfall = Math.Min(extraCosts[index], MinExtraCostFrom(index, lowestPar - beam, beam));
                extraCosts[index] = shortfall <= beam ? shortfall : float.PositiveInfinity;
                if (shortfall <= beam && index > 0)
                {
                    AddLiveEntry(exit.Node, exits.StartFrameOf(index), exit.EntryScore + shortfall);
                }
            }

            foreach (int junction in usedJunctions.Span)
            {
                AddTransitionsFrom(junction, frame, beam);
            }

            usedJunctions.Clear();
        }
    }

    private float MarkLiveEntries(int frame)
    {
        stamp++;
        float lowest = float.PositiveInfinity;
        for (int index = firstLiveEntryAt[frame]; index >= 0; index = liveEntries[index].Next)
        {
            (int node, float par, _) = liveEntries[index];
            marks[node] = new NodeMark { Stamp = stamp, BreakEvenScore = Math.Min(par, BreakEvenScoreOf(node)) };
            lowest = Math.Min(lowest, par);
        }

        return lowest;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float BreakEvenScoreOf(int node) => marks[node].Stamp == stamp ? marks[node].BreakEvenScore : float.PositiveInfinity;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float MinExtraCostFrom(int index, float cutoff, float beam)
    {
        HmmExit exit = exits[index];
        float least = float.PositiveInfinity;
        foreach (SearchLink link in network.ExpandedLinksOf(exit.Node))
        {
            float score = exit.Score + link.Weight;
            if (score < cutoff)
            {
                break;
            }

            ref NodeMark mark = ref marks[link.Target];
            bool isJunction = link.EntryState == network.Table.StateCount;
            if (isJunction && mark.Stamp != stamp)
            {
                mark = new NodeMark { Stamp = stamp, BreakEvenScore = JunctionBreakEvenScore(link.Target), BestScore = LogDomain.Zero };
            }

            if (mark.Stamp == stamp && mark.BreakEvenScore - score <= beam)
            {
                least = Math.Min(least, mark.BreakEvenScore - score);
                if (!isJunction)
                {
                    Transitions.Add(new SurvivingTransition(exit.Frame, index, -1, link.Target, score));
                }
                else if (mark.BestScore == LogDomain.Zero)
                {
                    usedJunctions.Add(link.Target);
                }

                mark.BestScore = Math.Max(mark.BestScore, score);
            }
        }

        // Rounding must not carry the best path out of the beam over a long utterance.
        return least < 1e-3f ? 0 : least;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float JunctionBreakEvenScore(int junction)
    {
        float par = float.PositiveInfinity;
        foreach (SearchLink link in network.ExpandedLinksOf(junction))
        {
            par = float.MinNative(par, BreakEvenScoreOf(link.Target) - link.Weight);
        }

        return par;
    }

    private void AddTransitionsFrom(int junction, int frame, float beam)
    {
        foreach (SearchLink link in network.ExpandedLinksOf(junction))
        {
            float score = marks[junction].BestScore + link.Weight;
            if (BreakEvenScoreOf(link.Target) - score <= beam)
            {
                Transitions.Add(new SurvivingTransition(frame, -1, junction, link.Target, score));
            }
        }
    }

    private readonly record struct LiveEntry(int Node, float BreakEvenScore, int Next);

    private struct NodeMark
    {
        public int Stamp;
        public float BreakEvenScore;

        /// <summary>Of a junction: the best score that reaches it within the beam.</summary>
        public float BestScore;
    }
}
