using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.Decoding;

/// <summary>The best path through a transcript.</summary>
internal static class Viterbi
{
    /// <summary>Null when the frames cannot hold the transcript.</summary>
    public static Alignment? Align(this Trellis trellis, StateGraph graph, MatrixView features, float beam) =>
        trellis.RunForward<ViterbiSemiring>(graph, features, beam) ? TraceBack(trellis, graph) : null;

    // No back pointers are stored: the forward scores tell which way each state was entered.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Alignment TraceBack(Trellis trellis, StateGraph graph)
    {
        (List<int> visited, List<int> ends) = ([], []);
        int state = BestPredecessor(trellis, graph.FinalArcs, trellis.FrameCount - 1, Arc.Start, LogDomain.Zero), end = trellis.FrameCount;
        for (int frame = trellis.FrameCount - 1; frame >= 0; frame--)
        {
            float staying = trellis.ForwardScore(frame - 1, state) + graph.States[state].LogLoop;
            int previous = BestPredecessor(trellis, graph.ArcsInto(state), frame - 1, state, staying);
            if (previous != state)
            {
                visited.Add(state);
                ends.Add(end);
                (state, end) = (previous, frame);
            }
        }

        visited.Reverse();
        ends.Reverse();
        var phones = new AlignedPhone[ends.Count / graph.StatesPerPhone];
        for (int i = 0; i < phones.Length; i++)
        {
            int visit = ((i + 1) * graph.StatesPerPhone) - 1;
            GraphState last = graph.States[visited[visit]];
            phones[i] = new AlignedPhone(last.Phone, last.Word, i > 0 ? phones[i - 1].End : 0, ends[visit]);
        }

        return new Alignment(phones, [.. ends]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int BestPredecessor(Trellis trellis, ReadOnlySpan<Arc> arcs, int frame, int source, float best)
    {
        foreach (Arc arc in arcs)
        {
            float score = trellis.ForwardScore(frame, arc.From) + arc.Weight;
            if (score > best)
            {
                (source, best) = (arc.From, score);
            }
        }

        return source;
    }
}
