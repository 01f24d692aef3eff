using Sonant.Execution;

namespace Sonant.Retrieval;

/// <summary>Searches many utterances for one query, and ranks what is found.</summary>
internal static class MatchRanking
{
    // Short enough for a piece's distances to stay in the cache, and for a long recording to be shared among threads.
    private const int ChunkFrames = 2000;

    /// <summary>The best matches first. None overlaps a better one by more than a quarter of its own length.</summary>
    public static List<QueryMatch> FindBestMatches(IReadOnlyList<SparseFrames> utterances, Func<QueryMatcher> createMatcher, int maxMatches, Workers workers)
    {
        (int Utterance, int From)[] pieces =
        [
            .. from utterance in utterances.Index()
               from piece in Enumerable.Range(0, (utterance.Item.FrameCount + ChunkFrames - 1) / ChunkFrames)
               select (utterance.Index, piece * ChunkFrames),
        ];
        var found = new List<QueryMatch>[pieces.Length];
        workers.ForEach(pieces.Length, createMatcher, (index, matcher) =>
        {
            (int utterance, int from) = pieces[index];
            found[index] =
                matcher.FindMatches(utterance, utterances[utterance], from, Math.Min(utterances[utterance].FrameCount, from + ChunkFrames));
        });

        List<QueryMatch> kept = [];
        var taken = new bool[]?[utterances.Count];
        foreach (QueryMatch match in found.SelectMany(each => each).OrderBy(match => match.Cost).TakeWhile(_ => kept.Count < maxMatches))
        {
            Span<bool> frames =
                (taken[match.UtteranceIndex] ??= new bool[utterances[match.UtteranceIndex].FrameCount]).AsSpan(match.Start..match.End);
            if (4 * frames.Count(true) <= frames.Length)
            {
                frames.Fill(true);
                kept.Add(match);
            }
        }

        return kept;
    }
}
