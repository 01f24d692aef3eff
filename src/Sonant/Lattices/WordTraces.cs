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
    private const double LeastPeak = 0.0001;

    private readonly int frames;
    private readonly int longest;

    /// <param name="graph">Whose link posteriors, summed by word, give each frame's word posteriors.</param>
    /// <param name="kindOf">Which word or pronunciation a link is.</param>
    /// <param name="framesPerSecond">Turns the graph's times into frames.</param>
    public WordTraces(LinkGraph graph, Func<LatticeLink, int> kindOf, int framesPerSecond)
    {
        int FrameOf(int node) => (int)Math.Round(graph.Times[node] * framesPerSecond);
        frames = FrameOf(graph.End);
        Dictionary<(int Kind, bool IsPause), double>[] words =
            [.. Enumerable.Range(0, frames).Select(_ => new Dictionary<(int, bool), double>())];
        foreach ((LatticeLink link, double posterior) in graph.Links.Zip(graph.Posteriors()))
        {
            for (int frame = FrameOf(link.From); frame < FrameOf(link.To); frame++)
            {
                (int, bool) word = (kindOf(link), link.Word is null);
                words[frame][word] = words[frame].GetValueOrDefault(word) + posterior;
            }
        }

        Traces =
        [
            .. words.SelectMany(
                (all, frame) => all.OrderByDescending(word => word.Value).Take(WordsPerFrame).Select(word => (word, frame)))
                .GroupBy(each => each.word.Key, each => (Frame: each.frame, Posterior: each.word.Value))
                .SelectMany(word => word.Index().GroupBy(each => each.Item.Frame - each.Index, each => each.Item)
                    .Where(run => run.Max(each => each.Posterior) is var peak
                        && (peak > 0.1 || (peak >= LeastPeak && run.Count() >= ShortestTrace)))
                    .Select(run => new WordTrace(
                        word.Key.Kind,
                        word.Key.IsPause,
                        run.First().Frame,
                        run.Last().Frame + 1,
                        run.Sum(each => each.Frame * each.Posterior) / run.Sum(each => each.Posterior))))
                .OrderBy(trace => trace.Midpoint),
        ];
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
}
