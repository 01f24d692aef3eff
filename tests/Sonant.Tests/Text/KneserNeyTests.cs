using Sonant.Text;

namespace Sonant.Tests.Text;

public sealed class KneserNeyTests
{
    [Theory]
    [InlineData(1, 300, 150, true)]
    [InlineData(2, 300, 150, true)]
    [InlineData(3, 100, 200, true)]
    [InlineData(4, 3, 100, false)]
    [InlineData(8, 5, 3, false)]
    public void EstimatesMatchTheDefinitionAndSumToOne(int order, int words, int sentences, bool discountsFromCounts)
    {
        var random = new Random(order);
        string[] Sentence() =>
            [.. Enumerable.Range(0, random.Next(9)).Select(_ => $"w{(int)Math.Pow(words, random.NextDouble())}")];
        string[][] text = [.. Enumerable.Range(0, sentences).Select(_ => Sentence())];
        var model = LanguageModel.Estimate(text, order, ["unseen"]);
        var naive = new Naive(text, order, model.Vocabulary.Count - 1);
        Assert.True(!discountsFromCounts || naive.Discounts[order][1] != 0.5, "The text should not need the fall-back.");

        foreach (string[] sentence in text.Take(10).Concat(Enumerable.Range(0, 10).Select(_ => Sentence())))
        {
            string[] tokens = ["<s>", .. sentence.Select(word => model.FindWord(word) < 0 ? "unseen" : word), "</s>"];
            for (int i = 1, state = model.StartState; i < tokens.Length; i++)
            {
                double expected = Math.Log(naive.Probability(tokens[Math.Max(0, i + 1 - order)..(i + 1)]));
                Assert.Equal(expected, model.Score(state, model.FindWord(tokens[i]), out state), 1e-5);
            }
        }

        for (int state = 0; state < model.StateCount; state++)
        {
            double sum = Enumerable.Range(0, model.Vocabulary.Count).Sum(word => Math.Exp(model.Score(state, word, out _)));
            Assert.Equal(1, sum, 1e-5);
        }
    }

    [Fact]
    public void ATinyTextGivesTheValuesWorkedOutByHand()
    {
        // a follows two words and </s> one, so P(a) = (2 - 1 + 1.5 / 2) / 3. After a come a and </s>, once each.
        var model = LanguageModel.Estimate([["<s>", "a", "a", "</s>"]], 2);
        Assert.Equal(["<s>", "</s>", "a"], model.Vocabulary);
        Assert.Equal(1.75 / 3, Math.Exp(model.Score(0, 2, out int afterA)), 1e-6);
        Assert.Equal((0.5 + (1.75 / 3)) / 2, Math.Exp(model.Score(afterA, 2, out _)), 1e-6);
        Assert.Equal(-1, model.UnknownWordId);
    }

    [Fact]
    public void AVocabularyWithoutTextIsUniform()
    {
        var model = LanguageModel.Estimate([], 3, ["a", "b", "c"]);
        Assert.Equal(1, model.StateCount);
        Assert.Equal(4, model.Measure([["a", "c"]]).Value, 1e-5);
    }

    [Fact]
    public void ImpossibleRequestsAreRefused()
    {
        Assert.Throws<ArgumentException>(() => LanguageModel.Estimate([[]], 2));
        Assert.Throws<ArgumentException>(() => LanguageModel.Estimate([["two words"]], 2));
        Assert.Throws<ArgumentOutOfRangeException>(() => LanguageModel.Estimate([["a"]], 0));
        Assert.Throws<ArgumentOutOfRangeException>(() => LanguageModel.Estimate([["a"]], LanguageModel.MaxOrder + 1));
    }

    /// <summary>Chen and Goodman's formulas, over lists of strings.</summary>
    private sealed class Naive
    {
        private readonly Dictionary<string, int>[] counts;
        private readonly int vocabularySize;

        public Naive(string[][] text, int order, int vocabularySize)
        {
            this.vocabularySize = vocabularySize;
            IEnumerable<string> NGrams(int n) =>
                from sentence in text
                let tokens = (string[])["<s>", .. sentence, "</s>"]
                from start in Enumerable.Range(0, Math.Max(0, tokens.Length - n + 1))
                select string.Join(' ', tokens[start..(start + n)]);

            counts = new Dictionary<string, int>[order + 1];
            Discounts = new double[order + 1][];
            for (int n = 1; n <= order; n++)
            {
                IEnumerable<string> events = n == order
                    ? NGrams(n)
                    : NGrams(n + 1).Distinct().Select(longer => longer.Split(' ', 2)[1])
                        .Concat(NGrams(n).Where(ngram => ngram.StartsWith("<s>", StringComparison.Ordinal)));
                counts[n] = events.Where(ngram => ngram != "<s>").CountBy(ngram => ngram).ToDictionary();
                double[] seen = [.. Enumerable.Range(0, 5).Select(times => counts[n].Values.Count(count => count == times))];
                double y = seen[1] / (seen[1] + (2 * seen[2]));
                double[] d =
                    [0, 1 - (2 * y * seen[2] / seen[1]), 2 - (3 * y * seen[3] / seen[2]), 3 - (4 * y * seen[4] / seen[3])];
                Discounts[n] = seen[1..].All(number => number > 0) && d[1..].All(each => each > 0) ? d : [0, 0.5, 1, 1.5];
            }
        }

        public double[][] Discounts { get; }

        public double Probability(string[] ngram)
        {
            int n = ngram.Length;
            if (n == 0)
            {
                return 1.0 / vocabularySize;
            }

            string history = string.Concat(ngram[..^1].Select(word => word + " "));
            int[] siblings =
                [.. from each in counts[n] where each.Key.StartsWith(history, StringComparison.Ordinal) select each.Value];
            int own = counts[n].GetValueOrDefault(string.Join(' ', ngram));
            double Discount(int count) => Discounts[n][Math.Min(count, 3)];
            double lower = Probability(ngram[1..]);
            return siblings.Length == 0 ? lower : (own - Discount(own) + (siblings.Sum(Discount) * lower)) / siblings.Sum();
        }
    }
}
