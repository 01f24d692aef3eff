namespace Sonant.Lattices;

/// <summary>A run of frames in which a word is among the likeliest.</summary>
/// <param name="WordId">Which word or pronunciation it is.</param>
/// <param name="IsPause">True for silence.</param>
/// <param name="StartFrame">Its first frame.</param>
/// <param name="EndFrame">The frame after its last.</param>
/// <param name="Midpoint">The mean of its frames, weighted by their posteriors.</param>
internal sealed record WordTrace(int WordId, bool IsPause, int StartFrame, int EndFrame, double Midpoint);

/// <summary>The traces of a MAP lattice and the links between them (Padmanabhan, Saon and Zweig 2000, section 3).</summary>
internal sealed class WordTraceGraph
{
    private const int MaxWordsPerFrame = 20;
    private const int MinLongTraceFrames = 3;
    private const double MinPeakPosterior = 0.0001, MinShortPeakPosterior = 0.1;

    private readonly int frameCount;
    private readonly int maxTraceFrames;

    /// <param name="graph">Whose link posteriors, summed by word, give each frame's word posteriors.</param>
    /// <param name="wordIdOf">Which word or pronunciation a link is.</param>
    /// <param name="framesPerSecond">Turns the graph's times into frames.</param>
    public WordTraceGraph(LatticeGraph graph, Func<LatticeLink, int> wordIdOf, int framesPerSecond)
    {
        int FrameOf(int node) => (int)Math.Round(graph.Times[node] * framesPerSecond);
        frameCount = FrameOf(graph.EndNode);
        Dictionary<TraceLabel, double>[] words = [.. Enumerable.Range(0, frameCount).Select(_ => new Dictionary<TraceLabel, double>())];
        foreach ((LatticeLink link, double posterior) in graph.Links.Zip(graph.LinkPosteriors()))
        {
            for (int frame = FrameOf(link.From); frame < FrameOf(link.To); frame++)
            {
                var word = new TraceLabel(wordIdOf(link), link.Word is null);
                words[frame][word] = words[frame].GetValueOrDefault(word) + posterior;
            }
        }

        Traces = [.. FindRuns(words).Where(run => run.PassesPeakThreshold).Select(run => run.ToTrace()).OrderBy(trace => trace.Midpoint)];
        maxTraceFrames = Traces.Select(trace => trace.EndFrame - trace.StartFrame).DefaultIfEmpty().Max();
    }

    /// <summary>In order of midpoint.</summary>
    public IReadOnlyList<WordTrace> Traces { get; }

    /// <summary>
    /// The word traces that may follow one, or the start if <paramref name="index"/> is -1, and whether the utterance may end.
    /// A trace follows another that it overlaps or touches if its midpoint is later. Pauses are passed through.
    /// </summary>
    public (SortedSet<int> Words, bool CanEnd) SuccessorsOf(int index)
    {
        (SortedSet<int> words, bool canEnd) = ([], false);
        HashSet<int> pauses = [];
        for (Stack<int> waiting = new([index]); waiting.TryPop(out int from);)
        {
            int end = from < 0 ? 0 : Traces[from].EndFrame;
            canEnd |= end == frameCount;
            for (int to = from + 1; to < Traces.Count && Traces[to].Midpoint <= end + maxTraceFrames; to++)
            {
                if (Traces[to].StartFrame <= end && !Traces[to].IsPause)
                {
                    words.Add(to);
                }
                else if (Traces[to].StartFrame <= end && pauses.Add(to))
                {
                    waiting.Push(to);
                }
            }
        }

        return (words, canEnd);
    }

    private static List<PosteriorRun> FindRuns(Dictionary<TraceLabel, double>[] posteriors)
    {
        List<PosteriorRun> runs = [];
        Dictionary<TraceLabel, PosteriorRun> latest = [];
        for (int frame = 0; frame < posteriors.Length; frame++)
        {
            foreach ((TraceLabel word, double posterior) in posteriors[frame].OrderByDescending(each => each.Value).Take(MaxWordsPerFrame))
            {
                if (!latest.TryGetValue(word, out PosteriorRun? run) || run.End < frame)
                {
                    runs.Add(latest[word] = run = new PosteriorRun(word, frame, []));
                }

                run.Posteriors.Add(posterior);
            }
        }

        return runs;
    }

    private readonly record struct TraceLabel(int WordId, bool IsPause);

    private sealed record PosteriorRun(TraceLabel Label, int Start, List<double> Posteriors)
    {
        public int End => Start + Posteriors.Count;

        public bool PassesPeakThreshold => Posteriors.Max() >= (Posteriors.Count >= MinLongTraceFrames ? MinPeakPosterior : MinShortPeakPosterior);

        public WordTrace ToTrace() =>
            new(Label.WordId, Label.IsPause, Start, End, Start + (Posteriors.Select((each, i) => each * i).Sum() / Posteriors.Sum()));
    }
}
