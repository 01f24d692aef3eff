using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sonant.Numerics;

namespace Sonant.Text;

/// <summary>
/// A growing prefix tree that holds n-grams while a model is read or estimated. Each n-gram is a node. Its parent is the n-gram
/// without its last word, and has a lower number. Probabilities and back-off weights are natural logarithms.
/// </summary>
internal sealed class NGramTrie
{
    /// <summary>The maximum number of n-grams in a model.</summary>
    public const int MaxNGrams = 100_000_000;

    /// <summary>The node of the empty n-gram.</summary>
    public const int Root = 0;

    // The hash table grows fourfold up to this many slots, and twofold afterwards.
    private const int FastGrowthLimit = 1 << 22;

    // 2^64 over the golden ratio, the multiplier of Fibonacci hashing.
    private const ulong HashMultiplier = 0x9E3779B97F4A7C15;

    private readonly List<int> parents = [Root];
    private readonly List<int> words = [-1];
    private readonly List<float> logProbabilities = [0];
    private readonly List<float> backOffWeights = [0];

    // A hash table with linear probing from (parent, word) to node, in which 0 marks a free slot. Its size is a power of two.
    // A Dictionary would take seven times the memory.
    private int[] hashSlots = new int[256];

    public int NodeCount => parents.Count;

    public int ParentOf(int node) => parents[node];

    public int LastWordOf(int node) => words[node];

    /// <summary>False for an n-gram that so far is only the prefix of another.</summary>
    public bool HasProbability(int node) => !float.IsNaN(logProbabilities[node]);

    public float LogProbabilityOf(int node) => logProbabilities[node];

    public float BackOffOf(int node) => backOffWeights[node];

    public void SetLogProbability(int node, float logProbability) => logProbabilities[node] = logProbability;

    public void SetBackOff(int node, float logWeight) => backOffWeights[node] = logWeight;

    /// <summary>Returns the node of the parent's n-gram followed by the word, and adds that node if it is new.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int GetOrAddChild(int parent, int word)
    {
        if (2 * NodeCount > hashSlots.Length)
        {
            hashSlots = new int[hashSlots.Length * (hashSlots.Length < FastGrowthLimit ? 4 : 2)];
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

    /// <summary>Returns the node of the parent's n-gram followed by the word, or 0 if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int FindChild(int parent, int word) => SlotOf(parent, word);

    /// <summary>Converts the n-grams to states and arcs, breadth first. Every word must have a unigram.</summary>
    /// <param name="order">The length of the longest n-grams.</param>
    /// <param name="sentenceEnd">The word id of the end marker.</param>
    public NGramAutomaton Compile(int order, int sentenceEnd)
    {
        var childrenOf = new BucketIndex(CollectionsMarshal.AsSpan(parents), NodeCount);
        var arcs = new NGramArc[NodeCount - 1];
        int arcCount = 0;
        List<int> nodeOfState = [Root];
        List<int> arcOffsets = [0];
        List<int> children = [];
        List<int> sortKeys = [];
        for (int state = 0; state < nodeOfState.Count; state++)
        {
            // The root is stored as its own first child, which must not become an arc.
            int firstChild = state == 0 ? 1 : 0;
            children.Clear();
            children.AddRange(childrenOf[nodeOfState[state]][firstChild..]);
            SortByLastWord(children, sortKeys);
            foreach (int node in children)
            {
                // Nothing is predicted after the end of a sentence, so a back-off weight there never counts.
                bool isState = !childrenOf[node].IsEmpty || (backOffWeights[node] != 0 && words[node] != sentenceEnd);
                arcs[arcCount++] = new NGramArc(words[node], logProbabilities[node], isState ? nodeOfState.Count : 0);
                if (isState)
                {
                    nodeOfState.Add(node);
                }
            }

            arcOffsets.Add(arcCount);
        }

        return new NGramAutomaton(order, [.. arcOffsets], arcs, [.. nodeOfState.Select(node => backOffWeights[node])]);
    }

    // The list of keys is scratch space, which the caller reuses.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SortByLastWord(List<int> nodes, List<int> keys)
    {
        keys.Clear();
        foreach (int node in nodes)
        {
            keys.Add(words[node]);
        }

        CollectionsMarshal.AsSpan(keys).Sort(CollectionsMarshal.AsSpan(nodes));
    }

    // Returns the slot that holds the child, or the free slot where it belongs.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref int SlotOf(int parent, int word)
    {
        ulong key = ((ulong)parent << 32) | (uint)word;
        int slot = (int)((key * HashMultiplier) >> (64 - int.Log2(hashSlots.Length)));
        while (true)
        {
            ref int node = ref hashSlots[slot];
            if (node == 0 || (parents[node] == parent && words[node] == word))
            {
                return ref node;
            }

            slot = (slot + 1) & (hashSlots.Length - 1);
        }
    }
}
