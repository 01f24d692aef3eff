using Sonant.IO;

namespace Sonant.Text;

/// <summary>Interpolated modified Kneser-Ney estimation (Chen and Goodman 1998), without pruning.</summary>
internal sealed class KneserNey
{
    private const int Start = 0, End = 1;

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
        Id(LanguageModel.StartMarker);
        Id(LanguageModel.EndMarker);
    }

    public static LanguageModel Estimate(IEnumerable<IReadOnlyList<string>> sentences, int order, IEnumerable<string> vocabulary)
    {
        var estimator = new KneserNey(order);
        foreach (string word in vocabulary)
        {
            estimator.Id(word);
        }

        foreach (IReadOnlyList<string> sentence in sentences)
        {
            estimator.Count(sentence);
        }

        if (estimator.vocabulary.Count == 2)
        {
            throw new ArgumentException("The sentences hold no words.", nameof(sentences));
        }

        estimator.Smooth();
        return new LanguageModel(estimator.vocabulary.ToArray(), estimator.trie.Compile(order, End));
    }

    // From how many n-grams have the counts 1 to 4: the discounts for the counts 0, 1, 2, and 3 or more.
    private static double[] Discounts(long[] countsOfCounts)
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

    private int Id(string word)
    {
        if (!Spelling.IsSymbol(word))
        {
            throw new ArgumentException($"The word '{word}' is empty or holds a space.");
        }

        int id = vocabulary.Add(word);
        Node(0, id, suffix: 0);
        return id;
    }

    // A new n-gram is one more context that its suffix follows, and that is what the lower orders count.
    private int Node(int parent, int word, int suffix)
    {
        int node = trie.Child(parent, word);
        if (node == counts.Count)
        {
            if (node > NGramTrie.Capacity)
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

    private void Count(IReadOnlyList<string> sentence)
    {
        // The longest n-gram that ends here is of the full order or begins with <s>. Those keep their plain counts.
        int longest = trie.Child(0, Start);
        for (int i = 0; i <= sentence.Count; i++)
        {
            if (i == sentence.Count || !LanguageModel.IsSentenceMarker(sentence[i]))
            {
                int word =
                    i == sentence.Count ? End : vocabulary.Find(sentence[i]) is >= 0 and var known ? known : Id(sentence[i]);
                longest = Extend(lengths[longest] == order ? suffixes[longest] : longest, word);
                counts[longest]++;
            }
        }
    }

    private int Extend(int history, int word) => trie.Find(history, word) is > 0 and var known
        ? known
        : Node(history, word, history == 0 ? 0 : Extend(suffixes[history], word));

    private void Smooth()
    {
        long[][] countsOfCounts = [.. Enumerable.Range(0, order + 1).Select(_ => new long[6])];
        for (int node = 1; node < trie.Count; node++)
        {
            countsOfCounts[lengths[node]][Math.Min(counts[node], 5)]++;
        }

        double[][] discounts = Array.ConvertAll(countsOfCounts, Discounts);
        double Discount(int node) => discounts[lengths[node]][Math.Min(counts[node], 3)];

        double[] totals = new double[trie.Count], discounted = new double[trie.Count];
        for (int node = 1; node < trie.Count; node++)
        {
            totals[trie.Parent(node)] += counts[node];
            discounted[trie.Parent(node)] += Discount(node);
        }

        // A suffix has a lower number than its n-gram. Below the unigrams lies the uniform distribution over all but <s>.
        double[] probabilities = new double[trie.Count];
        probabilities[0] = 1.0 / (vocabulary.Count - 1);
        for (int node = 1; node < trie.Count; node++)
        {
            int history = trie.Parent(node);
            double lower = probabilities[suffixes[node]];
            probabilities[node] = totals[history] > 0
                ? (counts[node] - Discount(node) + (discounted[history] * lower)) / totals[history]
                : lower;
            trie.SetProbability(node, (float)Math.Log(probabilities[node]));
            trie.SetBackOff(node, totals[node] > 0 ? (float)Math.Log(discounted[node] / totals[node]) : 0);
        }

        trie.SetProbability(trie.Child(0, Start), ArpaNumber.Never);
    }
}
