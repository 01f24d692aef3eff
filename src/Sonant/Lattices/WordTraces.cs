namespace Sonant.Lattices;

/// <summary>A run of frames in which a word is among the likeliest.</summary>
/// <param name="Kind">Which word or pronunciation it is.</param>
/// <param name="IsPause">True for silence.</param>
/// <param name="Start">Its first frame.</param>
/// <param name="End">The frame after its last.</param>
/// <param name="Midpoint">The mean of its frames, weighted by their posteriors.</param>
internal sealed record WordTrace(int Kind, bool IsPause, int Start, int End, double Midpoint);

/// <summary>The traces of a MAP lattice and the links between them (Padmanabhan, Saon and Zweig 2000, section 3).</summary>
internal sealed class WordTraces
{
    private const int WordsPerFrame = 20;
    private const int ShortestTrace = 3;
    private const double LeastPeak = 0.0001, LeastPeakIfShort = 0.1;

    private readonly int frames;
    private readonly int longest;

    /// <param name="graph">Whose link posteriors, summed by word, give each frame's word posteriors.</param>
    /// <param name="kindOf">Which word or pronunciation a link is.</param>
    /// <param name="framesPerSecond">Turns the graph's times into frames.</param>
    public WordTraces(LinkGraph graph, Func<LatticeLink, int> kindOf, int framesPerSecond)
    {
        int FrameOf(int node) => (int)Math.Round(graph.Times[node] * framesPerSecond);
        frames = FrameOf(graph.End);
        Dictionary<Word, double>[] words = [.. Enumerable.Range(0, frames).Select(_ => new Dictionary<Word, double>())];
        foreach ((LatticeLink link, double posterior) in graph.Links.Zip(graph.Posteriors()))
        {
            for (int frame = FrameOf(link.From); frame < FrameOf(link.To); frame++)
            {
                var word = new Word(kindOf(link), link.Word is null);
                words[frame][word] = words[frame].GetValueOrDefault(word) + posterior;
            }
        }

        Traces = [.. Runs(words).Where(run => run.IsWorthKeeping).Select(run => run.ToTrace()).OrderBy(trace => trace.Midpoint)];
        longest = Traces.Select(trace => trace.End - trace.Start).DefaultIfEmpty().Max();
    }

    /// <summary>In order of midpoint.</summary>
    public IReadOnlyList<WordTrace> Traces { get; }

    /// <summary>
    /// The word traces that may follow one, or the start if <paramref name="index"/> is -1, and whether the utterance may end.
    /// A trace follows another that it overlaps or touches if its midpoint is later. Pauses are passed through.
    /// </summary>
    public (SortedSet<int> Words, bool CanEnd) After(int index)
    {
        (SortedSet<int> words, bool canEnd) = ([], false);
        HashSet<int> pauses = [];
        for (Stack<int> waiting = new([index]); waiting.TryPop(out int from);)
        {
            int end = from < 0 ? 0 : Traces[from].End;
            canEnd |= end == frames;
            for (int to = from + 1; to < Traces.Count && Traces[to].Midpoint <= end + longest; to++)
            {
                if (Traces[to].Start <= end && !Traces[to].IsPause)
                {
                    words.Add(to);
                }
                else if (Traces[to].Start <= end && pauses.Add(to))
                {
                    waiting.Push(to);
                }
            }
        }

        return (words, canEnd);
    }

    private static List<Run> Runs(Dictionary<Word, double>[] posteriors)
    {
        List<Run> runs = [];
        Dictionary<Word, Run> latest = [];
        for (int frame = 0; frame < posteriors.Length; frame++)
        {
            foreach ((Word word, double posterior) in posteriors[frame].OrderByDescending(each => each.Value).Take(WordsPerFrame))
            {
                if (!latest.TryGetValue(word, out Run? run) || run.End < frame)
                {
                    runs.Add(latest[word] = run = new Run(word, frame, []));
                }

                run.Posteriors.Add(posterior);
            }
        }

        return runs;
    }

    private readonly record struct Word(int Kind, bool IsPause);

    private sealed record Run(Word Word, int Start, List<double> Posteriors)
    {
        public int End => Start + Posteriors.Count;

        public bool IsWorthKeeping => Posteriors.Max() >= (Posteriors.Count >= ShortestTrace ? LeastPeak : LeastPeakIfShort);

        public WordTrace ToTrace() =>
            new(Word.Kind, Word.IsPause, Start, End, Start + (Posteriors.Select((each, i) => each * i).Sum() / Posteriors.Sum()));
    }
}
