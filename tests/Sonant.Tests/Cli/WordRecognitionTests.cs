using MathNet.Numerics.LinearAlgebra;
using Sonant.Annotations;
using Sonant.Audio;
using Sonant.Lattices;
using Matrix = Sonant.Numerics.Matrix;

namespace Sonant.Tests.Cli;

public sealed class WordRecognitionTests : IClassFixture<ToyModel>, IDisposable
{
    private readonly Scratch scratch = new();
    private readonly ToyModel toy;
    private readonly string trigram;

    public WordRecognitionTests(ToyModel toy)
    {
        (this.toy, trigram) = (toy, scratch.PathOf("words.arpa"));
        var random = new Random(4);
        string text = string.Join('\n', Enumerable.Range(0, 100).Select(_ => string.Join(' ', ToySpeech.Sentence(random))));
        Outcome.OfSonant("lm", scratch.Write("text.txt", text), "-o", trigram).Succeeded();
    }

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("tri")]
    [InlineData("sat")]
    public void EveryRecipeRecognisesAndAlignsWithEveryAdaptation(string recipe)
    {
        string model = scratch.PathOf("model.sonant"), again = scratch.PathOf("again.sonant");
        Outcome.OfSonant(
            "train", toy.Train, "--lexicon", toy.Lexicon, "--recipe", recipe, "-o", model, "--threads", "1").Succeeded();
        Outcome.OfSonant(
            "train", toy.Train, "--lexicon", toy.Lexicon, "--recipe", recipe, "-o", again, "--threads", "3").Succeeded();

        Assert.Equal(File.ReadAllBytes(model), File.ReadAllBytes(again));
        Assert.InRange(toy.BoundaryError(model), 0, 0.025);
        Assert.All(["none", "mllr", "lattice-mllr", "fmllr", "lattice-fmllr"], method =>
            Assert.Equal(
                toy.WordText, Recognize(toy.Test, "--model", model, "--lm", trigram, "--adapt", method, "--adapt-rounds", "2")));
        Assert.Equal(
            toy.WordText, Recognize(toy.Test, "--model", model, "--lm", trigram, "--adapt", "fmllr", "--adapt-span", "1"));

        Outcome.OfSonant("train", toy.Train, "--from", model, "-o", again).Succeeded();
        Assert.Equal(toy.WordText, Recognize(toy.Test, "--model", again, "--lm", trigram));
    }

    [Theory]
    [InlineData("tri")]
    [InlineData("sat")]
    public void EveryAdaptationFitsAnUnlikeSpeakerBetterAndInItsOwnWay(string recipe)
    {
        string model = scratch.PathOf("model.sonant"), corpus = scratch.PathOf("high");
        Outcome.OfSonant("train", toy.Train, "--lexicon", toy.Lexicon, "--recipe", recipe, "-o", model).Succeeded();

        // The same language, 12% higher: far enough for errors, and so for lattices that hold more than the best path.
        var random = new Random(8);
        List<string> transcripts = [];
        for (int i = 0; i < 14; i++)
        {
            string[] words = ToySpeech.Sentence(random);
            Waveform audio = new Waveform(ToySpeech.Say(words, random).Samples, 18_000).Resample(ToySpeech.Rate);
            ToySpeech.Save(scratch.PathOf($"high/speaker/{i}.wav"), audio.Samples.ToArray());
            transcripts.Add($"{i} {string.Join(' ', words)}");
        }

        string[] Arguments(string adaptation) => [corpus, "--model", model, "--lm", trigram, "--adapt", .. adaptation.Split(' ')];
        int WrongSentences(string adaptation) => transcripts.Except(Recognize(Arguments(adaptation)).Split('\n')).Count();
        double MeanScore(string adaptation) => LatticeScores.Of(Arguments(adaptation)).Average();

        string[] methods = ["mllr", "lattice-mllr", "fmllr", "lattice-fmllr"];
        int unadaptedErrors = WrongSentences("none");
        double unadaptedScore = MeanScore("none");
        double[] scores = [.. methods.Select(MeanScore)];

        Assert.All(methods, method => Assert.True(WrongSentences(method) < unadaptedErrors));
        Assert.All(scores, score => Assert.InRange(score - unadaptedScore, 1000, double.MaxValue));
        Assert.Distinct([.. scores, MeanScore("mllr --adapt-rounds 2"), MeanScore("fmllr --adapt-span 4")]);
    }

    [Fact]
    public void APhraseListAllowsOnlyItsPhrases()
    {
        string[] said = [.. toy.Truth.Values.Select(each => string.Join(' ', each.Words))];
        string phrases = scratch.Write("phrases.txt", string.Join(".\n", said.Skip(1).Append("ace bed ace")));

        string[] heard =
            [.. Recognize(toy.Test, "--model", toy.Model, "--phrases", phrases).TrimEnd().Split('\n').Select(line => line[4..])];

        Assert.Equal(said[1..], heard[1..]);
        Assert.Contains(heard[0], said.Skip(1).Append("ace bed ace"));
    }

    [Theory]
    [InlineData("search")]
    [InlineData("map")]
    public void LatticesOnDiskGiveTheSameAlternativesAndHoldTheTruth(string kind)
    {
        string folder = scratch.PathOf("lattices");
        string direct = Recognize(
            toy.Test,
            "--model",
            toy.Model,
            "--lm",
            trigram,
            "--lattices",
            folder,
            "--lattice-kind",
            kind,
            "--nbest",
            "3",
            "--lattice-beam",
            "1000",
            "--beam",
            "2000");

        Assert.Equal(direct, Outcome.OfSonant("lattice", folder, "--nbest", "3").Succeeded().Output);
        Assert.All(toy.Truth, each => Assert.Contains($"{each.Key}-1 {string.Join(' ', each.Value.Words)}\n", direct));
        Assert.Equal(kind == "search", direct.Contains("u00-3 "));
        Assert.Equal(toy.WordText, Outcome.OfSonant("lattice", folder, "--prune", "0.01", "--lm", trigram).Succeeded().Output);
        Assert.Matches(
            @"oracle error +0\.00%\ndensity", Outcome.OfSonant("lattice", folder, "--oracle", toy.Test).Succeeded().Output);

        string cut = Path.Combine(folder, "u03.slf");
        File.WriteAllLines(cut, File.ReadAllLines(cut)[..^1]);
        Outcome outcome = Outcome.OfSonant("lattice", folder);
        Assert.Equal((3, 7), (outcome.ExitCode, outcome.Output.Count('\n')));
        Assert.Matches(@"u03\.slf:\d+: the lattice is cut short", outcome.Error);
    }

    [Fact]
    public void HomophonesShareTheConfidence()
    {
        string lexicon = scratch.Write("lexicon.txt", ToySpeech.Lexicon + "bedd B E D\n"), unigram = scratch.PathOf("1.arpa");
        Outcome.OfSonant("lm", scratch.Write("1.txt", "bed bed bed bedd ace"), "--order", "1", "-o", unigram).Succeeded();
        (float[] samples, Interval[] phones) = ToySpeech.Say(["ace", "bed"], new Random(3));
        ToySpeech.Save(scratch.PathOf("a.wav"), samples);

        Recognize(
            scratch.PathOf("a.wav"),
            "--model",
            toy.Model,
            "--lexicon",
            lexicon,
            "--lm",
            unigram,
            "-o",
            scratch.PathOf("a.ctm"),
            "--lattices",
            scratch.Root);

        IReadOnlyList<Interval> words = AnnotationFile.Load(scratch.PathOf("a.ctm"))[0].Tiers[0].Intervals;
        double Probability(string word) =>
            Math.Exp(Lattice.Load(scratch.PathOf("a.slf")).Links.First(link => link.Word == word).Language);
        Assert.Equal(["ace", "bed"], words.Select(word => word.Label));
        Assert.Equal(phones[3].Start, words[1].Start, 0.04);
        Assert.Equal(1, words[0].Confidence!.Value, 0.01);
        Assert.Equal(Probability("bed") / (Probability("bed") + Probability("bedd")), words[1].Confidence!.Value, 0.01);
        Assert.Matches(
            @"^1\n00:00:00,\d+ --> .*\nace bed\n",
            Recognize(scratch.PathOf("a.wav"), "--model", toy.Model, "--lm", trigram, "--format", "srt"));
    }

    [Fact]
    public void AHundredThousandWordsAndAFourGramAreSearched()
    {
        // The other words begin as the real ones do, and are too long to be said here.
        var random = new Random(1);
        string[] others = [.. Enumerable.Range(0, 120_000).Select(_ =>
            new string(random.GetItems<char>("abcde", 14)) + "aabbccddeeaabbccddee").Distinct()];
        string lexicon = scratch.Write("large.txt", ToySpeech.Lexicon + ToySpeech.LexiconOf(others));
        string text = scratch.Write("others.txt", string.Join('\n', others.Chunk(10).Select(line => string.Join(' ', line))));
        Outcome.OfSonant("lm", text, scratch.PathOf("text.txt"), "--order", "4", "-o", trigram).Succeeded();

        Assert.InRange(others.Length, 100_000, 120_000);
        Assert.Equal(toy.WordText, Recognize(toy.Test, "--model", toy.Model, "--lexicon", lexicon, "--lm", trigram));
    }

    [Theory]
    [InlineData("the transcripts", "--adapt", "mllr")]
    [InlineData("the transcripts", "--adapt", "fmllr")]
    [InlineData("what was recognised", "--unsupervised")]
    public void ASpeakersModelFitsThatSpeakerBetter(string source, params string[] options)
    {
        // The same language, 6% higher.
        var random = new Random(8);
        for (int i = 0; i < 14; i++)
        {
            string[] words = ToySpeech.Sentence(random);
            ToySpeech.Save(
                scratch.PathOf($"high/{i}.wav"),
                new Waveform(ToySpeech.Say(words, random).Samples, 17_000).Resample(16_000).Samples.ToArray());
            scratch.Write($"high/{i}.lab", string.Join(' ', words));
        }

        string own = scratch.PathOf("own.sonant"), heldOut = scratch.PathOf("held-out.wav");
        File.Move(scratch.PathOf("high/13.wav"), heldOut);
        Outcome outcome = Outcome.OfSonant(
            ["adapt", scratch.PathOf("high"), "--model", toy.Model, "-o", own, .. options]).Succeeded();

        double Score(string model)
        {
            Assert.Equal(
                $"held-out {File.ReadAllText(scratch.PathOf("high/13.lab"))}\n",
                Recognize(heldOut, "--model", model, "--lm", trigram, "--lattices", scratch.Root));
            // Likelihoods of differently transformed features compare only with the Jacobian.
            Matrix weights = SpeechModel.Load(model).Acoustics.FrontEnd.Projection.Weights;
            var linear =
                CreateMatrix.Dense<double>(weights.RowCount, weights.ColumnCount - 1, (row, column) => weights[row, column]);
            var lattice = Lattice.Load(scratch.PathOf("held-out.slf"));
            return lattice.BestPaths(
                1)[0].Score + (100 * lattice.Times[^1] * linear.TransposeAndMultiply(linear).Cholesky().DeterminantLn / 2);
        }

        Assert.Contains(source, outcome.Error);
        Assert.Contains("made for one speaker", Outcome.OfSonant("info", own).Output);
        Assert.True(Score(own) > Score(toy.Model) + 100);
    }

    [Fact]
    public void TrainingLearnsWhichPronunciationIsUsed()
    {
        string lexicon = scratch.Write(
            "variants.txt", ToySpeech.Lexicon + "bed B A D\nunsaid A\nunsaid B\n"), model = scratch.PathOf("m.sonant");

        Outcome.OfSonant(
            "train", toy.Train, "--from", toy.Model, "--lexicon", lexicon, "--recipe", "mono", "-o", model).Succeeded();

        double[] Probabilities(string word) => [.. SpeechModel.Load(model).Lexicon!.Find(word).Select(each => each.Probability)];
        int uses = Directory.GetFiles(toy.Train, "*.lab", SearchOption.AllDirectories).Sum(
            file => File.ReadAllText(file).Split(' ').Count("bed".Equals));
        Assert.Equal([1, 1.0 / (uses + 1)], Probabilities("bed"));
        Assert.Equal([1, 1], Probabilities("unsaid"));
    }

    private static string Recognize(params string[] arguments) =>
        Outcome.OfSonant(["recognize", .. arguments]).Succeeded().Output;
}
