using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.Svm;

namespace Sonant.Tests.Cli;

public sealed class SvmRecipeTests(ToyModel toy) : IClassFixture<ToyModel>, IDisposable
{
    private readonly Scratch scratch = new();

    private string Model => scratch.PathOf("model.sonant");

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("--frames-per-class 400")]
    [InlineData("--frames-per-class 300 --states 1")]
    [InlineData("--frames-per-class 100 --kernel linear")]
    [InlineData("--frames-per-class 60 --grid each --cost 8 --states 1")]
    [InlineData("--frames-per-class 60 --svm-solver cvm --max-support-vectors 50")]
    public void ItRecognisesAndAlignsAndIsTheSameOnAnyThreads(string options)
    {
        Train(Model, $"{options} --from {toy.Model} --threads 1").Succeeded();
        Train(scratch.PathOf("again.sonant"), $"{options} --from {toy.Model} --threads 3").Succeeded();

        Assert.Equal(File.ReadAllBytes(Model), File.ReadAllBytes(scratch.PathOf("again.sonant")));
        Assert.Equal(toy.PhoneText, Recognize());
        Assert.Equal(toy.WordText, Recognize("--lm", toy.WordModel, "--adapt", "fmllr"));
        Assert.InRange(toy.BoundaryError(Model), 0, 0.012);
    }

    [Fact]
    public void TyingSparesTheMachinesWithinAPhoneAndPruningStartsFromTheActiveStates()
    {
        Train(Model, $"--frames-per-class 100 --context-pairs 0 --from {toy.Model}").Succeeded();
        SpeechModel model = SpeechModel.Load(Model);
        SvmHmmModel svms = ((SvmScorer)model.Acoustics.Scorer).Model;
        double SvmsPerFrame(SvmScoringOptions scoring)
        {
            var recognizer = new Recognizer(model, new RecognitionOptions { Svm = scoring, Beam = 10 });
            recognizer.Recognize(Corpus.Load(toy.Test));
            return ((SvmScorer)recognizer.Model.Acoustics.Scorer).EvaluationCounter.SvmsPerFrame;
        }

        int[] phoneOfClass = svms.PhonesOfClasses(model.Acoustics.Hmms);
        bool[] isKept = ImplicitTying.KeptPairs(svms.Store.Svms, phoneOfClass, minAccuracy: 2);

        Assert.Equal(OneVsOnePairs.All(svms.ClassCount).Select(pair => pair.Positive / 3 == pair.Negative / 3), isKept);
        Assert.InRange(SvmsPerFrame(new() { Pruning = 1e15 }), 1, 0.8 * SvmsPerFrame(new() { Context = SvmContext.None }));
    }

    [Fact]
    public void EveryWayOfScoringWorksAndAPhoneLastsThreeFramesThoughItHasOneState()
    {
        Train(Model, "--states 1 --frames-per-class 600").Succeeded();

        Assert.True(SpeechModel.Load(Model).HasContext);
        Assert.Contains("6, of up to 600 frames", Outcome.OfSonant("info", Model).Output);
        foreach (string options in new[] { "--svm-context none", "--svm-context product", "--prune 100", "--tying 0.6" })
        {
            Assert.Equal(toy.PhoneText, Recognize(options.Split(' ')));
        }

        Assert.NotEqual(toy.PhoneText, Recognize("--tying", "1", "--svm-context", "none"));
        var eager = new Recognizer(SpeechModel.Load(Model), new RecognitionOptions { InsertionPenalty = -100 });
        IEnumerable<Interval> phones =
            eager.Recognize(Corpus.Load(toy.Test)).Annotations.SelectMany(each => each.Tiers[0].Intervals.SkipLast(1));
        Assert.Equal(0.03, phones.Min(phone => phone.Duration), 1e-6);
    }

    [Theory]
    [InlineData("", "fMLLR, to each speaker")]
    [InlineData(" --no-speaker-transforms", "on request")]
    public void ItTakesTheFeaturesOfASatModel(string option, string adaptation)
    {
        string sat = scratch.PathOf("sat.sonant"), speaker = scratch.PathOf("speaker.sonant");
        Outcome.OfSonant("train", toy.Train, "--lexicon", toy.Lexicon, "--tied-states", "30", "--gaussians", "60", "-o", sat);

        Train(Model, $"--from {sat} --frames-per-class 200{option}").Succeeded();

        Assert.Contains(adaptation, Outcome.OfSonant("info", Model).Output);
        Assert.Contains("40, from 13 cepstra", Outcome.OfSonant("info", Model).Output);
        Assert.Equal(toy.PhoneText, Recognize());
        Outcome.OfSonant("adapt", Path.Combine(toy.Train, "speaker0"), "--model", Model, "-o", speaker).Succeeded();
        Assert.InRange(toy.BoundaryError(speaker), 0, 0.012);
    }

    [Fact]
    public void PhonesWithTooFewFramesAreNamedAndTheRestStillWork()
    {
        // X is said three times, and Y once, each as an A.
        var random = new Random(3);
        foreach ((int index, string word) in new[] { "xb", "xb", "xb", "yb" }.Index())
        {
            ToySpeech.Save(scratch.PathOf($"more/speaker0/rare{index}.wav"), ToySpeech.Say(["dec", "ab"], random).Samples);
            scratch.Write($"more/speaker0/rare{index}.lab", $"dec {word}");
        }

        string lexicon = scratch.Write("lexicon.txt", ToySpeech.LexiconOf([.. ToySpeech.Words, "xb", "yb"]));
        string[] corpora = [toy.Train, scratch.PathOf("more")];

        Outcome outcome = Outcome.OfSonant(
            ["train", .. corpora, "--lexicon", lexicon, "--recipe", "svm", "--frames-per-class", "100", "-o", Model]).Succeeded();

        Assert.Contains("the phones Y have too few frames for a machine", outcome.Error);
        Assert.Contains("the phones X have too few frames for a class in each state", outcome.Error);
        Assert.Equal(toy.WordText, Recognize("--lm", toy.WordModel));
        (float[] samples, Interval[] phones) = ToySpeech.Say(["ab", "dec", "ab"], random);
        Interval unknown =
            new Aligner(SpeechModel.Load(Model)).Align(new(samples, ToySpeech.Rate), "ab xyzzy ab").Tiers[0].Intervals[1];
        Assert.Equal(phones[2].Start, unknown.Start, 0.03);
        Assert.Equal(phones[4].End, unknown.End, 0.03);
    }

    [Fact]
    public void ACorpusWithNoPhoneOfEnoughFramesIsRefused()
    {
        static float[] Say(string word) => ToySpeech.Say([word], new Random(1)).Samples;
        ToySpeech.Save(scratch.PathOf("tiny/u.wav"), [.. Say("bed"), .. Say("ac")]);
        scratch.Write("tiny/u.lab", "bed ac");

        Outcome outcome = Outcome.OfSonant("train", scratch.PathOf("tiny"), "--from", toy.Model, "--lexicon",
            scratch.Write("lexicon.txt", ToySpeech.LexiconOf(["bed", "ac"])), "--recipe", "svm", "-o", Model);

        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains("too few of its phones have the 20 frames", outcome.Error);
    }

    [Fact]
    public void WithNoTimeForContextsThereAreNoneAndAWarning()
    {
        Outcome outcome = Train(Model, $"--from {toy.Model} --states 1 --frames-per-class 600 --context-seconds 0").Succeeded();

        Assert.Contains("ran out after 0 of 10 pairs", outcome.Error);
        Assert.False(SpeechModel.Load(Model).HasContext);
    }

    [Theory]
    [InlineData("train --recipe mono --cost 1", "--cost goes only with --recipe svm")]
    [InlineData("train --recipe svm --components 1", "--components goes only with")]
    [InlineData("train --recipe svm --max-support-vectors 9", "goes only with --svm-solver cvm or bvm")]
    [InlineData("train --recipe svm --kernel linear --svm-solver bvm", "must be smo")]
    [InlineData("recognize --prune 10", "--prune goes only with an svm model")]
    public void OptionsThatWouldDoNothingAreRefused(string command, string message)
    {
        Outcome outcome =
            Outcome.OfSonant([.. command.Split(' '), toy.Test, "--lexicon", toy.Lexicon, "-o", scratch.PathOf("a.txt")]);

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(message, outcome.Error);
    }

    private Outcome Train(string model, string options) =>
        Outcome.OfSonant(["train", toy.Train, "--lexicon", toy.Lexicon, "-o", model, "--recipe", "svm", .. options.Split(' ')]);

    private string Recognize(params string[] more) =>
        Outcome.OfSonant(["recognize", toy.Test, "--model", Model, .. more]).Succeeded().Output;
}
