using System.Globalization;
using System.Text.RegularExpressions;
using Sonant.Annotations;

namespace Sonant.Tests.Cli;

public sealed class MarginRecipeTests(ToyModel toy) : IClassFixture<ToyModel>, IDisposable
{
    private readonly Scratch scratch = new();

    public static TheoryData<string> Recipes =>
    [
        "margin-frame --states 1 --components 3 --fixed-targets",
        "margin --states 1 --components 1",
        "margin --solver batch --passes 5",
        "semi-markov",
        "semi-markov --loss hard-max --no-durations --components 1",
        "semi-markov --loss hard-max --bins 1 --solver batch --passes 5",

        // A perceptron needs a start that makes errors. On the toy, one that mixes by frame makes almost none.
        "semi-markov --loss perceptron --bins 1 --dominant-ellipsoid --solver batch --passes 5",
    ];

    private string Model => scratch.PathOf("model.sonant");

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Recipes))]
    public void EachRecipeRecognisesAndAlignsAndIsTheSameOnAnyThreads(string recipe)
    {
        double[] losses = TrainAndReadLosses($"{recipe} --threads 1");
        Train(scratch.PathOf("again.sonant"), $"{recipe} --threads 3").Succeeded();

        Assert.Equal(File.ReadAllBytes(Model), File.ReadAllBytes(scratch.PathOf("again.sonant")));
        AssertTrainingHadAnEffect(recipe, losses);
        Assert.Equal(recipe.Split(' ')[0], SpeechModel.Load(Model).Recipe);
        AssertPhones(Recognize(), maySplit: recipe.StartsWith("semi-markov", StringComparison.Ordinal));
        Assert.Equal(toy.WordText, Recognize("--lm", toy.WordModel, "--adapt", "fmllr"));
        Assert.InRange(toy.BoundaryError(Model), 0, 0.012);
        Assert.Equal(
            ["again.sonant", "model.sonant"], Directory.GetFiles(scratch.Root).Select(Path.GetFileName).Order());
    }

    [Theory]
    [InlineData("margin")]
    [InlineData("semi-markov")]
    public void FromASatModelItStillAdaptsAlignsAndFindsWords(string recipe)
    {
        string sat = scratch.PathOf("sat.sonant"), speaker = scratch.PathOf("speaker.sonant");
        Train(sat, "sat --tied-states 30 --gaussians 60").Succeeded();

        Train(Model, $"{recipe} --from {sat} --margin 40 --passes 2 --threads 1").Succeeded();
        Train(speaker, $"{recipe} --from {sat} --margin 40 --passes 2 --threads 3").Succeeded();

        Assert.Equal(File.ReadAllBytes(Model), File.ReadAllBytes(speaker));
        Assert.Contains("fMLLR, to each speaker", Outcome.OfSonant("info", Model).Output);
        Assert.Equal(toy.PhoneText, Recognize());
        AssertPhones(Recognize("--semi-markov", "search"), maySplit: recipe == "semi-markov");
        Assert.Equal(toy.WordText, Recognize("--lm", toy.WordModel));
        Assert.InRange(toy.BoundaryError(Model), 0, 0.012);
        Outcome.OfSonant("adapt", Path.Combine(toy.Train, "speaker0"), "--model", Model, "-o", speaker).Succeeded();
        Assert.InRange(toy.BoundaryError(speaker), 0, 0.012);
    }

    [Theory]
    [InlineData("margin --margin 1000 --soft-max-scale 0.005 --passes 6")] // With the defaults, the toy's loss is nearly 0.
    [InlineData("semi-markov --margin 40 --passes 2")]
    public void FromASatModelTrainingHasAnEffect(string recipe)
    {
        string sat = scratch.PathOf("sat.sonant");
        Train(sat, "sat --tied-states 30 --gaussians 60").Succeeded();

        double[] losses = TrainAndReadLosses($"{recipe} --from {sat}");

        AssertTrainingHadAnEffect($"{recipe} --from {sat}", losses);
    }

    [Fact]
    public void TheSegmentalSearchGivesLatticesAndTheSamePhonesWithoutThem()
    {
        Train(Model, "semi-markov --components 1 --phone-order 2 --passes 1").Succeeded();
        Annotation[] Run(bool keepsLattices) =>
        [
            .. new Recognizer(
                SpeechModel.Load(Model), new RecognitionOptions { KeepLattices = keepsLattices, KeepSilence = true })
                .Recognize(Sonant.Corpora.Corpus.Load(toy.Test)).Annotations,
        ];

        Interval[] direct = [.. Run(false).SelectMany(each => each.Tiers[0].Intervals)];
        Interval[] fromLattices = [.. Run(true).SelectMany(each => each.Tiers[0].Intervals)];

        Assert.Equal(direct, fromLattices.Select(phone => phone with { Confidence = null }));
        Assert.All(fromLattices.Where(phone => phone.Label != "sil"), phone => Assert.InRange(phone.Confidence!.Value, 0.5, 1));
    }

    [Fact]
    public void AnUnknownWordTakesItsOwnTimeUnderEllipsoids()
    {
        Train(Model, "margin --components 1").Succeeded();
        (float[] samples, Interval[] phones) = ToySpeech.Say(["ab", "dec", "ab"], new Random(5));

        Interval unknown = new Aligner(SpeechModel.Load(Model)).Align(
            new(samples, ToySpeech.Rate), "ab xyzzy ab").Tiers[0].Intervals[1];

        Assert.Equal(phones[2].Start, unknown.Start, 0.03);
        Assert.Equal(phones[4].End, unknown.End, 0.03);
    }

    [Theory]
    [InlineData("margin")]
    [InlineData("margin-frame")]
    [InlineData("semi-markov")]
    [InlineData("semi-markov --loss hard-max")]
    public void TrainingThatDivergesSaysSoAndKeepsAWorkingModel(string recipe)
    {
        Outcome outcome = Train(Model, $"{recipe} --components 1 --margin 200 --learning-rate 10000").Succeeded();

        Assert.Contains("diverged in pass 1, so the model is that of the start", outcome.Error);
        Assert.Equal(toy.PhoneText, Recognize());
    }

    [Theory]
    [InlineData("margin")]
    [InlineData("margin --states 1 --fixed-targets")]
    [InlineData("semi-markov")]
    public void ADevelopmentSetIsMeasuredButNotTrainedOn(string recipe)
    {
        using var other = new Scratch();
        string mislabelled = other.PathOf("dev/other"), trace = other.PathOf("trace.tsv"), second = other.PathOf("second.sonant");
        Directory.CreateDirectory(mislabelled);
        foreach (string recording in Directory.GetFiles(Path.Combine(toy.Train, "speaker0"), "*.wav"))
        {
            string copy = Path.Combine(mislabelled, Path.GetFileName(recording));
            File.Copy(recording, copy);
            File.WriteAllText(Path.ChangeExtension(copy, ".lab"), "ab");
        }

        Train(Model, $"{recipe} --passes 1 --dev {other.PathOf("dev")} --trace {trace}").Succeeded();
        string heldOutError = File.ReadLines(trace).Select(line => line.Split('\t')).Single(row => row[2] == "held-out error")[3];
        Train(Model, $"{recipe} --passes 0 --dev {other.PathOf("dev")}").Succeeded();
        Outcome shared = Train(second, $"{recipe} --passes 0 --dev {toy.Train}").Succeeded();

        Assert.InRange(double.Parse(heldOutError, CultureInfo.InvariantCulture), 30, double.MaxValue);
        Assert.Equal(File.ReadAllBytes(Model), File.ReadAllBytes(second));
        Assert.Contains("the development set: its speaker", shared.Error);
    }

    [Fact]
    public void ADevelopmentSetWithoutTranscriptsIsRefusedByItsName()
    {
        using var other = new Scratch();
        File.Copy(Directory.GetFiles(Path.Combine(toy.Train, "speaker0"), "*.wav")[0], other.PathOf("alone.wav"));

        Outcome outcome = Train(Model, $"margin --dev {other.Root}");

        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains("the development set: it has less than a second of usable speech", outcome.Error);
    }

    [Fact]
    public void EllipsoidsAreAdaptedByTheFeaturesWithAWarning()
    {
        Train(Model, "margin --components 1 --passes 0").Succeeded();

        Outcome outcome = Outcome.OfSonant("recognize", toy.Test, "--model", Model, "--adapt", "mllr").Succeeded();

        Assert.Contains("fMLLR is used", outcome.Error);
        Assert.Equal(toy.PhoneText, outcome.Output);
    }

    [Theory]
    [InlineData("mono --components 2", "--components goes only with")]
    [InlineData("margin-frame --soft-max-scale 1", "--soft-max-scale goes only with margin and semi-markov")]
    [InlineData("sat --dev other", "--dev goes only with margin-frame, margin and semi-markov")]
    [InlineData("margin --bins 2", "--bins goes only with --recipe semi-markov")]
    [InlineData("margin --components 33", "from 1 to 32")]
    public void OptionsThatWouldDoNothingAreRefused(string recipe, string message)
    {
        Outcome outcome = Train(Model, recipe);

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(message, outcome.Error);
    }

    // A steady tone has no parts, so equal bins can fit one better as two phones. No other error is allowed.
    private void AssertPhones(string found, bool maySplit)
    {
        string merged = Regex.Replace(found, @"( [A-E])\1", "$1");
        Assert.Equal(toy.PhoneText, merged);
        Assert.InRange(found.Length - merged.Length, 0, maySplit ? merged.Length / 10 : 0);
    }

    // The start already recognises the toy language without error, so training shows only in the loss and in the paths' scores.
    private void AssertTrainingHadAnEffect(string recipe, double[] losses)
    {
        using var other = new Scratch();
        string start = other.PathOf("start.sonant");
        Train(start, Regex.Replace(recipe, @" --passes \d+", "") + " --passes 0").Succeeded();

        double[] before = LatticeScores.Of(toy.Test, "--model", start);
        double[] after = LatticeScores.Of(toy.Test, "--model", Model);

        Assert.True(losses[^1] < 0.95 * losses[0], $"The loss did not fall: {string.Join(", ", losses)}.");
        Assert.InRange(LatticeScores.MeanDistance(before, after), 1, double.MaxValue);
    }

    /// <summary>Trains <see cref="Model"/>, and returns the loss of each pass.</summary>
    private double[] TrainAndReadLosses(string recipe)
    {
        using var other = new Scratch();
        string trace = other.PathOf("trace.tsv");
        Train(Model, $"{recipe} --trace {trace}").Succeeded();
        return
        [
            .. File.ReadLines(trace)
                .Select(line => line.Split('\t'))
                .Where(columns => columns[2] == "loss")
                .Select(columns => double.Parse(columns[3], CultureInfo.InvariantCulture)),
        ];
    }

    private Outcome Train(string model, string recipe) =>
        Outcome.OfSonant(["train", toy.Train, "--lexicon", toy.Lexicon, "-o", model, "--recipe", .. recipe.Split(' ')]);

    private string Recognize(params string[] more) =>
        Outcome.OfSonant(["recognize", toy.Test, "--model", Model, .. more]).Succeeded().Output;
}
