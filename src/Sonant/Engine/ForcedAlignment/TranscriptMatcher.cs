namespace Sonant.ForcedAlignment;

/// <summary>Words that follow each other in both what was heard and the text, by the places of the first.</summary>
internal readonly record struct MatchedRun(int HypothesisStart, int TranscriptStart, int Length);

/// <summary>Matches what was recognised in a recording with its transcript.</summary>
internal static class TranscriptMatcher
{
    // Of a phrase that the text has more often, only the places nearest to where it is expected are tried.
    private const int MaxOccurrences = 64;

    /// <summary>
    /// The longest chain of words that match in order, each with both its neighbours (by Hunt and Szymanski's method, 1977).
    /// A negative number matches nothing.
    /// </summary>
    public static List<MatchedRun> Match(IReadOnlyList<int> hypothesis, IReadOnlyList<int> transcript)
    {
        static IEnumerable<((int, int, int) Phrase, int Place)> Phrases(IReadOnlyList<int> words) =>
            from i in Enumerable.Range(1, Math.Max(0, words.Count - 2))
            where words[i - 1] >= 0 && words[i] >= 0 && words[i + 1] >= 0
            select ((words[i - 1], words[i], words[i + 1]), i);
        Dictionary<(int, int, int), int[]> placesOf =
            Phrases(transcript).GroupBy(each => each.Phrase, each => each.Place).ToDictionary(all => all.Key, all => all.ToArray());

        // For each length, the chain that ends earliest in the text.
        (List<int> ends, List<ChainLink> chains) = ([], []);
        foreach (((int, int, int) phrase, int place) in Phrases(hypothesis))
        {
            int[] places = placesOf.GetValueOrDefault(phrase, []);
            int expected = InsertionIndex(Array.BinarySearch(places, (int)((long)place * transcript.Count / hypothesis.Count)));
            int first = Math.Clamp(expected - (MaxOccurrences / 2), 0, Math.Max(0, places.Length - MaxOccurrences));
            for (int i = Math.Min(places.Length, first + MaxOccurrences) - 1; i >= first; i--)
            {
                if (ends.BinarySearch(places[i]) is < 0 and var missing && ~missing is var length)
                {
                    var link = new ChainLink(place, places[i], length > 0 ? chains[length - 1] : null);
                    if (length == ends.Count)
                    {
                        ends.Add(0);
                        chains.Add(link);
                    }

                    (ends[length], chains[length]) = (places[i], link);
                }
            }
        }

        return RunsOf(chains.LastOrDefault());
    }

    private static int InsertionIndex(int found) => found < 0 ? ~found : found;

    private static List<MatchedRun> RunsOf(ChainLink? last)
    {
        List<MatchedRun> runs = [];
        for (ChainLink? link = last; link is not null; link = link.Previous)
        {
            if (runs is [.., var run] && (run.HypothesisStart - 1, run.TranscriptStart - 1) == (link.HypothesisIndex, link.TranscriptIndex))
            {
                runs[^1] = new MatchedRun(link.HypothesisIndex, link.TranscriptIndex, run.Length + 1);
            }
            else
            {
                runs.Add(new MatchedRun(link.HypothesisIndex, link.TranscriptIndex, 1));
            }
        }

        runs.Reverse();
        return runs;
    }

    private sealed class ChainLink(int hypothesisIndex, int transcriptIndex, ChainLink? previous)
    {
        public int HypothesisIndex => hypothesisIndex;

        public int TranscriptIndex => transcriptIndex;

        public ChainLink? Previous => previous;
    }
}
