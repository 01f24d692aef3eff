using System.Runtime.CompilerServices;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Decoding;

/// <summary>Computes the state occupancies of an utterance given its transcript, for Baum-Welch. Not thread-safe.</summary>
/// <remarks>
/// The forward pass is the <see cref="Trellis"/>'s. The backward pass computes no backward scores: it divides each state's
/// posterior among the state's predecessors at the frame before, in proportion to their forward scores times the transition
/// probabilities. It therefore needs no acoustic scores, and visits only the few states whose posterior is not negligible.
/// </remarks>
internal sealed class ForwardBackward(Trellis trellis)
{
    private const float MinOccupancy = 1e-4f;

    // A smaller part of a posterior is not passed back at all.
    private const float MinContribution = MinOccupancy * MinOccupancy;

    // The posteriors at the frame being visited, and those being collected for the frame before it.
    private StructList<StatePosterior> current = new();
    private StructList<StatePosterior> earlier = new();

    /// <summary>
    /// Appends the occupancies, with frames numbered from <paramref name="firstFrame"/>, and adds each tied state's expected
    /// number of exits. Returns false, with nothing added, when no path through the transcript fits the frames.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool AddOccupancies(
        StateGraph graph,
        MatrixView features,
        float beam,
        int firstFrame,
        StructList<Occupancy> occupancies,
        Span<double> exitCounts)
    {
        if (!trellis.RunForward<LogSemiring>(graph, features, beam))
        {
            return false;
        }

        // The end of the utterance acts as a state with posterior 1 and no self-loop, so its number is never used.
        int lastFrame = features.RowCount - 1;
        var end = new StatePosterior(State: -1, Weight: 1);
        earlier.Clear();
        PropagateBackward(graph, graph.FinalArcs, lastFrame, end, selfLoopScore: LogDomain.Zero, exitCounts);

        for (int frame = lastFrame; frame >= 0; frame--)
        {
            (current, earlier) = (earlier, current);
            earlier.Clear();
            float keptWeight = SumKeptWeights(current.Span);
            foreach (StatePosterior posterior in current.Span)
            {
                if (posterior.Weight >= MinOccupancy)
                {
                    // Renormalising at each frame stops the dropped posteriors from adding up over a long utterance.
                    StatePosterior normalized = posterior with { Weight = posterior.Weight / keptWeight };
                    GraphState state = graph.States[posterior.State];
                    occupancies.Add(new Occupancy(firstFrame + frame, state.TiedState, normalized.Weight));
                    float selfLoopScore = trellis.ForwardScore(frame - 1, posterior.State) + state.LogLoop;
                    PropagateBackward(graph, graph.ArcsInto(posterior.State), frame - 1, normalized, selfLoopScore, exitCounts);
                }
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float SumKeptWeights(ReadOnlySpan<StatePosterior> posteriors)
    {
        float sum = 0;
        foreach (StatePosterior posterior in posteriors)
        {
            if (posterior.Weight >= MinOccupancy)
            {
                sum += posterior.Weight;
            }
        }

        return sum;
    }

    // Divides a state's posterior between its self-loop and the sources of its incoming arcs at the frame before.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PropagateBackward(
        StateGraph graph,
        ReadOnlySpan<Arc> arcs,
        int earlierFrame,
        StatePosterior posterior,
        float selfLoopScore,
        Span<double> exitCounts)
    {
        float logTotal = selfLoopScore;
        foreach (Arc arc in arcs)
        {
            logTotal = LogDomain.Add(logTotal, trellis.ForwardScore(earlierFrame, arc.From) + arc.Weight);
        }

        AddToEarlierFrame(posterior.State, posterior.Weight * MathF.Exp(selfLoopScore - logTotal));
        foreach (Arc arc in arcs)
        {
            float weight = posterior.Weight * MathF.Exp(trellis.ForwardScore(earlierFrame, arc.From) + arc.Weight - logTotal);
            if (arc.From != Arc.Start && weight > 0)
            {
                AddToEarlierFrame(arc.From, weight);
                exitCounts[graph.States[arc.From].TiedState] += weight;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddToEarlierFrame(int state, float weight)
    {
        if (weight < MinContribution)
        {
            return;
        }

        foreach (ref StatePosterior posterior in earlier.Span)
        {
            if (posterior.State == state)
            {
                posterior = posterior with { Weight = posterior.Weight + weight };
                return;
            }
        }

        earlier.Add(new StatePosterior(state, weight));
    }

    /// <summary>The posterior probability of a state of the graph (not a tied state) at one frame.</summary>
    private readonly record struct StatePosterior(int State, float Weight);
}
