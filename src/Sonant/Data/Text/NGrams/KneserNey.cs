using Sonant.IO;

namespace Sonant.Text;

/// <summary>Interpolated modified Kneser-Ney estimation (Chen and Goodman 1998), without pruning.</summary>
internal sealed class KneserNey
{
    private const int SentenceStartId = 0, SentenceEndId = 1;

    private readonly int order;
    private readonly SymbolTable vocabulary = new();
    private readonly NGramTrie trie = new();

    // For each node of the trie: its length, the node without its first word, and its count.
    private readonly List<byte> lengths = [0];
    private readonly List<int> suffixes = [0];
    private readonly List<long> counts = [0];

    private KneserNey(int order)
    {
        this.order = order;
        AddWord(LanguageModel.StartMarker);
        AddWord(LanguageModel.EndMarker);
    }

    public static LanguageModel Estimate(IEnumerable<IReadOnlyList<string>> sentences, int order, IEnumerable<string> vocabulary)
    {
        var estimator = new KneserNey(order);
        foreach (string word in vocabulary)
        {
            estimator.AddWord(word);
        }

        foreach (IReadOnlyList<string> sentence in sentences)
        {
            estimator.CountSentence(sentence);
        }

        if (estimator.vocabulary.Count == 2)
        {
            throw new ArgumentException("The sentences hold no words.", nameof(sentences));
        }

        estimator.ComputeProbabilities();
        return new LanguageModel(estimator.vocabulary.ToArray(), estimator.trie.Compile(order, SentenceEndId));
    }

    // From how many n-grams have the counts 1 to 4: the discounts for the counts 0, 1, 2, and 3 or more.
    private static double[] EstimateDiscounts(long[] countsOfCounts)
    {
        double y = countsOfCounts[1] / (countsOfCounts[1] + (2.0 * countsOfCounts[2]));
        double[] discounts = new double[4];
        for (int count = 1; count <= 3; count++)
        {
            discounts[count] = count - ((count + 1) * y * countsOfCounts[count + 1] / countsOfCounts[count]);
            if (!(discounts[count] > 0 && discounts[count] < count))
            {
                // Too little text, or too few words for any to be rare: take half of each count's class.
                return [0, 0.5, 1, 1.5];
            }
        }

        return discounts;
    }

    private int AddWord(string word)
    {
        if (!Orthography.IsValidSymbol(word))
        {
            throw new ArgumentException($"The word '{word}' is empty or holds a space.");
        }

        int id = vocabulary.GetOrAdd(word);
        AddNGram(0, id, suffix: 0);
        return id;
    }

    // A new n-gram is one more context that its suffix follows, and that is what the lower orders count.
    private int AddNGram(int parent, int word, int suffix)
    {
        int node = trie.GetOrAddChild(parent, word);
        if (node == counts.Count)
        {
            if (node > NGramTrie.MaxNGrams)
            {
                throw new InputException("the text", "it has more than 100 million n-grams", "use a lower order or less text");
            }

            lengths.Add((byte)(lengths[parent] + 1));
            suffixes.Add(suffix);
            counts.Add(0);
            counts[suffix]++;
        }

        return node;
    }

    private void CountSentence(IReadOnlyList<string> sentence)
    {
        // The longest n-gram that ends here is of the full order or begins with <s>. Those keep their plain counts.
        int longest = trie.GetOrAddChild(0, SentenceStartId);
        for (int i = 0; i <= sentence.Count; i++)
        {
            if (i == sentence.Count || !LanguageModel.IsSentenceMarker(sentence[i]))
            {
                int word =
                    i == sentence.Count ? SentenceEndId : vocabulary.Find(sentence[i]) is >= 0 and var known ? known : AddWord(sentence[i]);
                longest = FindOrAddNGram(lengths[longest] == order ? suffixes[longest] : longest, word);
                counts[longest]++;
            }
        }
    }

    private int FindOrAddNGram(int history, int word) => trie.FindChild(history, word) is > 0 and var known
        ? known
        : AddNGram(history, word, history == 0 ? 0 : FindOrAddNGram(suffixes[history], word));

    private void ComputeProbabilities()
    {
        long[][] countsOfCounts = [.. Enumerable.Range(0, order + 1).Select(_ => new long[6])];
        for (int node = 1; node < trie.NodeCount; node++)
        {
            countsOfCounts[lengths[node]][Math.Min(counts[node], 5)]++;
        }

        double[][] discounts = Array.ConvertAll(countsOfCounts, EstimateDiscounts);
        double Discount(int node) => discounts[lengths[node]][Math.Min(counts[node], 3)];

        double[] totals = new double[trie.NodeCount], discounted = new double[trie.NodeCount];
        for (int node = 1; node < trie.NodeCount; node++)
        {
            totals[trie.ParentOf(node)] += counts[node];
            discounted[trie.ParentOf(node)] += Discount(node);
        }

        // A suffix has a lower number than its n-gram. Below the unigrams lies the uniform distribution over all but <s>.
        double[] probabilities = new double[trie.NodeCount];
        probabilities[0] = 1.0 / (vocabulary.Count - 1);
        for (int node = 1; node < trie.NodeCount; node++)
        {
            int history = trie.ParentOf(node);
            double lower = probabilities[suffixes[node]];
            probabilities[node] = totals[history] > 0
                ? (counts[node] - Discount(node) + (discounted[history] * lower)) / totals[history]
                : lower;
            trie.SetLogProbability(node, (float)Math.Log(probabilities[node]));
            trie.SetBackOff(node, totals[node] > 0 ? (float)Math.Log(discounted[node] / totals[node]) : 0);
        }

        trie.SetLogProbability(trie.GetOrAddChild(0, SentenceStartId), ArpaNumber.LogZero);
    }
}
