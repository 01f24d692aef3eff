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
    public static WordNetwork OfPhrases(IEnumerable<IReadOnlyList<string>> phrases)
    {
        List<string> words = [];
        Dictionary<string, int> ids = new(StringComparer.OrdinalIgnoreCase);
        List<Prefix> prefixes = [new()];
        foreach (IReadOnlyList<string> phrase in phrases)
        {
            Prefix prefix = prefixes[0];
            foreach (string word in phrase)
            {
                if (ids.TryAdd(word, words.Count))
                {
                    words.Add(word);
                }

                if (prefix.Next.TryAdd(ids[word], prefixes.Count))
                {
                    prefixes.Add(new Prefix());
                }

                prefix.Passing++;
                prefix = prefixes[prefix.Next[ids[word]]];
            }

            prefix.Ending++;
        }

        NGramArc[] ArcsOf(Prefix prefix) =>
            [.. prefix.Next.Select(next =>
                new NGramArc(next.Key, MathF.Log(prefixes[next.Value].Count / prefix.Count), next.Value))];
        return new WordNetwork(
            words, [.. prefixes.Select(ArcsOf)], [.. prefixes.Select(each => MathF.Log(each.Ending / each.Count))]);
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
        next = index >= 0 ? arcs[state][index].Next : 0;
        return index >= 0 ? arcs[state][index].LogProbability : float.NegativeInfinity;
    }

    public float EndScore(int state) => endScores[state];

    private sealed class Prefix
    {
        public SortedDictionary<int, int> Next { get; } = [];

        public int Passing { get; set; }

        public int Ending { get; set; }

        public float Count => Passing + Ending;
    }
}
