using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.Decoding;

/// <summary>Forced alignment: finds the best path through the <see cref="StateGraph"/> of a transcript.</summary>
/// <remarks>
/// The <see cref="Trellis"/> stores no back pointers. The traceback finds each state's best predecessor again from the forward
/// scores of the frame before, which is cheap because it does so for only one state a frame.
/// </remarks>
internal static class Viterbi
{
    /// <summary>The best alignment, or null when no path through the transcript fits the frames.</summary>
    public static Alignment? Align(this Trellis trellis, StateGraph graph, MatrixView features, float beam) =>
        trellis.RunForward<ViterbiSemiring>(graph, features, beam) ? TraceBack(trellis, graph) : null;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Alignment TraceBack(Trellis trellis, StateGraph graph)
    {
        List<int> pathStates = [];
        List<int> stateEnds = [];
        int lastFrame = trellis.FrameCount - 1;
        int state = BestPredecessor(trellis, graph.FinalArcs, lastFrame, Arc.Start, LogDomain.Zero);
        int end = trellis.FrameCount;
        for (int frame = lastFrame; frame >= 0; frame--)
        {
            float selfLoopScore = trellis.ForwardScore(frame - 1, state) + graph.States[state].LogLoop;
            int previous = BestPredecessor(trellis, graph.ArcsInto(state), frame - 1, state, selfLoopScore);
            if (previous != state)
            {
                pathStates.Add(state);
                stateEnds.Add(end);
                state = previous;
                end = frame;
            }
        }

        pathStates.Reverse();
        stateEnds.Reverse();

        // No state is skipped, so each run of StatesPerPhone states on the path is one phone.
        var phones = new AlignedPhone[stateEnds.Count / graph.StatesPerPhone];
        for (int i = 0; i < phones.Length; i++)
        {
            int lastSegment = ((i + 1) * graph.StatesPerPhone) - 1;
            GraphState lastState = graph.States[pathStates[lastSegment]];
            int start = i > 0 ? phones[i - 1].End : 0;
            phones[i] = new AlignedPhone(lastState.Phone, lastState.Word, start, stateEnds[lastSegment]);
        }

        return new Alignment(phones, [.. stateEnds]);
    }

    // Returns the source of the best arc out of `frame`, or `bestState` if no arc beats `bestScore`.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int BestPredecessor(Trellis trellis, ReadOnlySpan<Arc> arcs, int frame, int bestState, float bestScore)
    {
        foreach (Arc arc in arcs)
        {
            float score = trellis.ForwardScore(frame, arc.From) + arc.Weight;
            if (score > bestScore)
            {
                bestState = arc.From;
                bestScore = score;
            }
        }

        return bestState;
    }
}
