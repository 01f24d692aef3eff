using Sonant.Execution;

namespace Sonant.Retrieval;

/// <summary>Searches many utterances for one query, and ranks what is found.</summary>
internal static class Ranking
{
    // Short enough for a piece's distances to stay in the cache, and for a long recording to be shared among threads.
    private const int PieceFrames = 2000;

    /// <summary>The best matches first. None overlaps a better one by more than a quarter of its own length.</summary>
    public static List<Match> Best(IReadOnlyList<FrameCodes> speech, Func<Matcher> createMatcher, int most, Workers workers)
    {
        (int Utterance, int From)[] pieces =
        [
            .. from utterance in speech.Index()
               from piece in Enumerable.Range(0, (utterance.Item.Frames + PieceFrames - 1) / PieceFrames)
               select (utterance.Index, piece * PieceFrames),
        ];
        var found = new List<Match>[pieces.Length];
        workers.ForEach(pieces.Length, createMatcher, (index, matcher) =>
        {
            (int utterance, int from) = pieces[index];
            found[index] =
                matcher.Find(utterance, speech[utterance], from, Math.Min(speech[utterance].Frames, from + PieceFrames));
        });

        List<Match> kept = [];
        var taken = new bool[]?[speech.Count];
        foreach (Match match in found.SelectMany(each => each).OrderBy(match => match.Cost).TakeWhile(_ => kept.Count < most))
        {
            Span<bool> frames =
                (taken[match.Utterance] ??= new bool[speech[match.Utterance].Frames]).AsSpan(match.Start..match.End);
            if (4 * frames.Count(true) <= frames.Length)
            {
                frames.Fill(true);
                kept.Add(match);
            }
        }

        return kept;
    }
}
