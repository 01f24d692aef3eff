using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.Decoding;

/// <summary>A transition into an HMM that lies on some path within the lattice beam.</summary>
/// <param name="Frame">The HMM's first frame.</param>
/// <param name="Exit">The exit that the transition comes from, or -1 if it comes from a junction.</param>
/// <param name="Junction">The junction's node that the transition comes from, or -1 if it comes from an exit.</param>
/// <param name="Target">The HMM's node.</param>
/// <param name="Score">The best score with which the HMM is entered by this transition.</param>
internal readonly record struct SurvivingTransition(int Frame, int Exit, int Junction, int Target, float Score);

/// <summary>
/// Lattice pruning: a backward pass over a <see cref="BackPointerTable"/> that finds the exits and transitions on the paths
/// within a beam of the best one.
/// </summary>
/// <remarks>
/// <para>
/// An exit's <em>extra cost</em>, as in Kaldi's lattice decoder, is how far the best complete path through it scores below the
/// best of all. Unlike that decoder, the search records only the winner where paths meet, so this pass recovers the alternatives
/// from the network's links, which tell what other exits could have led to the same HMM at the same frame.
/// </para>
/// <para>
/// A <em>live entry</em> is an HMM and a frame from which a path within the beam goes on. Its <em>break-even score</em> is the
/// entry score with which that path would equal the best, so entering with less costs the difference. The pass takes the frames
/// from last to first. It marks the frame's live entries on their nodes, and gives each exit of the frame the least extra cost
/// over its links to them. An exit within the beam then makes its own HMM a live entry at the frame where that began.
/// </para>
/// </remarks>
internal sealed class BackwardPruner(SearchNetwork network, BackPointerTable exits)
{
    // The network is far larger than the cache, so an exit's links are prefetched this many exits early, and its node twice as
    // many.
    private const int PrefetchDistance = 8;

    // A smaller extra cost counts as 0, so that rounding cannot carry the best path out of the beam over a long utterance.
    private const float RoundingTolerance = 1e-3f;

    private const int EndOfList = -1;

    private readonly StructList<float> extraCosts = new();

    // The live entries of each frame form a linked list.
    private readonly StructList<int> firstLiveEntryAt = new();
    private readonly StructList<LiveEntry> liveEntries = new();

    // The junctions that an exit of the current frame has reached within the beam.
    private readonly StructList<int> usedJunctions = new();

    // A mark for each node. Only those with the current stamp are valid, so marks need no clearing between frames.
    private readonly StructList<NodeMark> marks = new();
    private int stamp;

    /// <summary>Each exit's extra cost, as a natural log. It is infinite for an exit outside the beam.</summary>
    public ReadOnlySpan<float> ExtraCosts => extraCosts.Span;

    /// <summary>The transitions within the beam, from the last frame to the first.</summary>
    public StructList<SurvivingTransition> Transitions { get; } = new();

    /// <summary>Prepares a pass. The caller then declares where paths may end, and calls <see cref="Run"/>.</summary>
    public void Begin(int frameCount)
    {
        extraCosts.Reset(exits.Count).Fill(float.PositiveInfinity);
        firstLiveEntryAt.Reset(frameCount + 1).Fill(EndOfList);
        liveEntries.Clear();
        Transitions.Clear();
        int newNodeCount = Math.Max(0, network.NodeCount - marks.Count);
        marks.Extend(newNodeCount).Clear();
    }

    /// <summary>Declares that paths may end with this exit.</summary>
    public void AddFinalExit(int exit, float extraCost) => extraCosts[exit] = extraCost;

    /// <summary>Declares that paths may go on by entering this node at this frame.</summary>
    public void AddLiveEntry(int node, int frame, float breakEvenScore) =>
        firstLiveEntryAt[frame] = liveEntries.Add(new LiveEntry(node, breakEvenScore, firstLiveEntryAt[frame]));

    /// <summary>Computes <see cref="ExtraCosts"/> and <see cref="Transitions"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(float beam)
    {
        int index = exits.Count - 1;
        while (index >= 0)
        {
            int frame = exits[index].Frame;
            float minBreakEvenScore = MarkLiveEntries(frame);
            for (; index >= 0 && exits[index].Frame == frame; index--)
            {
                CpuCache.Prefetch(ref network[exits[Math.Max(0, index - (2 * PrefetchDistance))].Node]);
                network.PrefetchLinks(exits[Math.Max(0, index - PrefetchDistance)].Node);

                ref readonly HmmExit exit = ref exits[index];
                float extraCost = Math.Min(extraCosts[index], MinExtraCostFrom(index, minBreakEvenScore - beam, beam));
                extraCosts[index] = extraCost <= beam ? extraCost : float.PositiveInfinity;
                if (extraCost <= beam && index > 0)
                {
                    AddLiveEntry(exit.Node, exits.StartFrameOf(index), exit.EntryScore + extraCost);
                }
            }

            foreach (int junction in usedJunctions.Span)
            {
                AddTransitionsFrom(junction, frame, beam);
            }

            usedJunctions.Clear();
        }
    }

    // Marks each node that has live entries at the frame with their least break-even score, and returns the least of all.
    private float MarkLiveEntries(int frame)
    {
        stamp++;
        float minBreakEvenScore = float.PositiveInfinity;
        for (int index = firstLiveEntryAt[frame]; index != EndOfList; index = liveEntries[index].Next)
        {
            (int node, float breakEvenScore, _) = liveEntries[index];
            marks[node] = new NodeMark { Stamp = stamp, BreakEvenScore = Math.Min(breakEvenScore, BreakEvenScoreOf(node)) };
            minBreakEvenScore = Math.Min(minBreakEvenScore, breakEvenScore);
        }

        return minBreakEvenScore;
    }

    // A node that this pass has added to the network has no mark, and no live entry.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float BreakEvenScoreOf(int node) =>
        node < marks.Count && marks[node].Stamp == stamp ? marks[node].BreakEvenScore : float.PositiveInfinity;

    // Returns the least extra cost of going on from an exit, and records its links that lie within the beam. A score below
    // `cutoff` is outside the beam of every live entry; links come best first, so the first such score ends the loop.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float MinExtraCostFrom(int index, float cutoff, float beam)
    {
        HmmExit exit = exits[index];
        float minExtraCost = float.PositiveInfinity;
        foreach (SearchLink link in network.ExpandedLinksOf(exit.Node))
        {
            float score = exit.Score + link.Weight;
            if (score < cutoff)
            {
                break;
            }

            // A junction is marked when it is first reached in a frame.
            ref NodeMark mark = ref marks[link.Target];
            bool isJunction = link.EntryState == network.Table.StateCount;
            if (isJunction && mark.Stamp != stamp)
            {
                float breakEvenScore = JunctionBreakEvenScore(link.Target);
                mark = new NodeMark { Stamp = stamp, BreakEvenScore = breakEvenScore, BestScore = LogDomain.Zero };
            }

            if (mark.Stamp == stamp && mark.BreakEvenScore - score <= beam)
            {
                minExtraCost = Math.Min(minExtraCost, mark.BreakEvenScore - score);
                if (!isJunction)
                {
                    Transitions.Add(new SurvivingTransition(exit.Frame, index, Junction: -1, link.Target, score));
                }
                else if (mark.BestScore == LogDomain.Zero)
                {
                    usedJunctions.Add(link.Target);
                }

                mark.BestScore = Math.Max(mark.BestScore, score);
            }
        }

        return minExtraCost < RoundingTolerance ? 0 : minExtraCost;
    }

    // The least score at a junction that breaks even at one of the HMMs after it. The search may never have entered the junction.
    // Its links are then built here, since otherwise the lattice would depend on what earlier utterances had built.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float JunctionBreakEvenScore(int junction)
    {
        float breakEvenScore = float.PositiveInfinity;
        foreach (SearchLink link in network.LinksOf(junction))
        {
            breakEvenScore = float.MinNative(breakEvenScore, BreakEvenScoreOf(link.Target) - link.Weight);
        }

        return breakEvenScore;
    }

    private void AddTransitionsFrom(int junction, int frame, float beam)
    {
        foreach (SearchLink link in network.ExpandedLinksOf(junction))
        {
            float score = marks[junction].BestScore + link.Weight;
            if (BreakEvenScoreOf(link.Target) - score <= beam)
            {
                Transitions.Add(new SurvivingTransition(frame, Exit: -1, junction, link.Target, score));
            }
        }
    }

    /// <summary>A live entry. <paramref name="Next"/> is the index of another at the same frame.</summary>
    private readonly record struct LiveEntry(int Node, float BreakEvenScore, int Next);

    /// <summary>What the pass knows of a node at the current frame.</summary>
    private struct NodeMark
    {
        public int Stamp;
        public float BreakEvenScore;

        /// <summary>The best score that reaches the node within the beam. It is read only for junctions.</summary>
        public float BestScore;
    }
}
