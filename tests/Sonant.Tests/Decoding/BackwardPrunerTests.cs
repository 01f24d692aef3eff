using Sonant.Decoding;
using Sonant.Hmm;

namespace Sonant.Tests.Decoding;

public sealed class BackwardPrunerTests
{
    // Each thread has its own network, and which utterances it has searched before is a matter of chance.
    [Fact]
    public void ALatticeDoesNotDependOnWhatTheNetworkBuiltForEarlierUtterances()
    {
        static object[] LinksOf(BeamSearch search) =>
            [.. search.BuildLattice("test").Graph.Links.Select(link => (link.From, link.To, link.Word, link.Acoustic))];

        var beams = new SearchBeams(Beam: 12, MaxActive: 100, LatticeBeam: 12);
        for (int seed = 0; seed < 20; seed++)
        {
            var problem = new SearchCase(seed, 1, inContext: true, order: 3, padded: true, frames: 20);
            BeamSearch fresh = problem.Search(beams);
            BeamSearch used = problem.Search(SearchCase.Unpruned);

            used.Begin(new FrameScores(new TableScorer(problem.Scores.ColumnCount)), beams);
            used.Advance(problem.Scores.View);

            Assert.Equal(LinksOf(fresh), LinksOf(used));
        }
    }
}
