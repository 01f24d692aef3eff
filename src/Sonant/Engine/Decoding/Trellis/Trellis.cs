using System.Numerics;
using System.Runtime.CompilerServices;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Decoding;

/// <summary>
/// The beam-pruned forward pass over a <see cref="StateGraph"/>, and the forward scores that it leaves for <see cref="Viterbi"/>
/// or <see cref="ForwardBackward"/> to trace back through. Not thread-safe.
/// </summary>
/// <remarks>
/// <para>
/// Layout. The states are in topological order, so those within the beam at a frame lie in a short range, the window. The pass
/// updates one column of scores in place, in which entry s + 1 is state s and entry 0 is <see cref="Arc.Start"/>; outside the
/// window it holds <see cref="LogDomain.Zero"/>. Only each frame's window is stored, end to end with the others.
/// </para>
/// <para>
/// Algorithm. At each frame the window is extended to the last state that one transition reaches. Then the transitions are
/// applied, the acoustic scores are added, and the frame's best score is subtracted from every state's, so that floats stay
/// precise over a long utterance. States below the beam are dropped, and the window shrinks to those that remain.
/// </para>
/// </remarks>
/// <param name="scores">The acoustic scores.</param>
/// <param name="store">Memory for the stored windows, which trellises that are used in turn may share.</param>
internal sealed class Trellis(FrameScores scores, StructList<float>? store = null)
{
    /// <summary>The limit on the scores stored for one utterance: 400 MB.</summary>
    private const int MaxCells = 100_000_000;

    private readonly StructList<float> cells = store ?? new();
    private readonly StructList<Window> windows = new();
    private readonly StructList<float> columnBuffer = new();

    public Trellis(IStateScorer scorer, StructList<float>? store = null)
        : this(new FrameScores(scorer), store)
    {
    }

    public FrameScores Scores => scores;

    /// <summary>
    /// After a successful pass, the natural-log score of the best path or of all paths, as its semiring has it.
    /// </summary>
    public double TotalLogScore { get; private set; }

    public int FrameCount => windows.Count;

    /// <summary>A state's forward log score, relative to the best at its frame. Frame -1 holds only the start.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float ForwardScore(int frame, int state)
    {
        if (frame < 0)
        {
            return state == Arc.Start ? 0 : LogDomain.Zero;
        }

        Window window = windows[frame];
        return state >= window.First && state <= window.Last ? cells[window.Offset + state - window.First] : LogDomain.Zero;
    }

    /// <summary>
    /// Runs the forward pass, and repeats it with wider beams until a path reaches the end. Returns false if none does without
    /// pruning, or within the memory limit.
    /// </summary>
    public bool RunForward<TSemiring>(StateGraph graph, MatrixView features, float beam)
        where TSemiring : struct, ISemiring
    {
        ReadOnlySpan<float> beams = [beam, 3 * beam, 10 * beam, 50 * beam, float.MaxValue];
        foreach (float attemptBeam in beams)
        {
            if (RunForwardOnce<TSemiring>(graph, features, attemptBeam))
            {
                return true;
            }

            if (cells.Count > MaxCells)
            {
                break;
            }
        }

        return false;
    }

    /// <summary>Runs the forward pass with one beam. Returns false if no path reaches the end, or memory runs out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal bool RunForwardOnce<TSemiring>(StateGraph graph, MatrixView features, float beam)
        where TSemiring : struct, ISemiring
    {
        cells.Clear();
        windows.Clear();
        TotalLogScore = 0;

        // The column has a spare vector at its end, since pruning works on whole vectors.
        Span<float> column = columnBuffer.Reset(1 + graph.States.Length + Vector<float>.Count);
        column.Fill(LogDomain.Zero);
        column[0] = 0;

        // The window, with both ends included.
        int first = 0;
        int last = Arc.Start;
        for (int blockStart = 0; blockStart < features.RowCount; blockStart += Panel.Width)
        {
            int blockLength = scores.LoadBlock(features, blockStart);
            for (int frameInBlock = 0; frameInBlock < blockLength; frameInBlock++)
            {
                last = graph.LastReachableState(last);
                ApplyTransitions<TSemiring>(graph, column, first, last, blockStart + frameInBlock);
                if (graph.TimePriors is { } priors)
                {
                    ApplyTimePriors(graph.States, priors, column[1..], first, last, blockStart + frameInBlock);
                }

                // A path can leave the start only at the first frame.
                column[0] = LogDomain.Zero;
                float best = AddEmissions(graph, column[1..], first, last, scores.Read(frameInBlock));
                if (best == LogDomain.Zero || cells.Count > MaxCells)
                {
                    return false;
                }

                TotalLogScore += best;
                PruneAndStore(column[1..], ref first, ref last, best, beam);
            }
        }

        float finalScore = LogDomain.Zero;
        foreach (Arc arc in graph.FinalArcs)
        {
            finalScore = TSemiring.Plus(finalScore, column[arc.From + 1] + arc.Weight);
        }

        TotalLogScore += finalScore;
        return finalScore > LogDomain.Zero && features.RowCount > 0;
    }

    // Adds the frame's acoustic scores to the window, and returns the best result.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float AddEmissions(StateGraph graph, Span<float> stateScores, int first, int last, ScoreColumn emissions)
    {
        ReadOnlySpan<GraphState> states = graph.States;
        float best = LogDomain.Zero;
        for (int state = first; state <= last; state++)
        {
            // An unreached state was not requested. Its emission is stale but finite, so it stays at log zero.
            ref float cell = ref stateScores[state];
            float score = cell + emissions[states[state].TiedState];
            cell = score;
            best = float.MaxNative(best, score);
        }

        return best;
    }

    // Moves the window's scores on by one transition, and requests the acoustic scores of the states that are reached. Arcs lead
    // only to later states, so visiting the states backwards lets the column be updated in place.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ApplyTransitions<TSemiring>(StateGraph graph, Span<float> column, int first, int last, int frame)
        where TSemiring : struct, ISemiring
    {
        ReadOnlySpan<GraphState> states = graph.States;
        ReadOnlySpan<Arc> arcs = graph.Arcs;
        int[]? wordEnds = graph.FixedEndFrames;
        for (int index = last; index >= first; index--)
        {
            ref readonly GraphState state = ref states[index];
            float score = column[index + 1] + state.LogLoop;
            foreach (Arc arc in arcs.Slice(state.FirstArc, state.ArcCount))
            {
                score = TSemiring.Plus(score, column[arc.From + 1] + arc.Weight);
            }

            // When the corpus gives times, a state can be occupied only within its word's frames.
            if (wordEnds is not null && (frame >= wordEnds[state.Word] || (state.Word > 0 && frame < wordEnds[state.Word - 1])))
            {
                score = LogDomain.Zero;
            }

            column[index + 1] = score;
            if (score > LogDomain.Zero)
            {
                scores.Request(state.TiedState);
            }
        }
    }

    // Unlike fixed end frames, a prior rules no path out, so times that contradict one another still leave an alignment.
    private static void ApplyTimePriors(
        ReadOnlySpan<GraphState> states, TimePrior[] priors, Span<float> stateScores, int first, int last, int frame)
    {
        for (int state = first; state <= last; state++)
        {
            if (states[state].Word >= 0)
            {
                stateScores[state] -= priors[states[state].Word].CostOf(frame);
            }
        }
    }

    // Makes the scores relative to the best, drops those below the beam, and shrinks and stores the window.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PruneAndStore(Span<float> stateScores, ref int first, ref int last, float best, float beam)
    {
        // The last vector may reach past the window, where every score is log zero and stays so.
        for (int state = first; state <= last; state += Vector<float>.Count)
        {
            Vector<float> relative = new Vector<float>(stateScores[state..]) - new Vector<float>(best);
            Vector<int> isKept = Vector.GreaterThanOrEqual(relative, new Vector<float>(-beam));
            Vector.ConditionalSelect(isKept, relative, new Vector<float>(LogDomain.Zero)).CopyTo(stateScores[state..]);
        }

        while (stateScores[first] == LogDomain.Zero)
        {
            first++;
        }

        while (stateScores[last] == LogDomain.Zero)
        {
            last--;
        }

        windows.Add(new Window(first, last, cells.Count));
        stateScores[first..(last + 1)].CopyTo(cells.Extend(last + 1 - first));
    }

    /// <summary>The first and last state stored for a frame, and where their scores begin among the cells.</summary>
    private readonly record struct Window(int First, int Last, int Offset);
}
