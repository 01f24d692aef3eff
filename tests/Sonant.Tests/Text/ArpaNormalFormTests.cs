using Sonant.IO;
using Sonant.Text;

namespace Sonant.Tests.Text;

public sealed class ArpaNormalFormTests
{
    private const string Composed = "caf\u00E9";
    private const string Decomposed = "cafe\u0301";

    // X and Y stand for the two forms, which are equally frequent.
    private static readonly string[] Sentences = ["a X b", "a Y b", "a X a", "b Y Y", "X b b", "Y X", "a b", "b a X b", "a Y"];

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void TheFormsOfAWordAreMergedAtEveryOrder(int order)
    {
        LanguageModel separate = Estimate(order);

        LanguageModel merged = Read(TextOf(separate).Replace("X", Composed).Replace("Y", Decomposed));

        Assert.Equal(separate.Vocabulary.Count - 1, merged.Vocabulary.Count);
        foreach (string history in new[] { "", "a", "b", "a b", "b a", "<s>", "<s> b" })
        {
            double sum = Probability(separate, history, "X") + Probability(separate, history, "Y");

            // After b only one form is listed, and the share of the other is estimated.
            Assert.Equal(sum, Probability(merged, history, Composed), tolerance: history.Contains('b') ? 0.1 * sum : 1e-5);
            Assert.Equal(Probability(separate, history, "a"), Probability(merged, history, "a"), 1e-5);
        }

        // The estimated shares of unlisted forms leave the sums a few percent off in so small a model.
        foreach (string history in new[] { Composed, $"a {Composed}", $"b {Composed}", $"{Composed} b" })
        {
            double total = merged.Vocabulary.Where(word => word != "<s>").Sum(word => Probability(merged, history, word));
            Assert.Equal(1, total, 0.05);
        }
    }

    [Fact]
    public void TheFormsOfAHistoryAreMixed()
    {
        LanguageModel separate = Estimate(order: 2);

        LanguageModel merged = Read(TextOf(separate).Replace("X", Composed).Replace("Y", Decomposed));

        double mean = (Probability(separate, "X", "b") + Probability(separate, "Y", "b")) / 2;
        Assert.Equal(mean, Probability(merged, Composed, "b"), 1e-5);
    }

    [Fact]
    public void ARepeatThatNoFormExplainsIsNamed()
    {
        const string Text = $"\\data\\\nngram 1=2\nngram 2=2\n\\1-grams:\n-1 </s>\n-1 {Composed}\n"
            + $"\\2-grams:\n-1 {Composed} </s>\n-1 {Composed} </s>\n\\end\\";

        Problem problem = Assert.Throws<InputException>(() => Read(Text)).Problem;

        Assert.Equal((9, $"the 2-gram '{Composed} </s>' is listed twice"), (problem.Line, problem.Cause));
    }

    internal static string TextWithBothForms() =>
        TextOf(LanguageModel.Estimate([["ab", "X", "bed"], ["ab", "Y", "bed"], ["X", "ab"]], order: 3))
            .Replace("X", Composed)
            .Replace("Y", Decomposed);

    private static LanguageModel Estimate(int order) => LanguageModel.Estimate(Sentences.Select(text => text.Split(' ')), order);

    private static string TextOf(LanguageModel model)
    {
        using var scratch = new Scratch();
        model.Save(scratch.PathOf("a.arpa"));
        return File.ReadAllText(scratch.PathOf("a.arpa"));
    }

    private static LanguageModel Read(string text)
    {
        using var reader = new StringReader(text);
        return LanguageModel.LoadText(reader, "a.arpa");
    }

    private static double Probability(LanguageModel model, string history, string word)
    {
        int state = 0;
        foreach (string previous in history.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            model.Score(state, model.FindWord(previous), out state);
        }

        return Math.Exp(model.Score(state, model.FindWord(word), out _));
    }
}
