using Trigram = (int Previous, int Word, int Next);

namespace Sonant.ForcedAlignment;

/// <summary>Consecutive words that are the same in a recognition hypothesis and in the transcript.</summary>
/// <param name="HypothesisStart">The index of the first word in the hypothesis.</param>
/// <param name="TranscriptStart">The index of the first word in the transcript.</param>
/// <param name="Length">The number of words.</param>
internal readonly record struct MatchedRun(int HypothesisStart, int TranscriptStart, int Length)
{
    public int HypothesisEnd => HypothesisStart + Length;

    public int TranscriptEnd => TranscriptStart + Length;
}

/// <summary>
/// Matches the words recognised in a long recording with its transcript, as a longest common subsequence by the method of Hunt
/// and Szymanski (1977). Two words match only if their left and right neighbours match too.
/// </summary>
internal static class TranscriptMatcher
{
    // If the transcript has a trigram more often than this, only the occurrences nearest to its expected position are tried.
    private const int MaxOccurrences = 64;

    /// <summary>Returns the matched runs in order. Words are given as ids, and a negative id matches nothing.</summary>
    /// <param name="hypothesis">The recognised words.</param>
    /// <param name="transcript">The written words.</param>
    /// <param name="mayMatch">Tests a pair of a hypothesis index and a transcript index. Null allows every pair.</param>
    public static List<MatchedRun> Match(
        IReadOnlyList<int> hypothesis, IReadOnlyList<int> transcript, Func<int, int, bool>? mayMatch = null)
    {
        Dictionary<Trigram, int[]> occurrencesOf = TrigramsOf(transcript)
            .GroupBy(occurrence => occurrence.Trigram, occurrence => occurrence.Index)
            .ToDictionary(group => group.Key, group => group.ToArray());

        // chains[n] is the last link of the chain of n + 1 matches that ends earliest in the transcript, at chainEnds[n].
        List<ChainLink> chains = [];
        List<int> chainEnds = [];
        foreach ((Trigram trigram, int hypothesisIndex) in TrigramsOf(hypothesis))
        {
            int expectedIndex = (int)((long)hypothesisIndex * transcript.Count / hypothesis.Count);
            ReadOnlySpan<int> candidates = NearestOccurrences(occurrencesOf.GetValueOrDefault(trigram, []), expectedIndex);

            // The candidates are taken from last to first, so that one hypothesis word cannot enter a chain twice.
            for (int i = candidates.Length - 1; i >= 0; i--)
            {
                if (mayMatch is null || mayMatch(hypothesisIndex, candidates[i]))
                {
                    ExtendChain(chains, chainEnds, hypothesisIndex, candidates[i]);
                }
            }
        }

        return RunsOf(chains.LastOrDefault());
    }

    // Lists the trigrams that have no negative id, each with the index of its middle word.
    private static IEnumerable<(Trigram Trigram, int Index)> TrigramsOf(IReadOnlyList<int> words)
    {
        for (int i = 1; i < words.Count - 1; i++)
        {
            if (words[i - 1] >= 0 && words[i] >= 0 && words[i + 1] >= 0)
            {
                yield return ((words[i - 1], words[i], words[i + 1]), i);
            }
        }
    }

    private static ReadOnlySpan<int> NearestOccurrences(int[] occurrences, int expectedIndex)
    {
        if (occurrences.Length <= MaxOccurrences)
        {
            return occurrences;
        }

        int found = Array.BinarySearch(occurrences, expectedIndex);
        int nearest = found < 0 ? ~found : found;
        int first = Math.Clamp(nearest - (MaxOccurrences / 2), 0, occurrences.Length - MaxOccurrences);
        return occurrences.AsSpan(first, MaxOccurrences);
    }

    // Appends a match to the longest chain that ends before it in the transcript, unless a chain ends at that very word.
    private static void ExtendChain(List<ChainLink> chains, List<int> chainEnds, int hypothesisIndex, int transcriptIndex)
    {
        int found = chainEnds.BinarySearch(transcriptIndex);
        if (found >= 0)
        {
            return;
        }

        int previousLength = ~found;
        var link = new ChainLink(hypothesisIndex, transcriptIndex, previousLength > 0 ? chains[previousLength - 1] : null);
        if (previousLength == chains.Count)
        {
            chains.Add(link);
            chainEnds.Add(transcriptIndex);
        }
        else
        {
            chains[previousLength] = link;
            chainEnds[previousLength] = transcriptIndex;
        }
    }

    // Follows a chain back from its last link, and joins the matches that are consecutive in both sequences.
    private static List<MatchedRun> RunsOf(ChainLink? lastLink)
    {
        List<MatchedRun> runs = [];
        for (ChainLink? link = lastLink; link is not null; link = link.Previous)
        {
            bool extendsRun = runs.Count > 0
                && runs[^1].HypothesisStart == link.HypothesisIndex + 1
                && runs[^1].TranscriptStart == link.TranscriptIndex + 1;
            if (extendsRun)
            {
                runs[^1] = new MatchedRun(link.HypothesisIndex, link.TranscriptIndex, runs[^1].Length + 1);
            }
            else
            {
                runs.Add(new MatchedRun(link.HypothesisIndex, link.TranscriptIndex, 1));
            }
        }

        runs.Reverse();
        return runs;
    }

    /// <summary>One matched word, and the match before it in its chain.</summary>
    private sealed class ChainLink(int hypothesisIndex, int transcriptIndex, ChainLink? previous)
    {
        public int HypothesisIndex => hypothesisIndex;

        public int TranscriptIndex => transcriptIndex;

        public ChainLink? Previous => previous;
    }
}
