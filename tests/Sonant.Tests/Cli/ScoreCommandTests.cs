using System.Text.Json;
using Sonant.Annotations;
using Sonant.Tests.Annotations;

namespace Sonant.Tests.Cli;

public sealed class ScoreCommandTests : IDisposable
{
    private readonly Scratch scratch = new();

    private string Reference => scratch.Write("ref.txt", "u1 the cat sat down\nu2 yes\n");

    private string Hypothesis => scratch.Write("hyp.trn", "THE BAT SAT (u1)\noh yes (u2)\n");

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void PrintsAlignmentsCountsAndConfusions() => Assert.Equal(
        """
        u1  (C 2, S 1, D 1, I 0)
        REF: the cat sat down
        HYP: the bat sat *
                 S       D

        u2  (C 1, S 0, D 0, I 1)
        REF: *  yes
        HYP: oh yes
             I

        Error rate       60.00% (95% interval 50.00 to 100.00)
        Tokens           5
        Correct          3 (60.00%)
        Substitutions    1 (20.00%)
        Deletions        1 (20.00%)
        Insertions       1 (20.00%)
        Sentence errors  2 (100.00%)
        Utterances       2

        Commonest confusions (reference -> hypothesis)
              1  cat -> bat

        """,
        Outcome.OfSonant("score", Reference, Hypothesis, "--details").Succeeded().Output);

    [Fact]
    public void ComparesWithABaseline()
    {
        string baseline = scratch.Write("old.txt", "u1 a b c d\n");

        JsonElement result = Json(Reference, Hypothesis, "--compare", baseline, "--confusions", "0", "--details");
        Outcome text = Outcome.OfSonant("score", Reference, Hypothesis, "--compare", baseline).Succeeded();

        Assert.Equal([60, 5, 1], Figures(result, "error_rate", "tokens", "insertions"));
        Assert.Equal(
            [100, -40, -40, 0],
            Figures(result.GetProperty("comparison"), "error_rate", "difference", "relative_change", "losses"));
        Assert.Empty(result.GetProperty("confusions").EnumerateArray());
        Assert.Null(result.GetProperty("details")[1].GetProperty("reference")[0].GetString());
        Assert.Contains("Difference       -40.00 points (95% interval -50.00 to 0.00)", text.Output);
        Assert.Contains("lacks 1 utterance of the reference ('u2')", text.Error);
    }

    [Fact]
    public void MeasuresTheTimesOfTextGridsAgainstCtm()
    {
        string ctm = scratch.Write("ref.ctm", "hello 1 0.10 0.12 h\nhello 1 0.22 0.08 aɪ\n"), grids = scratch.PathOf("grids");
        AnnotationFile.Save(grids, [Samples.Greeting], AnnotationFormat.TextGrid);

        JsonElement result = Json(ctm, grids, "--measure", "boundaries");

        Assert.Equal([10, -10, 50, 100], Figures(result, "mean_ms", "signed_mean_ms", "within_10ms", "matched"));
        Assert.Equal([10, 20], Figures(Json(ctm, grids, "--measure", "frames"), "error_rate", "frames"));
        Assert.Contains("Within 10 ms     50.00%", Outcome.OfSonant("score", ctm, grids, "--measure", "boundaries").Output);
        Assert.Contains("Frame error      10.00%", Outcome.OfSonant("score", ctm, grids, "--measure", "frames").Output);

        scratch.Write("grids/cut.TextGrid", "File type = \"ooTextFile\"");
        Outcome skipping = Outcome.OfSonant("score", ctm, grids);
        Assert.Equal(3, skipping.ExitCode);
        Assert.Contains("cut.TextGrid:1:", skipping.Error);
    }

    [Fact]
    public void TwoTextGridsPairWhateverTheirNames()
    {
        string grid = Samples.Written(AnnotationFormat.TextGrid, Samples.Greeting);

        Assert.Equal([0], Figures(Json(scratch.Write("mine.TextGrid", grid), scratch.Write("auto.TextGrid", grid)), "errors"));
    }

    [Theory]
    [InlineData(2, "--details does not go with frames", "--measure", "frames", "--details")]
    [InlineData(2, "--confusions goes with", "--measure", "boundaries", "--confusions", "3")]
    [InlineData(2, "--compare goes with", "--measure", "boundaries", "--compare", "x")]
    [InlineData(2, "--confusions takes", "--confusions", "-1")]
    [InlineData(2, "'timit39' is none", "--map", "timit39")]
    [InlineData(2, "'wer'", "--measure", "wer")]
    [InlineData(1, "no such file", "--map", "absent.map")]
    [InlineData(1, "ref.txt: it has no times", "--measure", "frames")]
    public void WrongOptionsAreExplained(int code, string message, params string[] options)
    {
        Outcome outcome = Outcome.OfSonant(["score", Reference, Hypothesis, .. options]);

        Assert.Contains(message, outcome.Error);
        Assert.Equal((code, ""), (outcome.ExitCode, outcome.Output));
    }

    private static JsonElement Json(params string[] arguments) =>
        JsonElement.Parse(Outcome.OfSonant(["score", .. arguments, "--format", "json"]).Succeeded().Output);

    private static IEnumerable<double> Figures(JsonElement result, params string[] names) =>
        names.Select(name => result.GetProperty(name).GetDouble());
}
