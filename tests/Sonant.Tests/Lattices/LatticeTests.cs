using Sonant.Annotations;
using Sonant.Evaluation;
using Sonant.IO;
using Sonant.Lattices;
using Sonant.Text;

namespace Sonant.Tests.Lattices;

/// <summary>Every operation against the enumeration of paths.</summary>
public sealed class LatticeTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 12)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void PosteriorsAndConfidencesAreSumsOverPaths(int seed)
    {
        Lattice lattice = TestLattices.Random(seed);
        var paths = TestLattices.Paths(lattice.Graph);
        double Share(Func<int, bool> has) => paths.Where(path => path.Links.Any(has)).Sum(path => path.Posterior);
        bool Covers(LatticeLink link, Interval word) =>
            link.Word == word.Label && lattice.Times[link.From] <= (word.Start + word.End) / 2
                && (word.Start + word.End) / 2 < lattice.Times[link.To];

        Assert.All(lattice.Posteriors().Index(), each => Assert.Equal(Share(link => link == each.Index), each.Item, 1e-9));
        Assert.All(
            lattice.BestPath().Tiers[0].Intervals,
            word => Assert.Equal(Share(link => Covers(lattice.Links[link], word)), word.Confidence!.Value, 1e-9));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void BestPathsAreTheDifferentSentencesInOrder(int seed)
    {
        Lattice lattice = TestLattices.Random(seed);

        Assert.Equal(
            TestLattices.Sentences(lattice.Graph),
            lattice.BestPaths(10_000).Select(each => (each.Annotation.Tiers[0].Text, Math.Round(each.Score, 6))));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void PruningKeepsThePathsOfLikelyLinksAndTheBest(int seed)
    {
        Lattice lattice = TestLattices.Random(seed);
        var paths = TestLattices.Paths(lattice.Graph);
        int[] best = paths.MaxBy(path => path.Score).Links;

        foreach (double least in new[] { 0.05, 0.3, 1 })
        {
            IReadOnlyList<double> posteriors = lattice.Posteriors();
            Assert.Equal(
                paths.Where(
                    path => path.Links.All(link => posteriors[link] >= least || best.Contains(link))).Select(path => path.Score),
                TestLattices.Paths(lattice.Prune(least).Graph).Select(path => path.Score));
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void ThinningKeepsEverySentenceAndItsScore(int seed)
    {
        LatticeGraph graph = TestLattices.Random(seed, nodes: 7, extraLinks: 40).Graph;

        LatticeGraph thin = WordPairPruning.Prune(graph, link => Array.IndexOf(TestLattices.Words, link.Word));

        Assert.Equal(TestLattices.Sentences(graph), TestLattices.Sentences(thin));
        Assert.True(thin.Links.Length < graph.Links.Length);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void RescoringGivesEachPathItsTrigramProbability(int seed)
    {
        var random = new Random(seed);
        var trigram = LanguageModel.Estimate([.. Enumerable.Range(0, 12).Select(_ => random.GetItems(["A", "B", "C"], 4))], 3);
        Lattice lattice = TestLattices.Random(seed);
        double LogProbability(string[] words) => -Math.Log(trigram.Measure([words]).Value) * (words.Length + 1);
        double Expected(int[] links, string[] words, double score) =>
            score + (2 * (LogProbability(words) - links.Sum(link => lattice.Links[link].Language)));

        Assert.Equal(
            TestLattices.Paths(lattice.Graph).Select(path => Expected(path.Links, path.Words, path.Score)).Order(),
            TestLattices.Paths(lattice.Rescore(trigram).Graph).Select(path => path.Score).Order(),
            (expected, actual) => Math.Abs(expected - actual) < 1e-4);
        Assert.Throws<InputException>(() => lattice.Rescore(LanguageModel.Estimate([["other"]], 1)));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void TheOracleIsTheNearestPath(int seed)
    {
        Lattice lattice = TestLattices.Random(seed, extraLinks: 6);
        string[] reference = new Random(seed).GetItems(["a", "b", "c", "d"], seed);
        int Distance(string[] words, int i, int j) => i == 0 || j == 0 ? i + j
            : words[i - 1] == reference[j - 1] ? Distance(words, i - 1, j - 1)
            : 1 + Math.Min(Distance(words, i - 1, j - 1), Math.Min(Distance(words, i - 1, j), Distance(words, i, j - 1)));

        int errors = TestLattices.Paths(lattice.Graph).Min(path => Distance(path.Words, path.Words.Length, reference.Length));

        Assert.Equal(errors, lattice.OracleErrors(reference));
        Annotation Said(string id, string[] words) =>
            new(id, 0, [new Tier("words", [.. words.Select(word => new Interval(0, 0, word))])]);
        var score = OracleScore.Compute([Said("test", reference), Said("missing", ["x", "y"])], [lattice]);
        Assert.Equal(
            (errors + 2, seed + 2, lattice.Links.Count(link => link.Word is not null)),
            (score.ErrorCount, score.TokenCount, (int)score.LinkCount));
    }

    [Fact]
    public void TracesLinkWhenTheyOverlapAndTheirMidpointsAreInOrder()
    {
        // Two paths: one(0-10) pause(10-20) two(20-40), and won(0-14) too(14-40); and a third too unlikely to leave a trace.
        string?[] words = ["one", "won", "never", null, "too", "two"];
        (int From, int To, double Score)[] links = [(0, 1, 0), (0, 2, 0), (0, 4, -40), (1, 3, 0), (2, 4, 0), (3, 4, 0)];
        var graph = new LatticeGraph(
            [0, 0.1, 0.14, 0.2, 0.4], [.. links.Zip(words, (link, word) =>
                new LatticeLink(link.From, link.To, word, link.Score, 0))], new(1, 0));

        var traces = new WordTraceGraph(graph, link => Array.IndexOf(words, link.Word), 100);

        string After(int trace) =>
            string.Join(' ', traces.SuccessorsOf(trace).Words.Select(next => words[traces.Traces[next].WordId]))
            + (traces.SuccessorsOf(trace).CanEnd ? "." : "");
        Assert.Equal(["one", "won", null, "too", "two"], traces.Traces.Select(trace => words[trace.WordId]));
        Assert.Equal([4.5, 6.5, 14.5, 26.5, 29.5], traces.Traces.Select(trace => Math.Round(trace.Midpoint, 6)));
        Assert.Equal(["one won", "won too two", "too two", "too two", "two.", "."], Enumerable.Range(-1, 6).Select(After));
    }
}
