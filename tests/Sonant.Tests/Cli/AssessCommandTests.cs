using System.Text.Json.Nodes;
using Sonant.Annotations;

namespace Sonant.Tests.Cli;

public sealed class AssessCommandTests(ToyLearners toy) : IClassFixture<ToyLearners>, IDisposable
{
    private const string Header = "utterance\tword_index\tword\tword_accuracy\tphones\tphone_accuracies\n";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(true, 0.85)]
    [InlineData(false, 0.6)]
    public void ScoresFollowTheRatingsOfNewReadings(bool calibrated, double least)
    {
        string scores = scratch.PathOf("scores.tsv");

        Outcome outcome = Outcome.OfSonant(
            "assess", toy.Test, "--model", calibrated ? toy.Model : toy.Native.Model, "--expected", toy.TestRatings, "-o", scores)
                .Succeeded();

        JsonNode score = Score(toy.TestRatings, scores);
        Assert.Equal(!calibrated, outcome.Error.Contains("uncalibrated", StringComparison.Ordinal));
        Assert.InRange((double)score["word_pcc"]!, least, 1);
        Assert.InRange((double)score["phone_pcc"]!, least, 1);
        Assert.Equal(RatingFile.Load(toy.TestRatings).SelectMany(word => word.Phones).Order(), RatingFile.Load(scores)
            .SelectMany(word => word.Phones).Order());
    }

    [Fact]
    public void NeitherExpectedScoresNorOtherRecordingsChangeAResult()
    {
        string bare = scratch.Write("bare.tsv", string.Concat(
            File.ReadLines(toy.TestRatings).Select(line => line.Split('\t'))
                .Select(cells => $"{cells[4]},{cells[2]},{cells[1]},{cells[0]}\n")));
        string Assess(string input, string expected) =>
            Outcome.OfSonant("assess", input, "--model", toy.Model, "--expected", expected, "--format", "tsv").Succeeded().Output;

        Assert.Contains(
            Assess(Path.Combine(toy.Test, "learner1", "u5.wav"), bare)[Header.Length..], Assess(toy.Test, toy.TestRatings));
    }

    [Fact]
    public void TheModelDoesNotDependOnThreadsAndAdaptingItDropsItsCalibration()
    {
        string again = scratch.PathOf("again.sonant"), notes = scratch.Write("again.sonant.checkpoint", "mine");

        Outcome.OfSonant([.. toy.TrainingArguments(again), "--threads", "3"]).Succeeded();

        Assert.Equal(File.ReadAllBytes(toy.Model), File.ReadAllBytes(again));
        Assert.Equal("mine", File.ReadAllText(notes));
        Assert.Contains(
            "is left out", Outcome.OfSonant("adapt", toy.Native.Test, "--model", toy.Model, "-o", again).Succeeded().Error);
        Assert.Contains("that speaker's errors", Outcome.OfSonant("assess", toy.Native.Test, "--model", again).Succeeded().Error);
    }

    [Fact]
    public void EachFormatTellsTheSameStory()
    {
        string file = scratch.PathOf("[red].wav");
        ToySpeech.Save(file, ToySpeech.Say(["bed", "abe", "dec"], new Random(1)).Samples);
        string Assess(params string[] more) =>
            Outcome.OfSonant(["assess", file, "--model", toy.Model, "--text", "Bed ace dec ab", .. more]).Succeeded().Output;

        (string table, JsonNode json) = (Assess(), JsonNode.Parse(Assess("--format", "json"))!["utterances"]![0]!);
        Assess("-o", scratch.PathOf("a.TextGrid"));

        Annotation grid = AnnotationFile.Load(scratch.PathOf("a.TextGrid"))[0];
        Assert.Matches(
            @"^\[red\]: accuracy .*75% read.*\n +Bed .* accepted +B E D *\n +ace .* rejected +A.* C\(0\.\d, like B\)",
            table.ReplaceLineEndings("\n"));
        Assert.Equal(
            ["accepted", "rejected", "accepted", "skipped"], json["words"]!.AsArray().Select(word => (string)word!["verdict"]!));
        Assert.Equal(("B", 0.75), ((string)json["words"]![1]!["phones"]![1]!["substitute"]!, (double)json["completeness"]!));
        Assert.Equal(("Bed ace dec", "B"), (grid.FindTier("words")!.Text, grid.FindTier("substitutes")!.Text));
        Assert.EndsWith("skipped: ab", grid.FindTier("utterance")!.Text);
    }

    [Fact]
    public void ASilentRecordingIsScoredAndExplainedWhileABrokenOneIsSkipped()
    {
        ToySpeech.Save(scratch.PathOf("corpus/quiet.wav"), new float[16000]);
        scratch.Write("corpus/broken.wav", "not audio");
        Array.ForEach(["quiet", "broken"], name => scratch.Write($"corpus/{name}.lab", "bed"));

        Outcome outcome = Outcome.OfSonant("assess", scratch.PathOf("corpus"), "--model", toy.Model, "--format", "tsv");

        Assert.Equal((3, Header + "quiet\t0\tbed\t0.0\tB E D\t0.0 0.0 0.0\n"), (outcome.ExitCode, outcome.Output));
        Assert.Matches("skipped: .*broken.wav(.|\n)*warning: .*quiet.wav: no speech was heard", outcome.Error);
    }

    [Theory]
    [InlineData("u0\t0\tab\t11\tA B\t2 2\n", ":2: the score '11' is not from 0 to 10")]
    [InlineData("u0\t0\tab\t10\tA B\t2\n", ":2: there are 2 phones and 1 scores")]
    [InlineData("u0\t0\tab\t10\tA B\t2 1,5\n", ":2: the score '1,5'")]
    [InlineData("u0\t0.5\tab\t10\tA B\t2 2\n", ":2: the word_index")]
    [InlineData("u0\t-1\tab\t10\tA B\t2 2\n", ":2: the word_index")]
    [InlineData("u0\t0\tab\t10\tA B\t2 2\nu0\t0\tab\t10\tA B\t2 2\n", ":3: this word of 'u0' is on line 2 too")]
    [InlineData("u0\t0\tab\t10\tx y\t2 2\n", "lacks its phones x y")]
    [InlineData("u0\t0\tab\t10\tA B\t2 2\n", "rate at least 100 words of 2 speakers")]
    [InlineData("", "no rows")]
    public void RatingsThatCannotBeLearnedFromAreRefused(string rows, string message)
    {
        string[] arguments = toy.TrainingArguments(scratch.PathOf("model"));

        Outcome outcome = Outcome.OfSonant(
            [.. arguments.Select(each => each == toy.TrainRatings ? scratch.Write("r.tsv", Header + rows) : each)]);

        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains(message, outcome.Error);
    }

    [Fact]
    public void ScoresGetTheFiguresThatWereWorkedOutOnPaper()
    {
        string ratings =
            scratch.Write("r.tsv", Header + "u\t0\ta\t10\tA\t2\nu\t1\tb\t10\tB\t2\nu\t2\tc\t4\tC\t0\nu\t3\td\t4\tD\t1\n");
        string scores = scratch.Write("s.tsv", Header + "u\t0\ta\t9\tA\t2\nu\t1.0\tb\t6\tB\t1\nu\t2\tc\t3\tC\t0\n");

        JsonNode score = Score(ratings, scores, "--details");

        // The word without a score counts as perfect.
        string[] names = ["detection_error", "mispronounced", "word_eer", "word_pcc", "word_mse", "phone_mse", "unscored_words"];
        Assert.Equal([50, 50, 50, 0.183, 13.5, 0.5, 1], names.Select(name => (double)score[name]!));
        Assert.Equal("""{"threshold":6,"false_rejections":0,"false_acceptances":50}""", score["curve"]![2]!.ToJsonString());
        Assert.Equal(25, (double)Score(ratings, scores, "--threshold", "5")["detection_error"]!);
    }

    private static JsonNode Score(string ratings, string scores, params string[] more) => JsonNode.Parse(
        Outcome.OfSonant(["score", ratings, scores, "--measure", "pronunciation", "--format", "json", .. more])
            .Succeeded().Output)!;
}
