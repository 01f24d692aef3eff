using System.Numerics;
using System.Runtime.CompilerServices;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Decoding;

/// <summary>How the forward pass joins paths: by their best for Viterbi, or by their sum for forward-backward.</summary>
internal interface ISemiring
{
    static abstract float Plus(float left, float right);
}

internal readonly struct ViterbiSemiring : ISemiring
{
    public static float Plus(float left, float right) => float.MaxNative(left, right);
}

internal readonly struct LogSemiring : ISemiring
{
    public static float Plus(float left, float right) => LogDomain.Add(left, right);
}

/// <summary>
/// The pruned forward scores of a <see cref="StateGraph"/>. States are in topological order, so those within the beam lie in
/// a short window, and only that window is kept for each frame. Not thread-safe.
/// </summary>
/// <param name="scores">The model's.</param>
/// <param name="store">Room for the scores, which trellises that are used in turn may share.</param>
internal sealed class Trellis(FrameScores scores, StructList<float>? store = null)
{
    /// <summary>The most scores kept for one utterance: 400 MB.</summary>
    private const int MaxCells = 100_000_000;

    private readonly StructList<float> cells = store ?? new(), column = new();
    private readonly StructList<Window> windows = new();

    public Trellis(IStateScorer scorer, StructList<float>? store = null)
        : this(new FrameScores(scorer), store)
    {
    }

    public FrameScores Scores => scores;

    /// <summary>The log score of all that the last successful pass joined.</summary>
    public double TotalLogScore { get; private set; }

    public int FrameCount => windows.Count;

    /// <summary>
    /// The forward score, relative to the best at its frame. Frame -1 holds only <see cref="Arc.Start"/>.
    /// </summary>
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
    /// Runs the forward pass, widening the beam until a path reaches the end. False if none does without pruning, or within
    /// the memory limit.
    /// </summary>
    public bool RunForward<TJoin>(StateGraph graph, MatrixView features, float beam)
        where TJoin : struct, ISemiring
    {
        foreach (float width in (ReadOnlySpan<float>)[beam, 3 * beam, 10 * beam, 50 * beam, float.MaxValue])
        {
            if (RunForwardOnce<TJoin>(graph, features, width))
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal bool RunForwardOnce<TJoin>(StateGraph graph, MatrixView features, float beam)
        where TJoin : struct, ISemiring
    {
        cells.Clear();
        windows.Clear();
        column.Clear();

        // Entry s + 1 is state s, so that entry 0 is the start.
        Span<float> current = column.Extend(graph.States.Length + 1 + Vector<float>.Count);
        current.Fill(LogDomain.Zero);
        current[0] = 0;
        (int first, int last, TotalLogScore) = (0, Arc.Start, 0);
        for (int frame = 0; frame < features.RowCount;)
        {
            for (int inBlock = 0, count = scores.LoadBlock(features, frame); inBlock < count; inBlock++, frame++)
            {
                last = graph.LastReachableState(last);
                ApplyTransitions<TJoin>(graph, current, first, last, frame);
                current[0] = LogDomain.Zero;
                float best = AddEmissions(graph, current[1..], first, last, scores.Read(inBlock));
                if (best == LogDomain.Zero || cells.Count > MaxCells)
                {
                    return false;
                }

                TotalLogScore += best;
                PruneAndStore(current[1..], ref first, ref last, best, beam);
            }
        }

        float end = LogDomain.Zero;
        foreach (Arc arc in graph.FinalArcs)
        {
            end = TJoin.Plus(end, current[arc.From + 1] + arc.Weight);
        }

        TotalLogScore += end;
        return end > LogDomain.Zero && features.RowCount > 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float AddEmissions(StateGraph graph, Span<float> current, int first, int last, ScoreColumn emissions)
    {
        ReadOnlySpan<GraphState> states = graph.States;
        float best = LogDomain.Zero;
        for (int state = first; state <= last; state++)
        {
            // A state that was not requested has a stale but finite score, and stays at zero.
            best = float.MaxNative(best, current[state] += emissions[states[state].TiedState]);
        }

        return best;
    }

    // Arcs run forwards, so going backwards lets the column be updated in place.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ApplyTransitions<TJoin>(StateGraph graph, Span<float> current, int first, int last, int frame)
        where TJoin : struct, ISemiring
    {
        ReadOnlySpan<GraphState> states = graph.States;
        ReadOnlySpan<Arc> arcs = graph.Arcs;
        int[]? ends = graph.FixedEndFrames;
        for (int index = last; index >= first; index--)
        {
            ref readonly GraphState state = ref states[index];
            float score = current[index + 1] + state.LogLoop;
            foreach (Arc arc in arcs.Slice(state.FirstArc, state.ArcCount))
            {
                score = TJoin.Plus(score, current[arc.From + 1] + arc.Weight);
            }

            if (ends is not null && (frame >= ends[state.Word] || (state.Word > 0 && frame < ends[state.Word - 1])))
            {
                score = LogDomain.Zero;
            }

            current[index + 1] = score;
            if (score > LogDomain.Zero)
            {
                scores.Request(state.TiedState);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PruneAndStore(Span<float> current, ref int first, ref int last, float best, float beam)
    {
        // The last vector may reach past the window, where all is zero and stays so.
        for (int at = first; at <= last; at += Vector<float>.Count)
        {
            Vector<float> relative = new Vector<float>(current[at..]) - new Vector<float>(best);
            Vector<int> isKept = Vector.GreaterThanOrEqual(relative, new Vector<float>(-beam));
            Vector.ConditionalSelect(isKept, relative, new Vector<float>(LogDomain.Zero)).CopyTo(current[at..]);
        }

        while (current[first] == LogDomain.Zero)
        {
            first++;
        }

        while (current[last] == LogDomain.Zero)
        {
            last--;
        }

        windows.Add(new Window(first, last, cells.Count));
        current[first..(last + 1)].CopyTo(cells.Extend(last + 1 - first));
    }

    private readonly record struct Window(int First, int Last, int Offset);
}
