using System.Runtime.InteropServices;

namespace Sonant.Text;

/// <summary>
/// N-grams while a model is read or estimated. Each is a node, numbered after its parent, which is the n-gram without its
/// last word. Node 0 is the empty n-gram.
/// </summary>
internal sealed class NGramTrie
{
    /// <summary>The most n-grams in a model.</summary>
    public const int Capacity = 100_000_000;

    private readonly Dictionary<ulong, int> children = [];
    private readonly List<int> parents = [0];
    private readonly List<int> words = [-1];
    private readonly List<float> logProbabilities = [0];
    private readonly List<float> backOffs = [0];

    public int Count => parents.Count;

    public int Parent(int node) => parents[node];

    /// <summary>False for an n-gram that so far is only the prefix of another.</summary>
    public bool HasProbability(int node) => !float.IsNaN(logProbabilities[node]);

    public void SetProbability(int node, float logProbability) => logProbabilities[node] = logProbability;

    public void SetBackOff(int node, float logWeight) => backOffs[node] = logWeight;

    /// <summary>The node of <paramref name="parent"/> followed by <paramref name="word"/>, which is added if it is new.</summary>
    public int Child(int parent, int word)
    {
        // A ulong hashes to its halves' XOR, which many pairs share. An odd multiplier mixes them and keeps keys distinct.
        ulong key = (((ulong)parent << 32) | (uint)word) * 0x9E3779B97F4A7C15;
        ref int child = ref CollectionsMarshal.GetValueRefOrAddDefault(children, key, out bool known);
        if (!known)
        {
            child = Count;
            parents.Add(parent);
            words.Add(word);
            logProbabilities.Add(float.NaN);
            backOffs.Add(0);
        }

        return child;
    }

    /// <summary>Lays the n-grams out as states and arcs. Every word must have a unigram.</summary>
    public NGramAutomaton Compile(int order, int sentenceEnd)
    {
        var childrenOf = new Buckets(CollectionsMarshal.AsSpan(parents), Count);
        var arcs = new NGramArc[Count - 1];
        List<int> stateNodes = [0], firstArc = [0], nodes = [], nodeWords = [];
        for (int state = 0; state < stateNodes.Count; state++)
        {
            // The root is stored as its own parent, and is no arc.
            nodes.Clear();
            nodeWords.Clear();
            nodes.AddRange(childrenOf[stateNodes[state]][(state == 0 ? 1 : 0)..]);
            foreach (int node in nodes)
            {
                nodeWords.Add(words[node]);
            }

            CollectionsMarshal.AsSpan(nodeWords).Sort(CollectionsMarshal.AsSpan(nodes));
            int arc = firstArc[state];
            foreach (int node in nodes)
            {
                // Nothing is predicted after the end of a sentence, so a back-off weight there never counts.
                bool isState = !childrenOf[node].IsEmpty || (backOffs[node] != 0 && words[node] != sentenceEnd);
                arcs[arc++] = new NGramArc(words[node], logProbabilities[node], isState ? stateNodes.Count : 0);
                if (isState)
                {
                    stateNodes.Add(node);
                }
            }

            firstArc.Add(arc);
        }

        return new NGramAutomaton(order, [.. firstArc], arcs, [.. stateNodes.Select(node => backOffs[node])]);
    }
}
