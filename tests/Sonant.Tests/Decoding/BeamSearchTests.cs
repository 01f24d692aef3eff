using Sonant.Decoding;
using Sonant.Hmm;
using Sonant.Numerics;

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

            Hypothesis found = problem.Search(SearchCase.Unpruned).BestPath();

            var best = problem.AllPaths().MaxBy(path => path.Score);
            Assert.Equal(best.Score, found.Score, 1e-3);
            Assert.Equal(best.Entries.Select(entry => problem.Vocabulary.Entries[entry]), found.Words.Select(word => word.Entry));
            Assert.Equal(AllPaths.Frames(best.States, best.Ends), found.Occupancies().Select(each => each.State));
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void AScorerOfActiveStatesIsAskedForEveryStateThatAPathCanBeInAndNoOther(int statesPerPhone)
    {
        var problem = new SearchCase(1, statesPerPhone, inContext: true, order: 3, padded: false, frames: Panel.Width + 9);
        var scorer = new ActiveTableScorer(problem.Scores.ColumnCount);
        var table = new HmmTable(problem.Hmms);
        var search = new BeamSearch(table, problem.Vocabulary, SearchCase.Weights);

        search.Begin(new FrameScores(scorer), SearchCase.Unpruned);
        search.Advance(problem.Scores.View);

        Hypothesis expected = problem.Search(SearchCase.Unpruned).BestPath();
        Assert.Equal(expected.Score, search.BestPath().Score, 1e-3);
        Assert.Equal(expected.Occupancies(), search.BestPath().Occupancies());
        Assert.Equal(problem.Scores.RowCount, scorer.ActiveStates.Count);
        Assert.Subset(table.EntryStates.ToHashSet(), scorer.ActiveStates[0].ToHashSet());
    }

    // The search keeps one start for each phone and end, so a lesser sentence can be lost or badly timed, but never invented.
    [Theory]
    [MemberData(nameof(Cases))]
    public void EverySentenceOfTheLatticeHasTheScoreOfARealPath(int statesPerPhone, bool inContext, int order, bool padded)
    {
        var problem = new SearchCase(5, statesPerPhone, inContext, order, padded, frames: (4 * statesPerPhone) + 1);
        ILookup<string, double> real = problem.AllPaths().ToLookup(path => problem.TextOf(path.Entries), path => path.Score);
        BeamSearch search = problem.Search(SearchCase.Unpruned);
        (string Text, double Score)[] Sentences(bool allTimings) =>
        [
            .. TestLattices.Of(search.BuildLattice("test", allTimings).Graph).BestPaths(10_000)
                .Select(each => (each.Annotation.Tiers[0].Text, each.Score)),
        ];

        (string Text, double Score)[] all = Sentences(allTimings: true), thinned = Sentences(allTimings: false);

        Assert.All(all, found => Assert.Contains(real[found.Text], score => Math.Abs(score - found.Score) < 2e-3));
        Assert.Equal(real.Max(sentence => sentence.Max()), all[0].Score, 2e-3);
        Assert.InRange(all.Length, 10, real.Count);
        Assert.Equal(all.Select(each => each.Score), thinned.Select(each => each.Score), (a, b) => Math.Abs(a - b) < 2e-3);
    }

    [Fact]
    public void OccupanciesAreThoseOfTheLatticesPathsAboveTheThreshold()
    {
        var problem = new SearchCase(2, 3, inContext: true, order: 3, padded: false, frames: 13);
        DecodedLattice lattice = problem.Search(SearchCase.Unpruned with { LatticeBeam = 15 }).BuildLattice("test");
        var visits = (
            from path in TestLattices.Paths(lattice.Graph)
            from link in path.Links[..^1]
            from phone in lattice.Words[lattice.Graph.Links[link].TracebackIndex].Phones
            from position in Enumerable.Range(0, 3)
            from frame in Enumerable.Range(phone[position].Start, phone[position].End - phone[position].Start)
            select (Frame: frame, phone.Phone, phone[position].State, path.Posterior)).ToArray();
        double OfPhone(int frame, int phone) =>
            visits.Where(each => (each.Frame, each.Phone) == (frame, phone)).Sum(each => each.Posterior);

        foreach (double threshold in new[] { 0, 0.4 })
        {
            ILookup<(int, int), float> found = lattice.Occupancies(threshold).ToLookup(
                each => (each.Frame, each.State), each => each.Weight);
            Assert.All(visits.GroupBy(each => (each.Frame, each.Phone, each.State)), state => Assert.Equal(
                OfPhone(state.Key.Frame, state.Key.Phone) >= threshold ? state.Sum(each => each.Posterior) : 0,
                found[(state.Key.Frame, state.Key.State)].Sum(),
                2e-3));
        }

        Assert.InRange(
            lattice.Occupancies(0.4).Sum(each => each.Weight), 0.5, lattice.Occupancies(0).Sum(each => each.Weight) - 0.5);
    }

    [Fact]
    public void FeedingInPiecesAndForgettingDeadPathsChangeNothing()
    {
        var problem = new SearchCase(1, 3, inContext: true, order: 3, padded: true, frames: 640);
        var limits = new SearchBeams(Beam: 80, MaxActive: 60, LatticeBeam: 6);
        BeamSearch whole = problem.Search(limits), pieces = problem.Begin(limits, exitLimit: 1);

        for (int first = 0; first < 640; first += 64)
        {
            pieces.Advance(problem.Scores.View.RowRange(first, 64));
        }

        static object[] Links(BeamSearch search) =>
            [.. search.BuildLattice("test")
                .Graph.Links.Select(link => (link.From, link.To, link.Word, Math.Round(link.Acoustic, 2)))];
        Assert.InRange(whole.BestPath().Words.Length, 20, 220);
        Assert.Equal(whole.BestPath().Occupancies(), pieces.BestPath().Occupancies());
        Assert.Equal(
            whole.BestPath().Occupancies(),
            problem.Search(limits with { LatticeBeam = 0 }, exitLimit: 1).BestPath().Occupancies());
        Assert.InRange(Links(whole).Length, 2 * whole.BestPath().Words.Length, int.MaxValue);
        Assert.Equal(Links(whole), Links(pieces));
    }

    /// <summary>A scorer whose features are its scores. An inactive state gets a score that would spoil any result.</summary>
    private sealed class ActiveTableScorer(int stateCount) : IStateScorer, IActiveStateScorer
    {
        private readonly Panel table = new(stateCount);

        public List<int[]> ActiveStates { get; } = [];

        public int StateCount => stateCount;

        public int Dimension => stateCount;

        public IBlockScorer CreateBlockScorer() => this;

        public void Load(MatrixView frames) => table.SetColumns(0, frames);

        public void Score(ReadOnlySpan<int> states, Panel scores) => Assert.Fail("The search asked for a whole block.");

        public void ScoreFrame(int frame, ReadOnlySpan<int> activeStates, Panel scores)
        {
            ActiveStates.Add([.. activeStates]);
            scores.Values.Fill(1000);
            foreach (int state in activeStates)
            {
                scores[state][frame] = table[state][frame];
            }
        }
    }
}
