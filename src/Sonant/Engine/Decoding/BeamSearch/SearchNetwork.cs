using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Decoding;

/// <summary>What is known at the node of a word's last phone.</summary>
/// <param name="Entry">The index of the vocabulary entry that ends.</param>
/// <param name="History">The language-model state after the word.</param>
/// <param name="RightContexts">The phones that may come next.</param>
/// <param name="LookAhead">The part of the next word's weight that a path at this node already has in its score.</param>
internal readonly record struct WordExit(int Entry, int History, RightContextGroup RightContexts, float LookAhead);

/// <summary>
/// The decoding graph: the language model, the pronunciations and the cross-word phone contexts as one network of HMMs, like
/// Kaldi's HCLG. It is built on demand, only where the search goes, and is kept between utterances. Not thread-safe.
/// </summary>
/// <remarks>
/// <para>
/// Structure. Each language-model state, or history, has a lexical prefix tree of the words of its own n-grams, given by its
/// <see cref="SuccessorTree"/>. Other words are reached through the trees of its shorter histories, which many paths share. A
/// path through a word visits these kinds of <see cref="NodeKind">node</see>:
/// </para>
/// <code>
/// Junction -> Prefix ... -> Tail ... -> WordEnd -> Junction of the next word, or WordEnd of a pause
/// </code>
/// <para>
/// All paths with the same history and the same two phones across a word boundary meet at a junction. Prefix nodes are the phones
/// that several words of the tree share. Once only one word is left, its tail is shared by all histories that lead to the same
/// next history. The last phone has a word-end node for each <see cref="RightContextGroup"/>.
/// </para>
/// <para>
/// Weights. A path at any node has in its score the weight of the best word that it can still become, which is language-model
/// look-ahead. Each link adds the change in that weight, so the word's true weight is complete by its last phone.
/// </para>
/// <para>
/// Layout. A node is an index into two arrays: the <see cref="SearchNode"/>s that the search reads at every frame, and the
/// <see cref="NodeKey"/>s that say what each node is. A node's links are built when a token first leaves it, and lie together in
/// one array, best first.
/// </para>
/// </remarks>
internal sealed class SearchNetwork(HmmTable table, SearchVocabulary vocabulary, SearchWeights weights)
{
    // This is about 200 MB. A larger network is discarded before the next utterance.
    private const int MaxNodes = 1_000_000;
    private const int NoNode = -1;

    private readonly StructList<SearchNode> nodes = new();
    private readonly StructList<(NodeKey Key, float LookAhead)> nodeKeys = new();
    private readonly StructList<SearchLink> links = new();

    // Most nodes are word ends and junctions, which come in sets, so one entry of this dictionary serves a whole set. The word
    // ends of a set are adjacent nodes. The junctions of a set are listed together in junctionSets.
    private readonly Dictionary<NodeKey, int> nodeByKey = [];
    private readonly StructList<int> junctionSets = new();

    private readonly SuccessorTree?[] successorsByHistory = new SuccessorTree?[vocabulary.Grammar.StateCount];

    // The result of FindBestWeightsByFirstPhone.
    private readonly float[] bestWeightByFirstPhone = new float[table.PhoneCount];

    /// <summary>The kinds of node, and what the fields of a <see cref="NodeKey"/> mean for each.</summary>
    private enum NodeKind
    {
        /// <summary>
        /// The start of a history's words that have one first phone. Item is the first of their arcs, and Variant is the phone
        /// before them.
        /// </summary>
        Junction,

        /// <summary>
        /// A phone of several words of a history, which also share the next phone, its right context. Item is the first of their
        /// arcs, and Variant is the HMM.
        /// </summary>
        Prefix,

        /// <summary>A phone of just one word. History follows the word, Item is the entry, and Variant is the HMM.</summary>
        Tail,

        /// <summary>
        /// The last phone of a word. History follows the word, Item is the entry, and Variant is the right-context group.
        /// </summary>
        WordEnd,

        /// <summary>Not a node, but the key to the set of a history's junctions after the phone Variant.</summary>
        JunctionSet,
    }

    public HmmTable Table => table;

    public int NodeCount => nodes.Count;

    /// <summary>A node. The reference is valid until the network next grows.</summary>
    public ref SearchNode this[int node] => ref nodes[node];

    /// <summary>Starts an utterance, and returns a node whose links begin a sentence, as if after a pause.</summary>
    public int Begin()
    {
        if (nodes.Count > MaxNodes)
        {
            nodes.Clear();
            nodeKeys.Clear();
            links.Clear();
            nodeByKey.Clear();
            junctionSets.Clear();
            Array.Clear(successorsByHistory);
        }

        return GetOrAddPauseNode(vocabulary.Grammar.StartState);
    }

    /// <summary>A node's links, best first, which are built if need be. The span is valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<SearchLink> LinksOf(int node)
    {
        if (!nodes[node].IsExpanded)
        {
            Expand(node);
        }

        return links.Span.Slice(nodes[node].FirstLink, nodes[node].LinkCount);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void PrefetchLinks(int node) => CpuCache.Prefetch(ref links[nodes[node].FirstLink]);

    /// <summary>A node's links if they have been built, and otherwise none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<SearchLink> ExpandedLinksOf(int node) =>
        links.Span.Slice(nodes[node].FirstLink, Math.Max(0, nodes[node].LinkCount));

    /// <summary>
    /// The phones on the two sides of a junction; the left one is as <see cref="HmmTable.EffectiveLeftContext"/> gives it.
    /// </summary>
    public (int Left, int Right) PhonesAt(int junction)
    {
        NodeKey key = nodeKeys[junction].Key;
        WordArc firstArc = SuccessorsOf(key.History).Arcs[key.Item];
        return (key.Variant, PhonesOf(firstArc)[0]);
    }

    public bool EndsWord(int node) => nodes[node].EndsWord;

    /// <summary>Describes a node for which <see cref="EndsWord"/> is true.</summary>
    public WordExit WordExitOf(int node)
    {
        (NodeKey key, float lookAhead) = nodeKeys[node];
        return new WordExit(Entry: key.Item, key.History, table.GroupById(key.Variant), lookAhead);
    }

    private static float BestWeightOf(ReadOnlySpan<WordArc> arcs)
    {
        float best = LogDomain.Zero;
        foreach (WordArc arc in arcs)
        {
            best = float.MaxNative(best, arc.Weight);
        }

        return best;
    }

    // Builds a node's outgoing links, and adds any of their targets that are new.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Expand(int node)
    {
        (NodeKey key, float lookAhead) = nodeKeys[node];
        int firstLink = links.Count;
        if (key.Kind == NodeKind.WordEnd)
        {
            // The look-ahead is taken back, since each link to a junction adds the look-ahead of its own words.
            int lastPhone = vocabulary.Entries[key.Item].Phones[^1];
            LinkNextWords(key.History, lastPhone, table.GroupById(key.Variant), -lookAhead);
        }
        else if (key.Kind == NodeKind.Tail)
        {
            // A path in a tail has the word's whole weight already.
            var word = new WordArc(Entry: key.Item, Weight: 0, NextHistory: key.History);
            LinkPhone([word], key, key.Depth + 1, leftPhone: PhonesOf(word)[key.Depth]);
        }
        else
        {
            bool isJunction = key.Kind == NodeKind.Junction;
            ReadOnlySpan<WordArc> arcs = SuccessorsOf(key.History).Arcs.AsSpan(key.Item);
            int nextDepth = isJunction ? 0 : key.Depth + 1;
            int leftPhone = isJunction ? key.Variant : PhonesOf(arcs[0])[key.Depth];
            LinkPhone(arcs[..CountSharingPrefix(arcs, nextDepth + 1)], key, nextDepth, leftPhone);
        }

        links.Span[firstLink..].Sort();
        nodes[node].FirstLink = firstLink;
        nodes[node].LinkCount = links.Count - firstLink;
    }

    // Links to the phone at position `depth`, which all the arcs' words share. Its HMM depends on what follows it, so it has a
    // node for each next phone, and a set of nodes for each word that it ends.
    private void LinkPhone(ReadOnlySpan<WordArc> arcs, NodeKey parent, int depth, int leftPhone)
    {
        float parentLookAhead = BestWeightOf(arcs);
        FanOut fanOut = table.FanOutOf(leftPhone, PhonesOf(arcs[0])[depth], startsWord: depth == 0);
        int index = 0;
        while (index < arcs.Length)
        {
            WordArc arc = arcs[index];
            int[] phones = PhonesOf(arc);
            if (phones.Length == depth + 1)
            {
                LinkWordEnds(arc, fanOut.CrossWordGroups, arc.Weight - parentLookAhead);
                index++;
                continue;
            }

            int sharingCount = CountSharingPrefix(arcs[index..], depth + 2);
            int hmm = fanOut.HmmByNextPhone[phones[depth + 1]];
            NodeKey key = sharingCount == 1
                ? new NodeKey(NodeKind.Tail, arc.NextHistory, arc.Entry, depth, hmm)
                : new NodeKey(NodeKind.Prefix, parent.History, parent.Item + index, depth, hmm);
            AddLink(GetOrAddNode(key, hmm), hmm, BestWeightOf(arcs.Slice(index, sharingCount)) - parentLookAhead);
            index += sharingCount;
        }
    }

    // Links to a word's last phone in each of its right contexts, adding the look-ahead of the words that may follow there.
    private void LinkWordEnds(WordArc arc, RightContextGroup[] groups, float weight)
    {
        // A word of one phone has different groups after each left context, so each of its nodes is a set of its own.
        bool isOnePhone = PhonesOf(arc).Length == 1;
        int firstNode = isOnePhone ? NoNode : GetOrAddWordEndNodes(arc.Entry, arc.NextHistory, groups);
        for (int i = 0; i < groups.Length; i++)
        {
            int node = isOnePhone ? GetOrAddWordEndNodes(arc.Entry, arc.NextHistory, groups.AsSpan(i, 1)) : firstNode + i;
            AddLink(node, groups[i].Hmm, weight + nodeKeys[node].LookAhead);
        }
    }

    // Links the end of a word to a pause, and to the junctions of its history and of each shorter history, as far
    // as the word's right context allows them.
    private void LinkNextWords(int history, int lastPhone, RightContextGroup rightContexts, float weight)
    {
        if (rightContexts.Allows[PhoneSet.Silence])
        {
            int pause = GetOrAddPauseNode(history);
            AddLink(pause, nodes[pause].Hmm, weight - weights.SilencePenalty);
        }

        while (history >= 0)
        {
            SuccessorTree successors = SuccessorsOf(history);
            LinkJunctions(history, successors.Onsets, lastPhone, rightContexts, weight);
            history = successors.BackOffHistory;
            weight += successors.BackOffWeight;
        }
    }

    private void LinkJunctions(int history, WordOnset[] onsets, int lastPhone, RightContextGroup rightContexts, float weight)
    {
        // Most onsets have the same left context, so the set is looked up only when that changes.
        int setLeftPhone = -1;
        int setStart = 0;
        for (int i = 0; i < onsets.Length; i++)
        {
            WordOnset onset = onsets[i];
            if (!rightContexts.Allows[onset.Phone])
            {
                continue;
            }

            int leftPhone = table.EffectiveLeftContext(lastPhone, onset.Phone);
            if (leftPhone != setLeftPhone)
            {
                setStart = GetOrAddJunctionSet(history, leftPhone, onsets.Length);
                setLeftPhone = leftPhone;
            }

            ref int junction = ref junctionSets[setStart + i];
            if (junction == NoNode)
            {
                junction = AddNode(new NodeKey(NodeKind.Junction, history, onset.FirstArc, 0, leftPhone), SearchNode.NoHmm);
            }

            AddLink(junction, SearchNode.NoHmm, weight + onset.Weight);
        }
    }

    // Adds a link to the node that is being expanded, unless no path could take it.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddLink(int target, int targetHmm, float weight)
    {
        if (weight > LogDomain.Zero)
        {
            int entryState = targetHmm == SearchNode.NoHmm ? table.StateCount : table.Hmms[targetHmm].FirstState;
            links.Add(new SearchLink(target, weight, entryState));
        }
    }

    private int AddNode(NodeKey key, int hmm, float lookAhead = 0)
    {
        nodeKeys.Add((key, lookAhead));
        return nodes.Add(new SearchNode
        {
            Hmm = hmm,
            Slot = SearchNode.Inactive,
            LinkCount = SearchNode.Unexpanded,
            EndsWord = key.Kind == NodeKind.WordEnd,
        });
    }

    private int GetOrAddNode(NodeKey key, int hmm)
    {
        ref int node = ref CollectionsMarshal.GetValueRefOrAddDefault(nodeByKey, key, out bool exists);
        if (!exists)
        {
            node = AddNode(key, hmm);
        }

        return node;
    }

    // A pause is a word of one phone that leaves the history as it was.
    private int GetOrAddPauseNode(int history)
    {
        FanOut silence = table.FanOutOf(PhoneSet.Silence, PhoneSet.Silence, startsWord: true);
        return GetOrAddWordEndNodes(SearchVocabulary.SilenceEntry, history, silence.CrossWordGroups);
    }

    // Returns the first of a set of adjacent nodes, one for each group. The set is found by its first group, which for one entry
    // must therefore always come with the same others.
    private int GetOrAddWordEndNodes(int entry, int history, ReadOnlySpan<RightContextGroup> groups)
    {
        var key = new NodeKey(NodeKind.WordEnd, history, entry, 0, groups[0].Id);
        ref int firstNode = ref CollectionsMarshal.GetValueRefOrAddDefault(nodeByKey, key, out bool exists);
        if (exists)
        {
            return firstNode;
        }

        firstNode = nodes.Count;
        float[]? bestWeights = null;
        foreach (RightContextGroup group in groups)
        {
            // The look-ahead is the best weight of a word that may follow. It is 0 before a pause, where the sentence may end.
            float lookAhead = 0;
            if (!group.Allows[PhoneSet.Silence])
            {
                bestWeights ??= FindBestWeightsByFirstPhone(history);
                lookAhead = LogDomain.Zero;
                foreach (int phone in group.Phones)
                {
                    lookAhead = float.MaxNative(lookAhead, bestWeights[phone]);
                }
            }

            AddNode(key with { Variant = group.Id }, group.Hmm, lookAhead);
        }

        return firstNode;
    }

    // Returns where a set starts in junctionSets. It has a place for each onset of the history, which is NoNode until needed.
    private int GetOrAddJunctionSet(int history, int leftPhone, int onsetCount)
    {
        var key = new NodeKey(NodeKind.JunctionSet, history, 0, 0, leftPhone);
        ref int setStart = ref CollectionsMarshal.GetValueRefOrAddDefault(nodeByKey, key, out bool exists);
        if (!exists)
        {
            setStart = junctionSets.Count;
            junctionSets.Extend(onsetCount).Fill(NoNode);
        }

        return setStart;
    }

    // Finds for each phone the best weight of a word that begins with it after the history, backing off included. The array is
    // reused by the next call.
    private float[] FindBestWeightsByFirstPhone(int history)
    {
        Array.Fill(bestWeightByFirstPhone, LogDomain.Zero);
        float backOffWeight = 0;
        while (history >= 0)
        {
            SuccessorTree successors = SuccessorsOf(history);
            foreach (WordOnset onset in successors.Onsets)
            {
                ref float best = ref bestWeightByFirstPhone[onset.Phone];
                best = float.MaxNative(best, backOffWeight + onset.Weight);
            }

            history = successors.BackOffHistory;
            backOffWeight += successors.BackOffWeight;
        }

        return bestWeightByFirstPhone;
    }

    // Counts the leading arcs whose words share their first `length` phones. Arcs are sorted by entry, so a binary search serves.
    private int CountSharingPrefix(ReadOnlySpan<WordArc> arcs, int length)
    {
        int endEntry = vocabulary.EndOfPrefix(arcs[0].Entry, length);
        int low = 1;
        int high = arcs.Length;
        while (low < high)
        {
            int middle = (low + high) / 2;
            if (arcs[middle].Entry < endEntry)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        return low;
    }

    private int[] PhonesOf(WordArc arc) => vocabulary.Entries[arc.Entry].Phones;

    private SuccessorTree SuccessorsOf(int history) =>
        successorsByHistory[history] ??= SuccessorTree.Build(history, vocabulary, weights);

    /// <summary>The identity of a node, by which paths that reach the same place find the same node.</summary>
    /// <param name="Kind">The kind of node, which decides the meaning of <paramref name="Item"/> and the variant.</param>
    /// <param name="History">A language-model state.</param>
    /// <param name="Item">An index into the history's <see cref="SuccessorTree.Arcs"/>, or of a vocabulary entry.</param>
    /// <param name="Depth">The position of a prefix or tail node's phone in its word, from 0. Other kinds have 0.</param>
    /// <param name="Variant">What tells apart the phone contexts of one place.</param>
    private readonly record struct NodeKey(NodeKind Kind, int History, int Item, int Depth, int Variant);
}
