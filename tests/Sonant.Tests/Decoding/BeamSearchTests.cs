using Sonant.Decoding;

namespace Sonant.Tests.Decoding;

public sealed class BeamSearchTests
{
    public static TheoryData<int, bool, int, bool> Cases() =>
    [
        .. from states in new[] { 1, 2, 3 }
           from inContext in new[] { false, true }

           // Back-off links are exact for an interpolated bigram, where an n-gram is never worse than backing off.
           from model in new[] { (Order: 1, Padded: false), (Order: 3, Padded: false), (Order: 2, Padded: true) }
           select (states, inContext, model.Order, model.Padded),
    ];

    [Theory]
    [MemberData(nameof(Cases))]
    public void FindsTheBestOfAllSentences(int statesPerPhone, bool inContext, int order, bool padded)
    {
        for (int seed = 0; seed < 3; seed++)
        {
            var problem = new SearchCase(seed, statesPerPhone, inContext, order, padded, frames: (4 * statesPerPhone) + 1);

            Hypothesis found = problem.Search(SearchCase.Unpruned).Decode(problem.Scores.View);

            (double Score, DecodedWord[] Words)[] all = [.. problem.AllHypotheses()];
            Assert.Equal(all.Max(each => each.Score), found.Score, 1e-3);
            Assert.Contains(all, each => each.Score > found.Score - 1e-3 && each.Words.SequenceEqual(found.Words));
        }
    }

    [Fact]
    public void FeedingInPiecesAndForgettingDeadPathsChangeNothing()
    {
        var problem = new SearchCase(1, 3, inContext: true, order: 3, padded: true, frames: 400);
        SearchSettings settings = SearchCase.Unpruned with { Beam = 40, MostActive = 60 };
        Hypothesis whole = problem.Search(settings, historyLimit: int.MaxValue / 4).Decode(problem.Scores.View);
        BeamSearch search = problem.Search(settings, historyLimit: 1);
        search.Decode(problem.Scores.View.RowRange(7, 50));

        search.Begin();
        for (int first = 0; first < 400; first += 25)
        {
            search.Advance(problem.Scores.View.RowRange(first, 25));
        }

        Assert.InRange(whole.Words.Length, 20, 140);
        Assert.Equal(whole.Words, search.Finish().Words);
    }
}
