namespace Sonant.Text;

/// <summary>A grammar that allows only what it lists. It starts in state 0.</summary>
/// <param name="words">By id.</param>
/// <param name="arcs">For each state, in order of word.</param>
/// <param name="endScores">For each state.</param>
internal sealed class WordNetwork(IReadOnlyList<string?> words, NGramArc[][] arcs, float[] endScores) : IGrammar
{
    private static readonly Comparer<NGramArc> ByWord = Comparer<NGramArc>.Create((left, right) => left.Word - right.Word);

    public IReadOnlyList<string?> Words => words;

    public int StartState => 0;

    public int StateCount => arcs.Length;

    /// <summary>
    /// One of the phrases, each as likely as it is frequent in the list. Letter case does not tell words apart.
    /// </summary>
    public static WordNetwork FromPhrases(IEnumerable<IReadOnlyList<string>> phrases)
    {
        List<string> words = [];
        Dictionary<string, int> ids = new(StringComparer.OrdinalIgnoreCase);
        List<PhraseTrieNode> prefixes = [new()];
        foreach (IReadOnlyList<string> phrase in phrases)
        {
            PhraseTrieNode prefix = prefixes[0];
            foreach (string word in phrase)
            {
                if (ids.TryAdd(word, words.Count))
                {
                    words.Add(word);
                }

                if (prefix.Children.TryAdd(ids[word], prefixes.Count))
                {
                    prefixes.Add(new PhraseTrieNode());
                }

                prefix.ContinuingCount++;
                prefix = prefixes[prefix.Children[ids[word]]];
            }

            prefix.EndingCount++;
        }

        NGramArc[] ArcsOf(PhraseTrieNode prefix) =>
            [.. prefix.Children.Select(next =>
                new NGramArc(next.Key, MathF.Log(prefixes[next.Value].TotalCount / prefix.TotalCount), next.Value))];
        return new WordNetwork(
            words, [.. prefixes.Select(ArcsOf)], [.. prefixes.Select(each => MathF.Log(each.EndingCount / each.TotalCount))]);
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
        next = index >= 0 ? arcs[state][index].NextState : 0;
        return index >= 0 ? arcs[state][index].LogProbability : float.NegativeInfinity;
    }

    public float EndScore(int state) => endScores[state];

    private sealed class PhraseTrieNode
    {
        public SortedDictionary<int, int> Children { get; } = [];

        public int ContinuingCount { get; set; }

        public int EndingCount { get; set; }

        public float TotalCount => ContinuingCount + EndingCount;
    }
}
