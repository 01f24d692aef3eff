using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sonant.Numerics;

namespace Sonant.Text;

/// <summary>
/// N-grams while a model is read or estimated. Each is a node, numbered after its parent, which is the n-gram without its
/// last word. Node 0 is the empty n-gram.
/// </summary>
internal sealed class NGramTrie
{
    /// <summary>The most n-grams in a model.</summary>
    public const int MaxNGrams = 100_000_000;

    private readonly List<int> parents = [0];
    private readonly List<int> words = [-1];
    private readonly List<float> logProbabilities = [0];
    private readonly List<float> backOffWeights = [0];

    // Nodes by the hash of their parent and word, in the next free slot. A dictionary takes seven times the memory.
    private int[] hashSlots = new int[256];

    public int NodeCount => parents.Count;

    public int ParentOf(int node) => parents[node];

    public int LastWordOf(int node) => words[node];

    /// <summary>False for an n-gram that so far is only the prefix of another.</summary>
    public bool HasProbability(int node) => !float.IsNaN(logProbabilities[node]);

    public void SetLogProbability(int node, float logProbability) => logProbabilities[node] = logProbability;

    public void SetBackOff(int node, float logWeight) => backOffWeights[node] = logWeight;

    /// <summary>The node of <paramref name="parent"/> followed by <paramref name="word"/>, which is added if it is new.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int GetOrAddChild(int parent, int word)
    {
        if (2 * NodeCount > hashSlots.Length)
        {
            hashSlots = new int[hashSlots.Length * (hashSlots.Length < 1 << 22 ? 4 : 2)];
            for (int node = 1; node < NodeCount; node++)
            {
                SlotOf(parents[node], words[node]) = node;
            }
        }

        ref int child = ref SlotOf(parent, word);
        if (child == 0)
        {
            child = NodeCount;
            parents.Add(parent);
            words.Add(word);
            logProbabilities.Add(float.NaN);
            backOffWeights.Add(0);
        }

        return child;
    }

    /// <summary>That node if there is one, and otherwise 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int FindChild(int parent, int word) => SlotOf(parent, word);

    /// <summary>Lays the n-grams out as states and arcs. Every word must have a unigram.</summary>
    public NGramAutomaton Compile(int order, int sentenceEnd)
    {
        var childrenOf = new BucketIndex(CollectionsMarshal.AsSpan(parents), NodeCount);
        var arcs = new NGramArc[NodeCount - 1];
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
                bool isState = !childrenOf[node].IsEmpty || (backOffWeights[node] != 0 && words[node] != sentenceEnd);
                arcs[arc++] = new NGramArc(words[node], logProbabilities[node], isState ? stateNodes.Count : 0);
                if (isState)
                {
                    stateNodes.Add(node);
                }
            }

            firstArc.Add(arc);
        }

        return new NGramAutomaton(order, [.. firstArc], arcs, [.. stateNodes.Select(node => backOffWeights[node])]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref int SlotOf(int parent, int word)
    {
        int slot = (int)(((((ulong)parent << 32) | (uint)word) * 0x9E3779B97F4A7C15) >> (64 - int.Log2(hashSlots.Length)));
        while (hashSlots[slot] is > 0 and var node && (parents[node] != parent || words[node] != word))
        {
            slot = (slot + 1) & (hashSlots.Length - 1);
        }

        return ref hashSlots[slot];
    }
}
