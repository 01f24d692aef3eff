using Sonant.Annotations;

namespace Sonant.Tests.Cli;

public sealed class AlignAndRecognizeTests(ToyModel toy) : IClassFixture<ToyModel>, IDisposable
{
    private readonly Scratch scratch = new();

    private string Recording => Path.Combine(toy.Test, "speaker0", "u00.wav");

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void TextGridsMirrorTheCorpusAndWordsSpanTheirPhones()
    {
        Outcome.OfSonant("align", toy.Test, "--model", toy.Model, "-o", scratch.PathOf("grids")).Succeeded();

        Assert.Equal(8, Directory.GetFiles(scratch.PathOf("grids"), "*", SearchOption.AllDirectories).Length);
        Annotation grid = Assert.Single(AnnotationFile.Load(scratch.PathOf("grids/speaker1/u01.TextGrid")));
        Assert.Equal(["words", "phones"], grid.Tiers.Select(tier => tier.Name));
        Assert.Equal(toy.Truth["u01"].Words, grid.Tiers[0].Intervals.Select(word => word.Label));
        Assert.All(grid.Tiers[0].Intervals, word => Assert.Equal(
            word.Label.ToUpperInvariant(),
            string.Concat(grid.Tiers[1].Intervals.Where(phone =>
                phone.Start >= word.Start && phone.End <= word.End).Select(phone => phone.Label))));
    }

    [Fact]
    public void TheVariantThatWasSaidIsChosen()
    {
        string lexicon = scratch.Write(
            "variants.txt", string.Concat(ToySpeech.Words.Select(word => $"{word} E C\n")) + ToySpeech.Lexicon);

        Assert.Equal(toy.BoundaryError(toy.Model), toy.BoundaryError(toy.Model, "--lexicon", lexicon), 1e-9);
    }

    [Fact]
    public void AnUnknownWordIsListedAndAbsorbedByTheFiller()
    {
        string[] words = [.. toy.Truth["u00"].Words];
        Interval[] said = toy.Truth["u00"].Phones[words[0].Length..][..words[1].Length];
        words[1] = "Zyzzyva";

        Outcome outcome = Outcome.OfSonant(
            "align", Recording, "--model", toy.Model, "--text", string.Join(", ", words), "-o", scratch.PathOf("a.json"));

        Assert.Contains("lacks 1 word, which the filler 'spn' stands in for: Zyzzyva", outcome.Succeeded().Error);
        Annotation annotation = Assert.Single(AnnotationFile.Load(scratch.PathOf("a.json")));
        Interval word = annotation.Tiers[0].Intervals[1];
        Assert.Equal(word with { Label = "spn" }, Assert.Single(annotation.Tiers[1].Intervals, phone => phone.Label == "spn"));
        Assert.Equal("Zyzzyva", word.Label);
        Assert.Equal(said[0].Start, word.Start, 0.05);
        Assert.Equal(said[^1].End, word.End, 0.05);
    }

    [Fact]
    public void ALanguageModelGivesWordsUnlessPhonesAreAskedFor()
    {
        string words = scratch.PathOf("words.arpa"), phones = scratch.PathOf("phones.arpa");
        Outcome.OfSonant(
            "lm",
            scratch.Write("words.txt", string.Join(' ', [.. ToySpeech.Words, "unsayable"])),
            "--order",
            "1",
            "-o",
            words).Succeeded();
        Outcome.OfSonant("lm", scratch.Write("phones.txt", toy.PhoneText), "--ids", "--order", "2", "-o", phones).Succeeded();

        Outcome recognised = Outcome.OfSonant("recognize", toy.Test, "--model", toy.Model, "--lm", words).Succeeded();

        Assert.Equal(toy.WordText, recognised.Output);
        Assert.Contains("1 of its 7 words have no pronunciation in the model's phones (unsayable)", recognised.Error);
        Assert.Equal(
            toy.PhoneText, Outcome.OfSonant("recognize", toy.Test, "--model", toy.Model, "--lm", phones, "--phones").Output);
        Assert.Contains("add --phones", Outcome.OfSonant("recognize", toy.Test, "--model", toy.Model, "--lm", phones).Error);
        Assert.Contains(
            "leave out --phones", Outcome.OfSonant("recognize", toy.Test, "--model", toy.Model, "--lm", words, "--phones").Error);
    }

    [Fact]
    public void KeptSilenceFillsTheRecording()
    {
        Outcome.OfSonant(
            "recognize", Recording, "--model", toy.Model, "--keep-silence", "-o", scratch.PathOf("a.json")).Succeeded();

        Annotation annotation = Assert.Single(AnnotationFile.Load(scratch.PathOf("a.json")));
        IReadOnlyList<Interval> phones = annotation.Tiers[0].Intervals;
        Assert.Equal(("sil", "sil"), (phones[0].Label, phones[^1].Label));
        Assert.Equal([0, .. phones.Select(phone => phone.End)], [.. phones.Select(phone => phone.Start), annotation.Duration]);
    }

    [Fact]
    public void AModelAndLexiconThatDoNotFitAreExplained()
    {
        using var output = new Scratch();
        SpeechModel.Load(toy.Model).WithLexicon(null).Save(output.PathOf("bare.sonant"));

        Assert.Contains("--lexicon", Outcome.OfSonant("align", toy.Test, "--model", output.PathOf("bare.sonant")).Error);
        Assert.Contains(
            "are not the model's", Outcome.OfSonant("align", toy.Test, "--lexicon", scratch.Write("ipa.txt", "ab ɑ β\n")).Error);
    }

    [Theory]
    [InlineData("--text", "ab")]
    [InlineData("--format", "textgrid")]
    [InlineData("--tier", "syllables")]
    public void WrongUsageExitsWithTwo(params string[] options) =>
        Assert.Equal(2, Outcome.OfSonant(["align", toy.Test, "--model", toy.Model, .. options]).ExitCode);
}
