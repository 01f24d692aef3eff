using Sonant.Execution;

namespace Sonant.Retrieval;

/// <summary>Searches many utterances for one spoken query, in parallel, and ranks the matches.</summary>
internal static class MatchRanking
{
    // Utterances are searched in chunks of this length, so that a chunk's distances stay in the processor's cache, and so that
    // threads can share a long recording.
    private const int ChunkFrames = 2000;

    // A match is dropped if more than this fraction of its frames lie in better matches.
    private const double MaxOverlap = 0.25;

    /// <summary>Returns the best matches, the lowest cost first, without those that overlap better ones too much.</summary>
    /// <param name="utterances">The speech to search.</param>
    /// <param name="createMatcher">Creates the query's matcher, once for each thread.</param>
    /// <param name="maxMatches">The limit on the number of matches.</param>
    /// <param name="workers">The threads.</param>
    public static List<QueryMatch> FindBestMatches(
        IReadOnlyList<SparseFrames> utterances, Func<QueryMatcher> createMatcher, int maxMatches, Workers workers)
    {
        List<(int Utterance, int Start, int End)> chunks = [];
        foreach ((int utterance, SparseFrames frames) in utterances.Index())
        {
            for (int start = 0; start < frames.FrameCount; start += ChunkFrames)
            {
                chunks.Add((utterance, start, Math.Min(frames.FrameCount, start + ChunkFrames)));
            }
        }

        var matchesByChunk = new List<QueryMatch>[chunks.Count];
        workers.ForEach(chunks.Count, createMatcher, (chunk, matcher) =>
        {
            (int utterance, int start, int end) = chunks[chunk];
            matchesByChunk[chunk] = matcher.FindMatches(utterance, utterances[utterance], start, end);
        });

        IEnumerable<QueryMatch> ranked = matchesByChunk.SelectMany(matches => matches).OrderBy(match => match.Cost);
        return SuppressOverlaps(ranked, utterances, maxMatches);
    }

    private static List<QueryMatch> SuppressOverlaps(
        IEnumerable<QueryMatch> ranked, IReadOnlyList<SparseFrames> utterances, int maxMatches)
    {
        List<QueryMatch> kept = [];

        // For each utterance that has had a match, the frames that lie in a kept one.
        var coveredFrames = new bool[]?[utterances.Count];
        foreach (QueryMatch match in ranked)
        {
            if (kept.Count >= maxMatches)
            {
                break;
            }

            int utterance = match.UtteranceIndex;
            coveredFrames[utterance] ??= new bool[utterances[utterance].FrameCount];
            Span<bool> isCovered = coveredFrames[utterance].AsSpan(match.Start..match.End);
            if (isCovered.Count(true) <= MaxOverlap * isCovered.Length)
            {
                isCovered.Fill(true);
                kept.Add(match);
            }
        }

        return kept;
    }
}
