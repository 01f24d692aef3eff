using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.Decoding;

/// <summary>A way into an HMM that lies within the lattice beam.</summary>
/// <param name="Frame">The HMM's first frame.</param>
/// <param name="Exit">The exit that it comes from, or -1 if it comes through a junction.</param>
/// <param name="Junction">That junction.</param>
/// <param name="Target">The HMM's node.</param>
/// <param name="Score">The best score on entering this way.</param>
internal readonly record struct LiveStep(int Frame, int Exit, int Junction, int Target, float Score);

/// <summary>
/// Finds, backwards through an <see cref="ExitLog"/>, how far the best path through each exit falls short of the best of all.
/// The search keeps only the winner where paths meet; the network's links tell which other exits could have led there.
/// </summary>
/// <remarks>
/// An HMM entered at some frame has a <em>par</em>: the entry score at which a path through it would equal the best. Entering
/// with less is that much shortfall.
/// </remarks>
internal sealed class LatticeSweep(SearchNetwork network, ExitLog log)
{
    // The network is far larger than the cache, so the links of an exit this many on are asked for early.
    private const int Ahead = 8;

    private readonly Growable<float> shortfalls = new();
    private readonly Growable<int> firstGoals = new(), usedJunctions = new();
    private readonly Growable<Goal> goals = new();
    private readonly Growable<Mark> marks = new();
    private int stamp;

    /// <summary>By exit; infinite for those outside the beam.</summary>
    public ReadOnlySpan<float> Shortfalls => shortfalls.Span;

    /// <summary>Latest first.</summary>
    public Growable<LiveStep> Steps { get; } = new();

    public void Begin(int frames)
    {
        shortfalls.Clear();
        shortfalls.Extend(log.Count).Fill(float.PositiveInfinity);
        firstGoals.Clear();
        firstGoals.Extend(frames + 1).Fill(-1);
        goals.Clear();
        Steps.Clear();
        marks.Extend(Math.Max(0, network.Count - marks.Count)).Clear();
    }

    /// <summary>Declares that paths may end with this exit.</summary>
    public void AddEnd(int exit, float shortfall) => shortfalls[exit] = shortfall;

    /// <summary>Declares that paths may enter this node at this frame.</summary>
    public void AddGoal(int node, int frame, float par) => firstGoals[frame] = goals.Add(new Goal(node, par, firstGoals[frame]));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(float beam)
    {
        for (int index = log.Count - 1; index >= 0;)
        {
            int frame = log[index].Frame;
            float lowestPar = MarkGoals(frame);
            for (; index >= 0 && log[index].Frame == frame; index--)
            {
                Cache.Prefetch(ref network[log[Math.Max(0, index - (2 * Ahead))].Node]);
                network.PrefetchLinks(log[Math.Max(0, index - Ahead)].Node);
                ref readonly Exit exit = ref log[index];
                float shortfall = Math.Min(shortfalls[index], BestWayOn(index, lowestPar - beam, beam));
                shortfalls[index] = shortfall <= beam ? shortfall : float.PositiveInfinity;
                if (shortfall <= beam && index > 0)
                {
                    AddGoal(exit.Node, log.StartOf(index), exit.Entry + shortfall);
                }
            }

            foreach (int junction in usedJunctions.Span)
            {
                AddStepsFrom(junction, frame, beam);
            }

            usedJunctions.Clear();
        }
    }

    private float MarkGoals(int frame)
    {
        stamp++;
        float lowest = float.PositiveInfinity;
        for (int index = firstGoals[frame]; index >= 0; index = goals[index].Next)
        {
            (int node, float par, _) = goals[index];
            marks[node] = new Mark { Stamp = stamp, Par = Math.Min(par, ParOf(node)) };
            lowest = Math.Min(lowest, par);
        }

        return lowest;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float ParOf(int node) => marks[node].Stamp == stamp ? marks[node].Par : float.PositiveInfinity;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float BestWayOn(int index, float hopeless, float beam)
    {
        Exit exit = log[index];
        float least = float.PositiveInfinity;
        foreach (Link link in network.KnownLinksOf(exit.Node))
        {
            float score = exit.Score + link.Weight;
            if (score < hopeless)
            {
                break;
            }

            ref Mark mark = ref marks[link.Target];
            bool isJunction = link.State == network.Table.StateCount;
            if (isJunction && mark.Stamp != stamp)
            {
                mark = new Mark { Stamp = stamp, Par = ParOfJunction(link.Target), Best = LogDomain.Zero };
            }

            if (mark.Stamp == stamp && mark.Par - score <= beam)
            {
                least = Math.Min(least, mark.Par - score);
                if (!isJunction)
                {
                    Steps.Add(new LiveStep(exit.Frame, index, -1, link.Target, score));
                }
                else if (mark.Best == LogDomain.Zero)
                {
                    usedJunctions.Add(link.Target);
                }

                mark.Best = Math.Max(mark.Best, score);
            }
        }

        // Rounding must not carry the best path out of the beam over a long utterance.
        return least < 1e-3f ? 0 : least;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float ParOfJunction(int junction)
    {
        float par = float.PositiveInfinity;
        foreach (Link link in network.KnownLinksOf(junction))
        {
            par = float.MinNative(par, ParOf(link.Target) - link.Weight);
        }

        return par;
    }

    private void AddStepsFrom(int junction, int frame, float beam)
    {
        foreach (Link link in network.KnownLinksOf(junction))
        {
            float score = marks[junction].Best + link.Weight;
            if (ParOf(link.Target) - score <= beam)
            {
                Steps.Add(new LiveStep(frame, -1, junction, link.Target, score));
            }
        }
    }

    private readonly record struct Goal(int Node, float Par, int Next);

    private struct Mark
    {
        public int Stamp;
        public float Par;

        /// <summary>Of a junction: the best score that reaches it within the beam.</summary>
        public float Best;
    }
}
