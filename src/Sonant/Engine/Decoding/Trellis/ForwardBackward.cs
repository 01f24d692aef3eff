using System.Runtime.CompilerServices;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Decoding;

/// <summary>
/// State occupancies given a transcript. The backward pass hands each state's occupancy to its sources in proportion to their
/// forward scores, so it needs no acoustic scores and visits only the states that matter. Not thread-safe.
/// </summary>
internal sealed class ForwardBackward(Trellis trellis)
{
    private const float MinOccupancy = 1e-4f;
    private StructList<StatePosterior> current = new(), earlier = new();

    /// <summary>
    /// Adds the occupancies, with frames numbered from <paramref name="firstFrame"/>, and each tied state's expected exits.
    /// False, with nothing added, when the frames cannot hold the transcript.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool AddOccupancies(
        StateGraph graph, MatrixView features, float beam, int firstFrame, StructList<Occupancy> occupancies, Span<double> exitCounts)
    {
        if (!trellis.RunForward<LogSemiring>(graph, features, beam))
        {
            return false;
        }

        earlier.Clear();
        PropagateBackward(graph, graph.FinalArcs, features.RowCount - 1, new StatePosterior(Arc.Start, 1), LogDomain.Zero, exitCounts);
        for (int frame = features.RowCount - 1; frame >= 0; frame--)
        {
            (current, earlier) = (earlier, current);
            earlier.Clear();
            float kept = 0;
            foreach (StatePosterior share in current.Span)
            {
                kept += share.Weight >= MinOccupancy ? share.Weight : 0;
            }

            foreach (StatePosterior share in current.Span)
            {
                if (share.Weight >= MinOccupancy)
                {
                    // Scaling up what is kept stops the dropped shares from adding up over a long utterance.
                    StatePosterior whole = share with { Weight = share.Weight / kept };
                    GraphState state = graph.States[share.State];
                    occupancies.Add(new Occupancy(firstFrame + frame, state.TiedState, whole.Weight));
                    PropagateBackward(
                        graph,
                        graph.ArcsInto(share.State),
                        frame - 1,
                        whole,
                        trellis.ForwardScore(frame - 1, share.State) + state.LogLoop,
                        exitCounts);
                }
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PropagateBackward(StateGraph graph, ReadOnlySpan<Arc> arcs, int frame, StatePosterior posterior, float selfLoopScore, Span<double> exitCounts)
    {
        float total = selfLoopScore;
        foreach (Arc arc in arcs)
        {
            total = LogDomain.Add(total, trellis.ForwardScore(frame, arc.From) + arc.Weight);
        }

        AddToEarlierFrame(posterior.State, posterior.Weight * MathF.Exp(selfLoopScore - total));
        foreach (Arc arc in arcs)
        {
            float weight = posterior.Weight * MathF.Exp(trellis.ForwardScore(frame, arc.From) + arc.Weight - total);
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
        if (weight < MinOccupancy * MinOccupancy)
        {
            return;
        }

        foreach (ref StatePosterior share in earlier.Span)
        {
            if (share.State == state)
            {
                share = share with { Weight = share.Weight + weight };
                return;
            }
        }

        earlier.Add(new StatePosterior(state, weight));
    }

    private readonly record struct StatePosterior(int State, float Weight);
}
