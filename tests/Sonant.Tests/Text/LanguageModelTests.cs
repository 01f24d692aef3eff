using Sonant.Text;

namespace Sonant.Tests.Text;

public sealed class LanguageModelTests : IDisposable
{
    private const string Bigram = """
        \data\
        ngram 1=6
        ngram 2=3
        \1-grams:
        -99 <s> -0.5
        -1 </s> -99
        -2 <unk>
        -0.5 THE -0.25
        -1.5 CAT 0
        -3 Cat
        \2-grams:
        -0.1 <s> THE
        -0.2 THE CAT
        -0.3 <unk> CAT
        \end\
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(5)]
    [InlineData(8)]
    public void PrunedModelsScoreAsTheRecursionDoesInEveryForm(int order)
    {
        var random = new Random(order);
        for (int trial = 0; trial < 15; trial++)
        {
            var plain = PlainArpa.Pruned(random, order);
            LanguageModel model = Load(plain.ToString());
            AssertWellFormed(model);
            for (int sentence = 0; sentence < 10; sentence++)
            {
                AssertScores(plain, model, plain.Sentence(random, 4), PlainArpa.Words);
            }

            string saved = scratch.PathOf(trial % 2 == 0 ? "saved.arpa" : "saved.arpa.gz");
            model.Save(saved);
            Assert.Equal(trial % 2 == 0 ? '\\' : 0x1F, File.ReadAllBytes(saved)[0]);
            AssertScores(plain, LanguageModel.Load(saved), plain.Sentence(random, 30), PlainArpa.Words);
            Assert.Equal(Listing(model), Listing(Packed.RoundTrip(model.Write, LanguageModel.Read)));
        }
    }

    [Fact]
    public void SavingLosesNoDigit()
    {
        var model = LanguageModel.Estimate([["a", "b", "a", "c"], ["b", "a"], ["c"]], 3);
        model.Save(scratch.PathOf("saved.arpa"));
        Assert.Equal(Listing(model), Listing(LanguageModel.Load(scratch.PathOf("saved.arpa"))));
    }

    [Fact]
    public void OnlyHistoriesThatMatterAreStates()
    {
        LanguageModel model = Load(Bigram);
        Assert.Equal((0, 1, 2), (model.SentenceStartId, model.SentenceEndId, model.UnknownWordId));
        Assert.Equal([1, 0, 2, 3, 0, 0], model.Arcs(0).ToArray().Select(arc => arc.NextState));
        Assert.Equal((1, 4), (model.StartState, model.StateCount));
    }

    [Fact]
    public void PerplexityMatchesCaseAndLeavesOutUnknownWords()
    {
        // THE -0.1, CAT -0.2, </s> -1; then dog unscored, CAT -0.3, Cat -3, </s> -1.
        Perplexity result = Load(Bigram).Measure([["<s>", "the", "cat", "</s>"], ["dog", "cat", "Cat"]]);
        Assert.Equal((2, 5, 1, 0.2), (result.Sentences, result.Words, result.UnknownWords, result.UnknownRate));
        Assert.Equal(Math.Pow(10, 5.6 / 6), result.Value, 1e-4);
    }

    [Fact]
    public void WithoutUnkAnUnknownWordClearsTheHistory()
    {
        Perplexity result = Load(Bigram.Replace("<unk>", "other", StringComparison.Ordinal)).Measure([["the", "dog", "cat"]]);
        Assert.Equal(Math.Pow(10, (0.1 + 1.5 + 1) / 3), result.Value, 1e-4);
    }

    [Theory]
    [InlineData("an4/an4.arpa", 2, 107)]
    [InlineData("english/phones.2gram.arpa", 2, 42)]
    [InlineData("english/words.3gram.arpa.gz", 3, 21028)]
    public void RealModelsScoreAsTheRecursionDoes(string file, int order, int words)
    {
        var model = LanguageModel.Load(Needs.Data(file));
        Assert.Equal((order, words), (model.Order, model.Vocabulary.Count));

        var plain = PlainArpa.Parse(Needs.Data(file), order);
        AssertScores(plain, model, plain.Sentence(new Random(1), 300), [.. model.Vocabulary.Take(10)]);
    }

    private static void AssertScores(PlainArpa plain, LanguageModel model, string[] sentence, string[] candidates)
    {
        int state = model.StartState;
        for (int i = 0; i < sentence.Length; i++)
        {
            foreach (string word in candidates.Append(sentence[i]))
            {
                double expected = Math.Log(10) * plain.Score(["<s>", .. sentence[..i]], word);
                Assert.Equal(expected, model.Score(state, model.FindWord(word), out _), 1e-4);
            }

            model.Score(state, model.FindWord(sentence[i]), out state);
        }
    }

    internal static void AssertWellFormed(LanguageModel model)
    {
        Assert.Equal(Enumerable.Range(0, model.Vocabulary.Count), model.Arcs(0).ToArray().Select(arc => arc.Word));
        Assert.Equal(-1, model.BackOff(0, out _));
        for (int state = 1; state < model.StateCount; state++)
        {
            Assert.InRange(model.BackOff(state, out _), 0, state - 1);
            int previous = -1;
            foreach (NGramArc arc in model.Arcs(state))
            {
                Assert.InRange(arc.Word, previous + 1, model.Vocabulary.Count - 1);
                Assert.InRange(arc.NextState, 0, model.StateCount - 1);
                Assert.Equal((arc.LogProbability, arc.NextState), (model.Score(state, arc.Word, out int next), next));
                previous = arc.Word;
            }
        }
    }

    private static string[] Listing(LanguageModel model) =>
    [
        $"{model.Order} {string.Join(' ', model.Vocabulary)}",
        .. Enumerable.Range(0, model.StateCount).Select(state =>
            $"{model.BackOff(state, out float weight)} {weight} {string.Join(' ', model.Arcs(state).ToArray())}"),
    ];

    private LanguageModel Load(string text) => LanguageModel.Load(scratch.Write("model.arpa", text));
}
