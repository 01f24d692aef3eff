using System.Runtime.CompilerServices;
using Sonant.Acoustics;
using Sonant.Numerics;

namespace Sonant.Decoding;

/// <summary>
/// State occupancies given a transcript. The backward pass hands each state's occupancy to its sources in proportion to their
/// forward scores, so it needs no acoustic scores and visits only the states that matter. Not thread-safe.
/// </summary>
internal sealed class ForwardBackward(Trellis trellis)
{
    private const float Negligible = 1e-4f;
    private Growable<Share> current = new(), earlier = new();

    /// <summary>
    /// Adds the occupancies, with frames numbered from <paramref name="firstFrame"/>, and each tied state's expected exits.
    /// False, with nothing added, when the frames cannot hold the transcript.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool AddOccupancies(
        StateGraph graph, MatrixView features, float beam, int firstFrame, Growable<Occupancy> occupancies, Span<double> exits)
    {
        if (!trellis.Run<SumOfPaths>(graph, features, beam))
        {
            return false;
        }

        earlier.Clear();
        HandBack(graph, graph.Finals, features.Rows - 1, new Share(Arc.Start, 1), LogDomain.Zero, exits);
        for (int frame = features.Rows - 1; frame >= 0; frame--)
        {
            (current, earlier) = (earlier, current);
            earlier.Clear();
            float kept = 0;
            foreach (Share share in current.Span)
            {
                kept += share.Weight >= Negligible ? share.Weight : 0;
            }

            foreach (Share share in current.Span)
            {
                if (share.Weight >= Negligible)
                {
                    // Scaling up what is kept stops the dropped shares from adding up over a long utterance.
                    Share whole = share with { Weight = share.Weight / kept };
                    GraphState state = graph.States[share.State];
                    occupancies.Add(new Occupancy(firstFrame + frame, state.Tied, whole.Weight));
                    HandBack(
                        graph,
                        graph.ArcsInto(share.State),
                        frame - 1,
                        whole,
                        trellis.Forward(frame - 1, share.State) + state.Loop,
                        exits);
                }
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void HandBack(StateGraph graph, ReadOnlySpan<Arc> arcs, int frame, Share share, float staying, Span<double> exits)
    {
        float total = staying;
        foreach (Arc arc in arcs)
        {
            total = LogDomain.Add(total, trellis.Forward(frame, arc.From) + arc.Weight);
        }

        Give(share.State, share.Weight * MathF.Exp(staying - total));
        foreach (Arc arc in arcs)
        {
            float weight = share.Weight * MathF.Exp(trellis.Forward(frame, arc.From) + arc.Weight - total);
            if (arc.From != Arc.Start && weight > 0)
            {
                Give(arc.From, weight);
                exits[graph.States[arc.From].Tied] += weight;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Give(int state, float weight)
    {
        if (weight < Negligible * Negligible)
        {
            return;
        }

        foreach (ref Share share in earlier.Span)
        {
            if (share.State == state)
            {
                share = share with { Weight = share.Weight + weight };
                return;
            }
        }

        earlier.Add(new Share(state, weight));
    }

    private readonly record struct Share(int State, float Weight);
}
