using System.Numerics;
using System.Runtime.CompilerServices;
using Sonant.Acoustics;
using Sonant.Numerics;

namespace Sonant.Decoding;

/// <summary>How the forward pass joins paths: by their best for Viterbi, or by their sum for forward-backward.</summary>
internal interface IPathJoin
{
    static abstract float Join(float left, float right);
}

internal readonly struct BestOfPaths : IPathJoin
{
    public static float Join(float left, float right) => float.MaxNative(left, right);
}

internal readonly struct SumOfPaths : IPathJoin
{
    public static float Join(float left, float right) => LogDomain.Add(left, right);
}

/// <summary>
/// The pruned forward scores of a <see cref="StateGraph"/>. States are in topological order, so those within the beam lie in
/// a short window, and only that window is kept for each frame. Not thread-safe.
/// </summary>
/// <param name="scores">The model's.</param>
/// <param name="store">Room for the scores, which trellises that are used in turn may share.</param>
internal sealed class Trellis(FrameScores scores, Growable<float>? store = null)
{
    /// <summary>The most scores kept for one utterance: 400 MB.</summary>
    private const int MostCells = 100_000_000;

    private readonly Growable<float> cells = store ?? new(), column = new();
    private readonly Growable<Window> windows = new();

    public Trellis(IStateScorer scorer, Growable<float>? store = null)
        : this(new FrameScores(scorer), store)
    {
    }

    public FrameScores Scores => scores;

    /// <summary>The log score of all that the last successful pass joined.</summary>
    public double Total { get; private set; }

    public int Frames => windows.Count;

    /// <summary>
    /// The forward score, relative to the best at its frame. Frame -1 holds only <see cref="Arc.Start"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Forward(int frame, int state)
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
    public bool Run<TJoin>(StateGraph graph, MatrixView features, float beam)
        where TJoin : struct, IPathJoin
    {
        foreach (float width in (ReadOnlySpan<float>)[beam, 3 * beam, 10 * beam, 50 * beam, float.MaxValue])
        {
            if (RunOnce<TJoin>(graph, features, width))
            {
                return true;
            }

            if (cells.Count > MostCells)
            {
                break;
            }
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal bool RunOnce<TJoin>(StateGraph graph, MatrixView features, float beam)
        where TJoin : struct, IPathJoin
    {
        cells.Clear();
        windows.Clear();
        column.Clear();

        // Entry s + 1 is state s, so that entry 0 is the start.
        Span<float> current = column.Extend(graph.States.Length + 1 + Vector<float>.Count);
        current.Fill(LogDomain.Zero);
        current[0] = 0;
        (int first, int last, Total) = (0, Arc.Start, 0);
        for (int frame = 0; frame < features.Rows;)
        {
            for (int inBlock = 0, count = scores.Load(features, frame); inBlock < count; inBlock++, frame++)
            {
                last = graph.Reach(last);
                Advance<TJoin>(graph, current, first, last, frame);
                current[0] = LogDomain.Zero;
                float best = Emit(graph, current[1..], first, last, scores.Read(inBlock));
                if (best == LogDomain.Zero || cells.Count > MostCells)
                {
                    return false;
                }

                Total += best;
                Keep(current[1..], ref first, ref last, best, beam);
            }
        }

        float end = LogDomain.Zero;
        foreach (Arc arc in graph.Finals)
        {
            end = TJoin.Join(end, current[arc.From + 1] + arc.Weight);
        }

        Total += end;
        return end > LogDomain.Zero && features.Rows > 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float Emit(StateGraph graph, Span<float> current, int first, int last, ScoreColumn emissions)
    {
        ReadOnlySpan<GraphState> states = graph.States;
        float best = LogDomain.Zero;
        for (int state = first; state <= last; state++)
        {
            // A state that was not requested has a stale but finite score, and stays at zero.
            best = float.MaxNative(best, current[state] += emissions[states[state].Tied]);
        }

        return best;
    }

    // Arcs run forwards, so going backwards lets the column be updated in place.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Advance<TJoin>(StateGraph graph, Span<float> current, int first, int last, int frame)
        where TJoin : struct, IPathJoin
    {
        ReadOnlySpan<GraphState> states = graph.States;
        ReadOnlySpan<Arc> arcs = graph.Arcs;
        int[]? ends = graph.FixedEnds;
        for (int index = last; index >= first; index--)
        {
            ref readonly GraphState state = ref states[index];
            float score = current[index + 1] + state.Loop;
            foreach (Arc arc in arcs.Slice(state.FirstArc, state.ArcCount))
            {
                score = TJoin.Join(score, current[arc.From + 1] + arc.Weight);
            }

            if (ends is not null && (frame >= ends[state.Word] || (state.Word > 0 && frame < ends[state.Word - 1])))
            {
                score = LogDomain.Zero;
            }

            current[index + 1] = score;
            if (score > LogDomain.Zero)
            {
                scores.Request(state.Tied);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Keep(Span<float> current, ref int first, ref int last, float best, float beam)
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
