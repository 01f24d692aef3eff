using Sonant.Numerics;

namespace Sonant.Text;

/// <summary>
/// Merges the n-grams of an ARPA file that differ only in Unicode normal form, such as a composed and a decomposed "café". They
/// were different words to the tool that wrote the file, and are the same once its lines are decoded. The probabilities of a
/// word's forms are added. The forms of a history are mixed with equal weights, since a decoded line does not show its form.
/// </summary>
internal sealed class ArpaNormalForms(NGramTrie trie)
{
    // For each n-gram with a word of several forms, the number of lines that list it. Until its section has been merged, its
    // node holds the sums of those lines' probabilities and back-off weights.
    private readonly Dictionary<int, int> lineCounts = [];
    private readonly List<int> unmergedNodes = [];

    /// <summary>Notes the first line of an n-gram, whose values are in the trie.</summary>
    public void AddFirst(int node)
    {
        if (lineCounts.Count > 0 && CountPossibleForms(node) > 1)
        {
            lineCounts[node] = 1;
            unmergedNodes.Add(node);
        }
    }

    /// <summary>Adds a further line of an n-gram. Returns false if its words have too few forms to explain the line.</summary>
    public bool TryAddRepeat(int node, float logProbability, float backOff)
    {
        int lineCount = LineCountOf(node) + 1;
        bool isUnigram = trie.ParentOf(node) == NGramTrie.Root;
        if (!isUnigram && lineCount > CountPossibleForms(node))
        {
            return false;
        }

        if (!lineCounts.ContainsKey(node))
        {
            unmergedNodes.Add(node);
        }

        lineCounts[node] = lineCount;
        trie.SetLogProbability(node, (float)LogDomain.Add((double)trie.LogProbabilityOf(node), logProbability));
        trie.SetBackOff(node, (float)LogDomain.Add((double)trie.BackOffOf(node), backOff));
        return true;
    }

    /// <summary>Gives the n-grams of the section that has just been read their final values.</summary>
    public void MergeSection(bool isHighestOrder)
    {
        foreach (int node in unmergedNodes)
        {
            int history = trie.ParentOf(node);
            int[] words = WordsOf(node);
            int wordForms = FormCountOf(words[^1]);
            double historyForms = Math.Max(LineCountOf(history), Math.Ceiling((double)lineCounts[node] / wordForms));

            // A combination of forms that has no line of its own backs off, and gets its share of the word's probability.
            double logSum = trie.LogProbabilityOf(node);
            double unlistedShare = historyForms - ((double)lineCounts[node] / wordForms);
            if (unlistedShare > 0)
            {
                logSum = LogDomain.Add(logSum, Math.Log(unlistedShare) + trie.BackOffOf(history) + Score(words.AsSpan(1)));
            }

            trie.SetLogProbability(node, (float)(logSum - Math.Log(historyForms)));
            trie.SetBackOff(node, isHighestOrder ? 0 : (float)(trie.BackOffOf(node) - Math.Log(lineCounts[node])));
        }

        unmergedNodes.Clear();
    }

    private int LineCountOf(int node) => lineCounts.GetValueOrDefault(node, 1);

    private int FormCountOf(int word) => LineCountOf(trie.FindChild(NGramTrie.Root, word));

    private double CountPossibleForms(int node) =>
        node == NGramTrie.Root ? 1 : CountPossibleForms(trie.ParentOf(node)) * FormCountOf(trie.LastWordOf(node));

    private int[] WordsOf(int node) => node == NGramTrie.Root ? [] : [.. WordsOf(trie.ParentOf(node)), trie.LastWordOf(node)];

    // The log probability of the last word after the others, by the back-off recursion.
    private double Score(ReadOnlySpan<int> words)
    {
        int history = NGramTrie.Root;
        foreach (int word in words[..^1])
        {
            history = trie.FindChild(history, word);
            if (history == NGramTrie.Root)
            {
                return Score(words[1..]);
            }
        }

        int node = trie.FindChild(history, words[^1]);
        bool isListed = node != NGramTrie.Root && trie.HasProbability(node);
        return isListed ? trie.LogProbabilityOf(node) : trie.BackOffOf(history) + Score(words[1..]);
    }
}
