namespace Sonant.Text;

/// <summary>A finite-state grammar without back-off, which accepts only the paths that it lists. State 0 is the start.</summary>
/// <param name="words">The words by id.</param>
/// <param name="arcs">The arcs that leave each state, sorted by word id.</param>
/// <param name="endScores">The natural log probability of ending in each state.</param>
internal sealed class WordNetwork(IReadOnlyList<string?> words, NGramArc[][] arcs, float[] endScores) : IGrammar
{
    private static readonly Comparer<NGramArc> ByWord = Comparer<NGramArc>.Create((left, right) => left.Word - right.Word);

    public IReadOnlyList<string?> Words => words;

    public int StartState => 0;

    public int StateCount => arcs.Length;

    /// <summary>
    /// Builds a prefix tree that accepts exactly one of the phrases. A phrase's probability is its relative frequency in the
    /// list. Words that differ only in letter case are the same word.
    /// </summary>
    public static WordNetwork FromPhrases(IEnumerable<IReadOnlyList<string>> phrases)
    {
        List<string> words = [];
        Dictionary<string, int> wordIds = new(StringComparer.OrdinalIgnoreCase);
        List<PhraseTrieNode> nodes = [new()];
        foreach (IReadOnlyList<string> phrase in phrases)
        {
            PhraseTrieNode node = nodes[0];
            foreach (string word in phrase)
            {
                if (wordIds.TryAdd(word, words.Count))
                {
                    words.Add(word);
                }

                if (node.Children.TryAdd(wordIds[word], nodes.Count))
                {
                    nodes.Add(new PhraseTrieNode());
                }

                node.ContinuingCount++;
                node = nodes[node.Children[wordIds[word]]];
            }

            node.EndingCount++;
        }

        NGramArc[] ArcsOf(PhraseTrieNode node)
        {
            List<NGramArc> nodeArcs = [];
            foreach ((int word, int child) in node.Children)
            {
                nodeArcs.Add(new NGramArc(word, MathF.Log(nodes[child].TotalCount / node.TotalCount), child));
            }

            return [.. nodeArcs];
        }

        float[] endScores = [.. nodes.Select(node => MathF.Log(node.EndingCount / node.TotalCount))];
        return new WordNetwork(words, [.. nodes.Select(ArcsOf)], endScores);
    }

    public ReadOnlySpan<NGramArc> Arcs(int state) => arcs[state];

    public int BackOff(int state, out float weight)
    {
        weight = 0;
        return -1;
    }

    public float Score(int state, int word, out int next)
    {
        int index = Array.BinarySearch(arcs[state], new NGramArc(word, 0, 0), ByWord);
        if (index < 0)
        {
            next = 0;
            return float.NegativeInfinity;
        }

        next = arcs[state][index].NextState;
        return arcs[state][index].LogProbability;
    }

    public float EndScore(int state) => endScores[state];

    /// <summary>A prefix of the phrases, with the numbers of phrases that continue after it and that end with it.</summary>
    private sealed class PhraseTrieNode
    {
        /// <summary>The index of the next node, by word id.</summary>
        public SortedDictionary<int, int> Children { get; } = [];

        public int ContinuingCount { get; set; }

        public int EndingCount { get; set; }

        public float TotalCount => ContinuingCount + EndingCount;
    }
}
