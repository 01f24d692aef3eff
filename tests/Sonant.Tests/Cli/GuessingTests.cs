using Sonant.Annotations;
using Sonant.Text;

namespace Sonant.Tests.Cli;

/// <summary>Words that the lexicon lacks, in the commands that need pronunciations.</summary>
public sealed class GuessingTests : IClassFixture<ToyModel>, IDisposable
{
    private readonly Scratch scratch = new();
    private readonly ToyModel toy;
    private readonly string lexicon;

    public GuessingTests(ToyModel toy)
    {
        // Every word of four letters, and all of the corpus's but "ace".
        const string Letters = "abcde";
        IEnumerable<string> words =
            from a in Letters from b in Letters from c in Letters from d in Letters select $"{a}{b}{c}{d}";
        (this.toy, lexicon) = (toy, scratch.Write("big.dict", ToySpeech.LexiconOf([.. words, .. ToySpeech.Words[..^1]])));
    }

    private string Model => scratch.PathOf("model.sonant");

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void TrainingLearnsSpellingAndEveryCommandUsesIt()
    {
        const string Note = "The lexicon lacks 1 word, pronounced from the spelling: ace";
        Assert.Contains(Note, Train().Error);

        Assert.InRange(toy.BoundaryError(Model), 0, 0.01);
        Assert.Contains(Note, Outcome.OfSonant("align", toy.Test, "--model", Model).Error);
        Assert.Contains(Note, Outcome.OfSonant("adapt", toy.Test, "--model", Model, "-o", scratch.PathOf("a.sonant")).Error);
        Assert.Equal(toy.WordText, Outcome.OfSonant("recognize", toy.Test, "--model", Model, "--lm", toy.WordModel).Output);
        Assert.Contains(
            "ace, so some words are scored against a guess", Outcome.OfSonant("assess", toy.Test, "--model", Model).Error);
        Assert.Matches(@"\d  ace\n", Outcome.OfSonant("validate", toy.Test, "--model", Model).Output);
        Assert.Equal("ace\tA C E\n", Outcome.OfSonant("g2p", scratch.Write("t.txt", "ace"), "--model", Model).Output);
    }

    [Fact]
    public void TheSpellingModelCanBeLeftOutOrNamed()
    {
        Assert.Contains("the filler 'spn' stands in for: ace", Train("--g2p", "none").Error);
        Assert.Null(SpeechModel.Load(Model).Spelling);

        Outcome.OfSonant("g2p", lexicon, "-o", scratch.PathOf("toy.g2p")).Succeeded();
        Assert.InRange(toy.BoundaryError(Model, "--g2p", scratch.PathOf("toy.g2p")), 0, 0.01);
    }

    [Fact]
    public void AModelWithoutItsLexiconPronouncesEvenACommonIrregularWord()
    {
        File.AppendAllText(lexicon, "ace A C E\nbee B E D\n");
        Train("--omit-lexicon");
        SpeechModel model = SpeechModel.Load(Model);

        Assert.Null(model.Lexicon);
        Assert.NotEqual("B E D", SpellingModel.Train(Lexicon.Load(lexicon), 3, 1, TestContext.Current.CancellationToken)
            .Pronounce("bee")[0].ToString());
        Assert.Equal("B E D", model.Spelling!.Pronounce("bee")[0].ToString());
        Assert.InRange(toy.BoundaryError(Model), 0, 0.01);
        Assert.DoesNotContain("lexicon", Outcome.OfSonant("align", toy.Test, "--model", Model).Error);
    }

    [Theory]
    [InlineData("Of", "AH V")]
    [InlineData("said,", "S EH D")]
    [InlineData("“Don’t”", "D OW N T")]
    [InlineData("cafe\u0301", "K AE F EY")]
    [InlineData("well-known", "W EH L N OW N")]
    [InlineData("21st", "T W EH N T IY F ER S T")]
    [InlineData("Mr.", "M IH S T ER")]
    [InlineData("BBC", "B IY B IY S IY")]
    [InlineData("mp3", "EH M P IY TH R IY")]
    [InlineData("&", "AE N D")]
    [InlineData("yeah", "Y AE")]
    [InlineData("blorfing", "B L AO R F IH NG")]
    [InlineData("[door slams]", null)]
    public void TheBundledModelPronouncesEnglishAsPeopleTypeIt(string written, string? phones)
    {
        TranscriptWord word =
            SpeechModel.English.RequireLexicon(null).PronounceTranscript($"so {written} so").Skip(1).SkipLast(1).Single();
        Assert.Equal(
            phones, word.Pronunciations.Select(each => each.ToString()).FirstOrDefault(each => each == (phones ?? each)));
    }

    [Fact]
    public void TheBundledModelAlignsTheSampleWithNothingElse()
    {
        string output = scratch.PathOf("hello.TextGrid");
        Outcome.OfSonant("align", Path.Combine(Needs.Repository, "samples", "hello.wav"), "-o", output).Succeeded();

        Assert.Equal(["words", "phones"], AnnotationFile.Load(output)[0].Tiers.Select(tier => tier.Name));
        Assert.Equal("Hello this is a sample of speech", AnnotationFile.Load(output)[0].Tiers[0].Text);
        Assert.InRange(new FileInfo(Path.Combine(Needs.Repository, "models", "english.sonant")).Length, 1, 25_000_000);
    }

    private Outcome Train(params string[] more) => Outcome.OfSonant(
        ["train", toy.Train, "--lexicon", lexicon, "--recipe", "mono", "--gaussians", "50", "-o", Model, .. more]).Succeeded();
}
