using Sonant.Cli;
using Sonant.Text;

namespace Sonant.Tests.Cli;

public sealed class LmCommandTests : IDisposable
{
    private readonly Scratch scratch = new();

    private string Model => scratch.PathOf("model.arpa.gz");

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("“Don’t,” she said—twice.\n\n…\n<s> ΟΔΟΣ [Laughs] </s>", "", "don't she said twice οδος [laughs]")]
    [InlineData("The cat, the dog", "--keep-case", "The cat the dog")]
    [InlineData("a--1\tYES\nb-2 no\nc-3", "--ids", "yes no")]
    public void TextBecomesAVocabulary(string text, string option, string words)
    {
        string[] options = option.Length > 0 ? [option] : [];
        Lm([scratch.Write("text.txt", text), "-o", Model, .. options]).Succeeded();
        var model = LanguageModel.Load(Model);
        Assert.Equal((3, $"<s> </s> {words}"), (model.Order, string.Join(' ', model.Vocabulary)));
    }

    [Fact]
    public void AModelIsMeasuredInItsOwnLetterCase()
    {
        // A, B and </s> are seen once each, so each has the probability 1/3.
        Lm(scratch.Write("train.txt", "A B"), "-o", Model, "--order", "1", "--keep-case").Succeeded();
        Outcome outcome = Lm(scratch.Write("test.txt", "a, b!\nb c"), "--model", Model).Succeeded();
        Assert.Equal("perplexity     3.00\nsentences      2\nwords          4\nunknown words  1 (25.00%)\n", outcome.Output);
        Assert.Empty(outcome.Error);
    }

    [Fact]
    public void ForgottenIdsAndAnUnsuitableModelAreWarnedOf()
    {
        Assert.Contains("--ids", Lm(scratch.Write("train.txt", "u1 yes\nu2 no"), "-o", Model).Succeeded().Error);
        Assert.Contains("lacks most", Lm(scratch.Write("test.txt", "oui non"), "--model", Model).Succeeded().Error);
    }

    [Fact]
    public void ABadFileAmongSeveralIsSkipped()
    {
        Outcome outcome = Lm(scratch.Write("a.txt", "?"), scratch.Write("b.txt", "yes"), scratch.PathOf("c.txt"), "-o", Model);
        Assert.Equal(ExitCode.SomeSkipped, outcome.ExitCode);
        Assert.Contains("a.txt: the file has no words", outcome.Error);
        Assert.Contains("c.txt: there is no such file", outcome.Error);
        Assert.Contains("yes", LanguageModel.Load(Model).Vocabulary);
    }

    [Theory]
    [InlineData("", "no words")]
    [InlineData("\\data\\\nngram 1=2", "ARPA")]
    public void NoUsableTextIsAFailure(string text, string cause)
    {
        Outcome outcome = Lm(scratch.Write("text.txt", text), "-o", Model);
        Assert.Equal((ExitCode.Failed, false), (outcome.ExitCode, File.Exists(Model)));
        Assert.Contains(cause, outcome.Error);
    }

    [Fact]
    public void ContradictoryOptionsAreWrongUsageAndTheTextIsKept()
    {
        string text = scratch.Write("text.txt", "yes");
        string[][] options = [[], ["-o", Model, "--model", Model], ["--model", Model, "--order", "2"], ["-o", text]];
        Assert.All(options, each => Assert.Equal(ExitCode.WrongUsage, Lm([text, .. each]).ExitCode));
        Assert.Equal("yes", File.ReadAllText(text));
    }

    private static Outcome Lm(params string[] arguments) => Outcome.OfSonant(["lm", .. arguments]);
}
