using System.Text.Json.Nodes;
using Sonant.Annotations;
using Sonant.IO;

namespace Sonant.Tests.Evaluation;

public sealed class UnitAndSearchScoreTests : IDisposable
{
    private const string Words = "a the cat sat\nb a cat\nc the dog sat\nd cats\n";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void UnitsGetTheFiguresThatWereWorkedOutOnPaper()
    {
        // Boundaries at 20, 40 and 60 against 18, 22, 43, 59 and 70. Nothing before the reference's first label counts.
        string reference = scratch.Write("r.ctm", "u 1 0.1 0.1 a\nu 1 0.2 0.2 b\nu 1 0.4 0.2 a\nu 1 0.6 0.2 h#\n");
        string units = scratch.Write(
            "h.ctm", "u 1 0 0.05 z\nu 1 0.05 0.13 x\nu 1 0.18 0.04 z\nu 1 0.22 0.21 y\nu 1 0.43 0.16 x\nu 1 0.59 0.11 z\n");
        static double Entropy(params int[] counts) => -counts.Sum(count => count / 70.0 * Math.Log(count / 70.0));

        JsonNode score = Score(reference, units, "units");

        double apart = Entropy(30, 20, 20) + Entropy(24, 21, 15, 10);
        Assert.Equal([40, 66.667, 50, 4], Numbers(score, "precision", "recall", "f", "units"));
        Assert.Equal(27.377, (double)score["r_value"]!, 0.001);
        Assert.Equal(200 * (apart - Entropy(24, 18, 3, 3, 2, 10, 10)) / apart, (double)score["nmi"]!, 0.001);
        Assert.Equal("""{"unit":"x","phone":"a","frames":24}""", score["table"]![0]!.ToJsonString());
        string details = Outcome.OfSonant("score", reference, units, "--measure", "units", "--details").Output;
        Assert.Contains("y           21 frames  b 86%, a 14%", details);
    }

    [Fact]
    public void TheExactToleranceDoesNotRoundTheReference()
    {
        // Boundaries at 224, 420, 576 and 781 ms against 200, 400, 600, 800 and 900: they are 24, 20, 24 and 19 ms apart.
        string reference = scratch.Write(
            "r.ctm", "u 1 0 0.224 a\nu 1 0.224 0.196 b\nu 1 0.42 0.156 a\nu 1 0.576 0.205 b\nu 1 0.781 0.219 a\n");
        string units = scratch.Write(
            "h.ctm", "u 1 0 0.2 x\nu 1 0.2 0.2 y\nu 1 0.4 0.2 x\nu 1 0.6 0.2 y\nu 1 0.8 0.1 x\nu 1 0.9 0.1 y\n");

        JsonNode score = Score(reference, units, "units");

        Assert.Equal([80, 100, 88.889], Numbers(score, "precision", "recall", "f"));
        Assert.Equal([40, 50, 44.444], Numbers(score, "precision_20ms", "recall_20ms", "f_20ms"));
    }

    [Fact]
    public void ASearchIsJudgedByEachUtterancesBestHit()
    {
        SearchHit Hit(string query, string utterance, double score) => new(query, utterance, score, 0, 1);
        HitFile.Save(
            scratch.PathOf("hits.tsv"),
            [Hit("Cat", "a", -5), Hit("Cat", "d", -2), Hit("cat", "a", -1), Hit("Cat", "b", -3), Hit("the dog", "c", -1),
                Hit("=cow", "c", 0)]);

        JsonNode score = Score(scratch.Write("words.txt", Words), scratch.PathOf("hits.tsv"), "search");

        Assert.Equal([75, 25], Numbers(score, "p_at_n", "eer"));
        Assert.Equal([2, 50, 50], Numbers(score["queries"]![0]!, "occurrences", "p_at_n", "eer"));
        Assert.Equal("=cow", HitFile.Load(scratch.PathOf("hits.tsv"))[^1].Query);
    }

    [Fact]
    public void EqualScoresGainNothingFromTheirOrder()
    {
        string hits = scratch.Write("hits.tsv", "score,query,utterance\n1,cat,a\n1,cat,b\n1,cat,c\n1,cat,d\n");

        Assert.Equal([50, 100], Numbers(Score(scratch.Write("words.txt", Words), hits, "search"), "p_at_n", "eer"));
    }

    [Theory]
    [InlineData("", "empty", null)]
    [InlineData("cat\ta\t1\n", "no column 'query'", 1)]
    [InlineData("query\tutterance\tscore\ncat\ta\t1,5\n", "not a number", 2)]
    [InlineData("query\tutterance\tscore\n\ncat\ta\n", "2 cells", 3)]
    public void AMalformedTableOfHitsIsRefusedAtItsLine(string text, string cause, int? line)
    {
        Problem problem = Assert.Throws<InputException>(() => HitFile.Load(scratch.Write("hits.tsv", text))).Problem;

        Assert.Contains(cause, problem.Cause);
        Assert.Equal(line, problem.Line);
    }

    private static double[] Numbers(JsonNode node, params string[] names) => [.. names.Select(name => (double)node[name]!)];

    private static JsonNode Score(string reference, string hypothesis, string measure) => JsonNode.Parse(
        Outcome.OfSonant("score", reference, hypothesis, "--measure", measure, "--format", "json", "--details")
            .Succeeded().Output)!;
}
