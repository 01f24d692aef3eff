using System.Diagnostics;
using Sonant.Annotations;
using Sonant.Evaluation;

namespace Sonant.Tests.Cli;

public sealed class TrainCommandTests(ToyModel toy) : IClassFixture<ToyModel>, IDisposable
{
    // Nothing tells a flat start which side of a boundary its blurred frames belong to, and they span about 60 ms.
    private const double FlatStartError = 0.025;

    private readonly Scratch scratch = new();

    private string Model => scratch.PathOf("model.sonant");

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("--estimator", "viterbi")]
    [InlineData("--estimator", "baum-welch")]
    [InlineData("--states", "1")]
    [InlineData("--sample-rate", "8000")]
    public void AFlatStartLearnsTheLanguage(params string[] options)
    {
        Outcome.OfSonant(toy.TrainingArguments(Model, options)).Succeeded();

        Assert.InRange(toy.BoundaryError(Model), 0, FlatStartError);
        Outcome.OfSonant("recognize", toy.Test, "--model", Model, "-o", scratch.PathOf("heard.txt")).Succeeded();
        IReadOnlyList<Annotation> said = AnnotationFile.Load(scratch.Write("said.txt", toy.PhoneText));
        Assert.InRange(Scoring.Errors(said, AnnotationFile.Load(scratch.PathOf("heard.txt"))).ErrorRate, 0, 3);
    }

    [Theory]
    [InlineData("viterbi")]
    [InlineData("baum-welch")]
    public void TheModelDependsOnTheSeedAndNotOnTheThreads(string estimator)
    {
        byte[] Trained(string threads, string seed)
        {
            Outcome.OfSonant(
                toy.TrainingArguments(Model, "--estimator", estimator, "--threads", threads, "--seed", seed)).Succeeded();
            return File.ReadAllBytes(Model);
        }

        byte[] one = Trained("1", "7");
        Assert.Equal(one, Trained("2", "7"));
        Assert.Equal(one, Trained("5", "7"));

        // The file records its seed, so compare what follows the first section.
        Assert.NotEqual(one[100..^4], Trained("1", "8")[100..^4]);
    }

    [Theory]
    [InlineData("DOTNET_PreferredVectorBitWidth", "128")]
    [InlineData("DOTNET_EnableAVX2", "0")]
    public void NarrowerProcessorsTrainAsWell(string variable, string value)
    {
        var start = new ProcessStartInfo(
            Needs.Tool("dotnet"), [typeof(Sonant.Cli.Program).Assembly.Location, .. toy.TrainingArguments(Model)]);
        start.Environment[variable] = value;

        Outcome.OfProcess(start).Succeeded();

        Assert.Equal(toy.BoundaryError(toy.Model), toy.BoundaryError(Model), 0.003);
    }

    [Fact]
    public void GraphemesNeedNoLexicon()
    {
        Outcome.OfSonant("train", toy.Train, "--graphemes", "--recipe", "mono", "--gaussians", "50", "-o", Model).Succeeded();

        Assert.Equal(["a", "b", "c", "d", "e"], SpeechModel.Load(Model).Phones);
        Assert.InRange(toy.BoundaryError(Model), 0, FlatStartError);
    }

    [Fact]
    public void FromTakesTheLexiconAndAlignmentsOfAModel()
    {
        Outcome.OfSonant("train", toy.Train, "--from", toy.Model, "--recipe", "mono", "--states", "2", "-o", Model).Succeeded();

        Assert.InRange(toy.BoundaryError(Model), 0, FlatStartError);
    }

    [Fact]
    public void PhoneTimesTrainWithoutALexiconAndFixTheBoundaries()
    {
        var random = new Random(5);
        for (int i = 0; i < 40; i++)
        {
            string[] words = ToySpeech.Sentence(random);
            (float[] samples, Interval[] phones) = ToySpeech.Say(words, random);
            string stem = $"timit/TRAIN/DR1/FAKE{i % 2}/SX{i}";
            ToySpeech.Save(scratch.PathOf(stem + ".WAV"), samples);
            scratch.Write(stem + ".TXT", $"0 {samples.Length} {string.Join(' ', words)}.\n");
            Interval[] labels = [new(0, phones[0].Start, "h#"), .. phones, new(phones[^1].End, samples.Length / 16000.0, "h#")];
            scratch.Write(stem + ".PHN", string.Concat(labels.Select(phone =>
                $"{phone.Start * ToySpeech.Rate:0} {phone.End * ToySpeech.Rate:0} {phone.Label.ToLowerInvariant()}\n")));
        }

        Outcome.OfSonant("train", scratch.PathOf("timit"), "--recipe", "mono", "--gaussians", "50", "-o", Model).Succeeded();

        Assert.Null(SpeechModel.Load(Model).Lexicon);
        Assert.InRange(toy.BoundaryError(Model, "--lexicon", toy.Lexicon), 0, 0.005);

        string[] timit = [scratch.PathOf("timit"), "--timit-split", "train", "--keep-silence"];
        Outcome.OfSonant(["recognize", .. timit, "--model", Model, "-o", scratch.PathOf("train.json")]).Succeeded();
        Assert.Matches(
            @"Error rate +0\.00%",
            Outcome.OfSonant(["score", .. timit, scratch.PathOf("train.json"), "--map", "timit-39"]).Output);
    }

    [Fact]
    public void AFileThatIsNotAModelIsNeverReplaced()
    {
        string notes = scratch.Write("notes.txt", "mine");

        Assert.Equal(1, Outcome.OfSonant(toy.TrainingArguments(notes)).ExitCode);
        Assert.Equal(2, Outcome.OfSonant(toy.TrainingArguments(toy.Lexicon)).ExitCode);
        Assert.Equal(("mine", ToySpeech.Lexicon), (File.ReadAllText(notes), File.ReadAllText(toy.Lexicon)));
    }

    [Fact]
    public void AnOptionsValueIsNotTakenForAnInputFile()
    {
        string output = scratch.Write("ab", "earlier");

        Outcome.OfSonant(
            "align",
            Path.Combine(toy.Test, "speaker0", "u00.wav"),
            "--model",
            toy.Model,
            "--speaker",
            output,
            "-o",
            output).Succeeded();

        Assert.StartsWith("utterance", File.ReadAllText(output));
    }

    [Fact]
    public void AMissingOrForeignLexiconIsExplained()
    {
        Outcome none = Outcome.OfSonant("train", toy.Train, "-o", Model);
        Outcome foreign = Outcome.OfSonant(
            "train", toy.Train, "--lexicon", scratch.Write("l.txt", "ab A B\nxy X Y\n"), "-o", Model);

        Assert.Equal((1, 1), (none.ExitCode, foreign.ExitCode));
        Assert.Contains("--lexicon", none.Error);
        Assert.Contains("the lexicon: it lacks", foreign.Error);
        Assert.False(File.Exists(Model));
    }

    [Theory]
    [InlineData("--states", "4")]
    [InlineData("--estimator", "guess")]
    [InlineData("--sample-rate", "22050")]
    [InlineData("--graphemes")]
    [InlineData("--lexicn")]
    public void WrongUsageExitsWithTwo(params string[] options)
    {
        Outcome outcome = Outcome.OfSonant(toy.TrainingArguments(Model, options));

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(options[0], outcome.Error);
    }
}
