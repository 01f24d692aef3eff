using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Sonant.Annotations;

namespace Sonant.Tests.Cli;

public sealed class ReportCommandTests : IDisposable
{
    private const string Reading = """{"version":1,"utterances":[{"id":"u00","duration":1,"verdict":"read","calibrated":true,""";

    private readonly Scratch scratch = new();
    private readonly string corpus, page;

    public ReportCommandTests()
    {
        ToySpeech.WriteCorpus(scratch, "corpus", 4, seed: 2);
        (corpus, page) = (scratch.PathOf("corpus"), scratch.PathOf("page.html"));
    }

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("mono", "", "Alignments")]
    [InlineData("mono", "--units", "Units")]
    [InlineData("mono", "--reference", "Confusions,Errors")]
    [InlineData("units", "", "Units")]
    [InlineData("assess", "", "Pronunciation")]
    public void TheModelAndTheOptionsChooseTheSections(string recipe, string option, string titles)
    {
        string[] more =
            option == "--reference" ? [option, scratch.Write("right.txt", "u00 A B\n")] : AnnotationFields.SplitWords(option);

        Outcome.OfSonant(["report", corpus, "--model", Model(recipe), .. more, "-o", page]).Succeeded();

        Assert.Equal(titles.Split(','), Sections().Select(section => (string)section!["title"]!));
    }

    [Fact]
    public void ThePageDoesNotDependOnThreadsAndReplacesOnlyAReport()
    {
        string notes = scratch.Write("notes.html", "<!DOCTYPE html>\n<p>mine");
        Outcome Report(string output, string threads) =>
            Outcome.OfSonant("report", corpus, "--model", Model("mono"), "--threads", threads, "-o", output);

        Report(page, "1").Succeeded();
        string first = File.ReadAllText(page);
        Report(page, "3").Succeeded();

        Assert.Equal(first, File.ReadAllText(page));
        Assert.Contains("is not a Sonant report", Report(notes, "1").Error);
        Assert.Equal("<!DOCTYPE html>\n<p>mine", File.ReadAllText(notes));
        Assert.Equal(2, Outcome.OfSonant("report", "--trace", page, "-o", page).ExitCode);
    }

    [Fact]
    public void BadRecordingsAreNamedAndTheRestAreShown()
    {
        scratch.Write("corpus/speaker1/u01.wav", "not audio");
        Annotation Until(string id, double end) => new(id, end, [new Tier("words", [new Interval(end - 0.5, end, "ab")])]);
        string labels = scratch.WriteJson(
            "labels.json", Until("u00", 1), Until("u01", 1), Until("u02", 9), Until("u03", 5e8), Until("other", 1));

        Outcome outcome = Outcome.OfSonant("report", corpus, "--annotations", labels, "-o", page);

        Assert.Equal(3, outcome.ExitCode);
        Assert.All(
            [@"skipped: .*u01\.wav", @"u02\.wav: .* a label at 9 s", @"u03\.wav: .*in seconds", "warning: .*such as 'other'"],
            fault => Assert.Matches(fault, outcome.Error));
        Assert.Equal(["u00"], Sections()[0]!["cards"]!.AsArray().Select(card => (string)card!["id"]!));
        Assert.Equal(3, Sections()[1]!["lines"]!.AsArray().Count);
    }

    [Fact]
    public void ATextGridOfAnyNameGoesWithTheOnlyRecording()
    {
        string grid = scratch.PathOf("checked.TextGrid");
        AnnotationFile.Save(grid, [new Annotation("checked", 1, [Tones.Tier("words", "ab")])], AnnotationFormat.TextGrid);

        Outcome.OfSonant("report", scratch.PathOf("corpus/speaker0/u02.wav"), "--annotations", grid, "-o", page).Succeeded();

        Assert.Equal("u02", (string)Sections()[0]!["cards"]![0]!["id"]!);
    }

    [Theory]
    [InlineData("--annotations", "u00 ab cad\n", ": it has no labels with times")]
    [InlineData("--annotations", "other 1 0.1 0.2 ab\n", ": none of its ids")]
    [InlineData("--hits", "query\tutterance\tscore\nab\tu00\t1\n", ": the hit of 'ab' in 'u00' has no length")]
    [InlineData("--trace", "hello\n", ":1: this is not a trace")]
    [InlineData("--trace", "pass\tstage\tmeasure\tvalue\n", ": the trace has no rows")]
    [InlineData("--trace", "pass\tstage\tmeasure\tvalue\n1\tTraining\tloss\tNaN\n", ":2: the value 'NaN' is not a number")]
    [InlineData("--scores", Reading + "\n\"words\":[null]}]}", ":2: the JSON is malformed at $.utterances[0]")]
    [InlineData("--scores", Reading, ":1: the JSON is malformed")]
    [InlineData("--scores", """{"version":2,"utterances":[]}""", ": the file is not a list of assessments of version 1")]
    public void ABadFileIsNamedAndNoPageIsWritten(string option, string content, string message)
    {
        string file = scratch.Write("input", content);

        Outcome outcome = Outcome.OfSonant("report", corpus, option, file, "-o", page);

        Assert.Contains(file + message, outcome.Error);
        Assert.Equal((1, false), (outcome.ExitCode, File.Exists(page)));
    }

    [Theory]
    [InlineData("", "Give recordings")]
    [InlineData("--hits h.tsv", "--hits needs the recordings")]
    [InlineData("in --annotations a.ctm --model m", "--model goes with INPUT, without --annotations")]
    [InlineData("in --hits h.tsv --reference r.txt", "--reference needs --annotations")]
    [InlineData("in --ignore-stress", "--ignore-stress goes with --reference")]
    public void AnOptionThatWouldDoNothingIsRefused(string arguments, string message)
    {
        Outcome outcome = Outcome.OfSonant(["report", .. AnnotationFields.SplitWords(arguments), "-o", page]);

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(message, outcome.Error);
    }

    private static string Model(string recipe) =>
        Path.Combine(Needs.Repository, "tests", "Sonant.Tests", "Models", "Fixtures", $"version-1-{recipe}.sonant");

    private JsonArray Sections() =>
        JsonNode.Parse(Regex.Match(File.ReadAllText(page), "id=\"data\">(.*?)</script>").Groups[1].Value)!["sections"]!.AsArray();
}
