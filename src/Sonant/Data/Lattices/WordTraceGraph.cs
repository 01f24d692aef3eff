namespace Sonant.Lattices;

/// <summary>
/// The word traces of a MAP lattice and the links between them (Padmanabhan, Saon and Zweig 2000, section 3). The likeliest words
/// of each frame are found from a first lattice, a word's consecutive frames are joined into a <see cref="WordTrace"/>, and
/// traces that meet in time are linked.
/// </summary>
internal sealed class WordTraceGraph
{
    private const int MaxWordsPerFrame = 20;

    // A trace is kept if its highest posterior reaches a threshold, which is stricter for a trace of one or two frames.
    private const int MinLongTraceFrames = 3;
    private const double MinPeakPosterior = 0.0001;
    private const double MinShortPeakPosterior = 0.1;

    private readonly int frameCount;
    private readonly int maxTraceFrames;

    /// <param name="graph">The lattice whose link posteriors, summed by word, give each frame's word posteriors.</param>
    /// <param name="wordIdOf">Gives the id of a link's word or pronunciation.</param>
    /// <param name="framesPerSecond">The frame rate, which turns the lattice's times into frames.</param>
    public WordTraceGraph(LatticeGraph graph, Func<LatticeLink, int> wordIdOf, int framesPerSecond)
    {
        Dictionary<TraceLabel, double>[] framePosteriors = ComputeFramePosteriors(graph, wordIdOf, framesPerSecond);
        frameCount = framePosteriors.Length;
        IEnumerable<PosteriorRun> keptRuns = FindRuns(framePosteriors).Where(run => run.PassesPeakThreshold);
        Traces = [.. keptRuns.Select(run => run.ToTrace()).OrderBy(trace => trace.Midpoint)];
        maxTraceFrames = Traces.Select(trace => trace.EndFrame - trace.StartFrame).DefaultIfEmpty().Max();
    }

    /// <summary>The traces, sorted by midpoint.</summary>
    public IReadOnlyList<WordTrace> Traces { get; }

    /// <summary>
    /// Returns the indices of the word traces that may follow a trace, and whether the utterance may end after it. A trace
    /// follows another that it overlaps or touches if its midpoint is later. A pause is replaced by its own successors.
    /// </summary>
    /// <param name="index">An index into <see cref="Traces"/>, or -1 for the start of the utterance.</param>
    public (SortedSet<int> Words, bool CanEnd) SuccessorsOf(int index)
    {
        SortedSet<int> words = [];
        bool canEnd = false;
        HashSet<int> visitedPauses = [];
        Stack<int> pending = new([index]);
        while (pending.TryPop(out int current))
        {
            int endFrame = current < 0 ? 0 : Traces[current].EndFrame;
            canEnd |= endFrame == frameCount;

            // A trace whose midpoint is more than maxTraceFrames after endFrame cannot start by endFrame.
            for (int next = current + 1; next < Traces.Count && Traces[next].Midpoint <= endFrame + maxTraceFrames; next++)
            {
                if (Traces[next].StartFrame > endFrame)
                {
                    continue;
                }

                if (!Traces[next].IsPause)
                {
                    words.Add(next);
                }
                else if (visitedPauses.Add(next))
                {
                    pending.Push(next);
                }
            }
        }

        return (words, canEnd);
    }

    private static Dictionary<TraceLabel, double>[] ComputeFramePosteriors(
        LatticeGraph graph, Func<LatticeLink, int> wordIdOf, int framesPerSecond)
    {
        int FrameOf(int node) => (int)Math.Round(graph.Times[node] * framesPerSecond);

        var framePosteriors = new Dictionary<TraceLabel, double>[FrameOf(graph.EndNode)];
        for (int frame = 0; frame < framePosteriors.Length; frame++)
        {
            framePosteriors[frame] = [];
        }

        foreach ((LatticeLink link, double posterior) in graph.Links.Zip(graph.LinkPosteriors()))
        {
            for (int frame = FrameOf(link.From); frame < FrameOf(link.To); frame++)
            {
                var label = new TraceLabel(wordIdOf(link), IsPause: link.Word is null);
                framePosteriors[frame][label] = framePosteriors[frame].GetValueOrDefault(label) + posterior;
            }
        }

        return framePosteriors;
    }

    private static List<PosteriorRun> FindRuns(Dictionary<TraceLabel, double>[] framePosteriors)
    {
        List<PosteriorRun> runs = [];
        Dictionary<TraceLabel, PosteriorRun> latestRuns = [];
        for (int frame = 0; frame < framePosteriors.Length; frame++)
        {
            var likeliestWords = framePosteriors[frame].OrderByDescending(entry => entry.Value).Take(MaxWordsPerFrame);
            foreach ((TraceLabel label, double posterior) in likeliestWords)
            {
                if (!latestRuns.TryGetValue(label, out PosteriorRun? run) || run.EndFrame < frame)
                {
                    run = new PosteriorRun(label, frame, []);
                    latestRuns[label] = run;
                    runs.Add(run);
                }

                run.Posteriors.Add(posterior);
            }
        }

        return runs;
    }

    private readonly record struct TraceLabel(int WordId, bool IsPause);

    /// <summary>A trace that is still being built, with its word's posterior in each of its frames.</summary>
    private sealed record PosteriorRun(TraceLabel Label, int StartFrame, List<double> Posteriors)
    {
        public int EndFrame => StartFrame + Posteriors.Count;

        public bool PassesPeakThreshold =>
            Posteriors.Max() >= (Posteriors.Count >= MinLongTraceFrames ? MinPeakPosterior : MinShortPeakPosterior);

        public WordTrace ToTrace()
        {
            double meanOffset = Posteriors.Select((posterior, offset) => posterior * offset).Sum() / Posteriors.Sum();
            return new WordTrace(Label.WordId, Label.IsPause, StartFrame, EndFrame, StartFrame + meanOffset);
        }
    }
}
