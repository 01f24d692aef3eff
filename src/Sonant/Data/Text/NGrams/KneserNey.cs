using Sonant.IO;

namespace Sonant.Text;

/// <summary>
/// Estimates an n-gram model with interpolated modified Kneser-Ney smoothing (Chen and Goodman 1998), without pruning.
/// </summary>
/// <remarks>
/// P(w | h) = (c(hw) - D(c(hw))) / c(h) + γ(h) P(w | h'), where h' is the history h without its first word, D is the discount,
/// and the back-off weight γ(h) is the sum of the discounts of h's n-grams over c(h). An n-gram of the highest order, or one
/// that begins with the start marker, has its number of occurrences as c. Any other has its continuation count, which is the
/// number of distinct words that precede it.
/// </remarks>
internal sealed class KneserNey
{
    private const int SentenceStartId = 0;
    private const int SentenceEndId = 1;
    private const int MarkerCount = 2;

    // Counts of 1 and 2 have their own discounts, and all higher counts share the discount for 3.
    private const int MaxDiscountClass = 3;

    // The discounts depend on how many n-grams have each count from 1 to 4. One more bin takes all higher counts.
    private const int OverflowCountBin = MaxDiscountClass + 2;

    private readonly int order;
    private readonly SymbolTable vocabulary = new();
    private readonly NGramTrie trie = new();

    // These lists are indexed by trie node. The suffix of an n-gram is the node of that n-gram without its first word.
    private readonly List<byte> lengths = [0];
    private readonly List<int> suffixes = [NGramTrie.Root];
    private readonly List<long> counts = [0];

    private KneserNey(int order)
    {
        this.order = order;
        AddWord(LanguageModel.StartMarker);
        AddWord(LanguageModel.EndMarker);
    }

    /// <summary>
    /// Estimates a model. The words of <paramref name="vocabulary"/> get a unigram even if no sentence has them.
    /// </summary>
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

        if (estimator.vocabulary.Count == MarkerCount)
        {
            throw new ArgumentException("The sentences hold no words.", nameof(sentences));
        }

        estimator.ComputeProbabilities();
        return new LanguageModel(estimator.vocabulary.ToArray(), estimator.trie.Compile(order, SentenceEndId));
    }

    // Returns one order's discounts for the counts 0, 1, 2, and 3 or more. countsOfCounts[k] n-grams have the count k.
    private static double[] EstimateDiscounts(long[] countsOfCounts)
    {
        // Chen and Goodman call this Y. It is the single discount of unmodified Kneser-Ney.
        double baseDiscount = countsOfCounts[1] / (countsOfCounts[1] + (2.0 * countsOfCounts[2]));
        var discounts = new double[MaxDiscountClass + 1];
        for (int count = 1; count <= MaxDiscountClass; count++)
        {
            discounts[count] = count - ((count + 1) * baseDiscount * countsOfCounts[count + 1] / countsOfCounts[count]);
            if (!(discounts[count] > 0 && discounts[count] < count))
            {
                // The estimate fails on too little text, or on too few words for any to be rare. Discount by half instead.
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
        AddNGram(NGramTrie.Root, id, suffix: NGramTrie.Root);
        return id;
    }

    private int AddNGram(int history, int word, int suffix)
    {
        int node = trie.GetOrAddChild(history, word);
        bool isNew = node == counts.Count;
        if (isNew)
        {
            if (node > NGramTrie.MaxNGrams)
            {
                throw new InputException("the text", "it has more than 100 million n-grams", "use a lower order or less text");
            }

            lengths.Add((byte)(lengths[history] + 1));
            suffixes.Add(suffix);
            counts.Add(0);

            // A new n-gram adds one to the continuation count of its suffix.
            counts[suffix]++;
        }

        return node;
    }

    private void CountSentence(IReadOnlyList<string> sentence)
    {
        int nGram = trie.GetOrAddChild(NGramTrie.Root, SentenceStartId);
        for (int i = 0; i < sentence.Count; i++)
        {
            if (LanguageModel.IsSentenceMarker(sentence[i]))
            {
                continue;
            }

            int word = vocabulary.Find(sentence[i]);
            if (word < 0)
            {
                word = AddWord(sentence[i]);
            }

            nGram = CountOccurrence(nGram, word);
        }

        CountOccurrence(nGram, SentenceEndId);
    }

    // Counts and returns the longest n-gram that ends in the word, given the longest that ends in the word before.
    private int CountOccurrence(int previousNGram, int word)
    {
        int history = lengths[previousNGram] == order ? suffixes[previousNGram] : previousNGram;
        int nGram = FindOrAddNGram(history, word);
        counts[nGram]++;
        return nGram;
    }

    // A new n-gram's suffixes are added before it.
    private int FindOrAddNGram(int history, int word)
    {
        int node = trie.FindChild(history, word);
        if (node > 0)
        {
            return node;
        }

        int suffix = history == NGramTrie.Root ? NGramTrie.Root : FindOrAddNGram(suffixes[history], word);
        return AddNGram(history, word, suffix);
    }

    private double[][] EstimateDiscountsByLength()
    {
        long[][] countsOfCounts = [.. Enumerable.Range(0, order + 1).Select(_ => new long[OverflowCountBin + 1])];
        for (int node = 1; node < trie.NodeCount; node++)
        {
            countsOfCounts[lengths[node]][Math.Min(counts[node], OverflowCountBin)]++;
        }

        return Array.ConvertAll(countsOfCounts, EstimateDiscounts);
    }

    private void ComputeProbabilities()
    {
        double[][] discounts = EstimateDiscountsByLength();
        double DiscountOf(int node) => discounts[lengths[node]][Math.Min(counts[node], MaxDiscountClass)];

        // Sum the counts and the discounts over the n-grams of each history.
        var historyCounts = new double[trie.NodeCount];
        var discountedMass = new double[trie.NodeCount];
        for (int node = 1; node < trie.NodeCount; node++)
        {
            historyCounts[trie.ParentOf(node)] += counts[node];
            discountedMass[trie.ParentOf(node)] += DiscountOf(node);
        }

        // The unigrams are interpolated with the uniform distribution over all words but <s>.
        var probabilities = new double[trie.NodeCount];
        probabilities[NGramTrie.Root] = 1.0 / (vocabulary.Count - 1);

        // A suffix has a lower node number than its n-gram, so its probability is ready in time.
        for (int node = 1; node < trie.NodeCount; node++)
        {
            int history = trie.ParentOf(node);
            double lowerOrder = probabilities[suffixes[node]];
            probabilities[node] = historyCounts[history] > 0
                ? (counts[node] - DiscountOf(node) + (discountedMass[history] * lowerOrder)) / historyCounts[history]
                : lowerOrder;
            trie.SetLogProbability(node, (float)Math.Log(probabilities[node]));
            trie.SetBackOff(node, historyCounts[node] > 0 ? (float)Math.Log(discountedMass[node] / historyCounts[node]) : 0);
        }

        // <s> is never predicted.
        trie.SetLogProbability(trie.GetOrAddChild(NGramTrie.Root, SentenceStartId), ArpaNumber.LogZero);
    }
}
