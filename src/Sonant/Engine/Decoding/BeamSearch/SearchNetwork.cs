using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Decoding;

/// <summary>A step to a node.</summary>
/// <param name="Target">The node.</param>
/// <param name="Weight">The change in language-model score and look-ahead.</param>
/// <param name="EntryState">The target's first tied state; for a junction, the number of tied states.</param>
internal readonly record struct SearchLink(int Target, float Weight, int EntryState) : IComparable<SearchLink>
{
    /// <summary>The best comes first.</summary>
    public int CompareTo(SearchLink other) => other.Weight.CompareTo(Weight);
}

/// <summary>What the search reads and writes of a node at every frame.</summary>
internal struct SearchNode
{
    /// <summary>The index in the <see cref="HmmTable"/>, or -1 for a junction, which takes no frames.</summary>
    public int Hmm;

    /// <summary>The search's own index for the node while it is active, else -1.</summary>
    public int Slot;

    public int FirstLink;

    /// <summary>-1 until the node is first left.</summary>
    public int LinkCount;

    public bool EndsWord;
}

/// <summary>The last phone of an entry.</summary>
/// <param name="Entry">The entry that ends.</param>
/// <param name="History">The language-model state after it.</param>
/// <param name="RightContexts">The phones that may come next.</param>
/// <param name="LookAhead">The part of the next word's weight that a path here has already been given.</param>
internal readonly record struct WordExit(int Entry, int History, RightContextGroup RightContexts, float LookAhead);

/// <summary>
/// The language model, the pronunciations and the phone contexts as one graph of HMMs, built only where the search goes.
/// </summary>
/// <remarks>
/// Each language-model state has a prefix tree of its own n-grams; other words are reached through the trees of its shorter
/// histories, which many paths share. Every node is charged the weight of the best word beneath it, which is the look-ahead.
/// Once only one word is left, the rest of it is shared by all histories that lead to the same next state. A word's last phone
/// has a node for each group of following phones, and links to junctions, where all paths with the same history and pair of
/// phones across the boundary meet. Not thread-safe.
/// </remarks>
internal sealed class SearchNetwork(HmmTable table, SearchVocabulary vocabulary, SearchWeights settings)
{
    // About 200 MB. Past this the network starts afresh at the next utterance.
    private const int MaxNodes = 1_000_000;

    private readonly StructList<SearchNode> nodes = new();
    private readonly StructList<(NodeKey Place, float LookAhead)> nodeKeys = new();
    private readonly StructList<SearchLink> links = new();
    private readonly Dictionary<NodeKey, int> nodeByKey = [];

    // Most nodes are junctions and last phones, which come in sets. One entry of the dictionary serves a whole set.
    private readonly StructList<int> junctions = new();
    private readonly float[] bestOnsets = new float[table.PhoneCount];
    private readonly SuccessorTree?[] successors = new SuccessorTree?[vocabulary.Grammar.StateCount];

    private enum NodeKind
    {
        /// <summary>Item is the first branch of the onset; Variant is the phone before it.</summary>
        Junction,

        /// <summary>Item is the first of the branches that share Depth + 2 phones; Variant is the HMM.</summary>
        Prefix,

        /// <summary>History is the one after the word; Item is the entry; Variant is the HMM.</summary>
        Tail,

        /// <summary>History is the one after the word; Item is the entry; Variant is the follower group.</summary>
        WordEnd,

        /// <summary>No node, but where the junctions after the phone Variant begin in their list.</summary>
        JunctionSet,
    }

    public HmmTable Table => table;

    public int NodeCount => nodes.Count;

    public ref SearchNode this[int node] => ref nodes[node];

    /// <summary>Call between utterances. Returns a node whose links begin a sentence, as if after a pause.</summary>
    public int Begin()
    {
        if (nodes.Count > MaxNodes)
        {
            nodes.Clear();
            nodeKeys.Clear();
            links.Clear();
            nodeByKey.Clear();
            junctions.Clear();
            Array.Clear(successors);
        }

        return PauseNode(vocabulary.Grammar.StartState);
    }

    /// <summary>Best first. Good until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<SearchLink> LinksOf(int node)
    {
        if (nodes[node].LinkCount < 0)
        {
            Expand(node);
        }

        return links.Span.Slice(nodes[node].FirstLink, nodes[node].LinkCount);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void PrefetchLinks(int node) => CpuCache.Prefetch(ref links[nodes[node].FirstLink]);

    /// <summary>None if the node has never been left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<SearchLink> ExpandedLinksOf(int node) =>
        links.Span.Slice(nodes[node].FirstLink, Math.Max(0, nodes[node].LinkCount));

    /// <summary>
    /// The phones on the two sides of a junction; the left one is as <see cref="HmmTable.EffectiveLeftContext"/> gives it.
    /// </summary>
    public (int Left, int Right) PhonesAt(int junction)
    {
        NodeKey place = nodeKeys[junction].Place;
        return (place.Variant, PhonesOf(SuccessorsOf(place.History).Arcs[place.Item])[0]);
    }

    public bool EndsWord(int node) => nodes[node].EndsWord;

    public WordExit WordExitOf(int node)
    {
        (NodeKey place, float lookAhead) = nodeKeys[node];
        return new WordExit(place.Item, place.History, Table.GroupById(place.Variant), lookAhead);
    }

    private static float BestWeight(ReadOnlySpan<WordArc> branches)
    {
        float best = LogDomain.Zero;
        foreach (WordArc branch in branches)
        {
            best = float.MaxNative(best, branch.Weight);
        }

        return best;
    }

    private static float BestOf(float[] byPhone, RightContextGroup group)
    {
        float best = LogDomain.Zero;
        foreach (int phone in group.Phones)
        {
            best = float.MaxNative(best, byPhone[phone]);
        }

        return best;
    }

    private int[] PhonesOf(WordArc branch) => vocabulary.Entries[branch.Entry].Phones;

    private SuccessorTree SuccessorsOf(int history) => successors[history] ??= SuccessorTree.Build(history, vocabulary, settings);

    private int AddNode(NodeKey key, int hmm, float lookAhead = 0)
    {
        nodeKeys.Add((key, lookAhead));
        return nodes.Add(new SearchNode { Hmm = hmm, Slot = -1, LinkCount = -1, EndsWord = key.Kind == NodeKind.WordEnd });
    }

    private int GetOrAddNode(NodeKey key, int hmm)
    {
        ref int number = ref CollectionsMarshal.GetValueRefOrAddDefault(nodeByKey, key, out bool exists);
        return exists ? number : number = AddNode(key, hmm);
    }

    // The first of adjacent nodes, one for each group. The first group must always come with the same others.
    private int GetOrAddWordEndNodes(int entry, int history, ReadOnlySpan<RightContextGroup> groups)
    {
        var place = new NodeKey(NodeKind.WordEnd, history, entry, 0, groups[0].Id);
        ref int first = ref CollectionsMarshal.GetValueRefOrAddDefault(nodeByKey, place, out bool exists);
        if (!exists)
        {
            first = nodes.Count;
            bool hasOnsets = false;
            foreach (RightContextGroup group in groups)
            {
                // A path is given the best weight of a word that may follow. Before a pause the sentence may end, for nothing.
                float best = 0;
                if (!group.Allows[PhoneSet.Silence])
                {
                    best = BestOf(hasOnsets ? bestOnsets : FindBestOnsets(history), group);
                    hasOnsets = true;
                }

                AddNode(place with { Variant = group.Id }, group.Hmm, best);
            }
        }

        return first;
    }

    private int PauseNode(int history) =>
        GetOrAddWordEndNodes(SearchVocabulary.SilenceEntry, history, Table.FanOutOf(PhoneSet.Silence, PhoneSet.Silence, true).CrossWordGroups);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void LinkTo(int node, int hmm, float weight)
    {
        if (weight > LogDomain.Zero)
        {
            links.Add(new SearchLink(node, weight, hmm < 0 ? table.StateCount : table.Hmms[hmm].FirstState));
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Expand(int node)
    {
        (NodeKey place, float lookAhead) = nodeKeys[node];
        int firstLink = links.Count;
        if (place.Kind == NodeKind.WordEnd)
        {
            LinkNextWords(place.History, vocabulary.Entries[place.Item].Phones[^1], Table.GroupById(place.Variant), -lookAhead);
        }
        else if (place.Kind == NodeKind.Tail)
        {
            int left = vocabulary.Entries[place.Item].Phones[place.Depth];
            LinkPhone([new WordArc(place.Item, 0, place.History)], place, place.Depth + 1, left);
        }
        else
        {
            int depth = place.Kind == NodeKind.Junction ? 0 : place.Depth + 1;
            ReadOnlySpan<WordArc> rest = SuccessorsOf(place.History).Arcs.AsSpan(place.Item);
            int left = depth == 0 ? place.Variant : PhonesOf(rest[0])[depth - 1];
            LinkPhone(rest[..CountSharingPrefix(rest, depth + 1)], place, depth, left);
        }

        links.Span[firstLink..].Sort();
        (nodes[node].FirstLink, nodes[node].LinkCount) = (firstLink, links.Count - firstLink);
    }

    // How many branches, from the first, begin with its first `length` phones.
    private int CountSharingPrefix(ReadOnlySpan<WordArc> branches, int length)
    {
        (int end, int low, int high) = (vocabulary.EndOfPrefix(branches[0].Entry, length), 1, branches.Length);
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = branches[middle].Entry < end ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    // Links to the HMMs of the phone at `depth`, which all of the branches share. They differ by the phone after it.
    private void LinkPhone(ReadOnlySpan<WordArc> branches, NodeKey parent, int depth, int left)
    {
        float given = BestWeight(branches);
        FanOut fanOut = Table.FanOutOf(left, PhonesOf(branches[0])[depth], startsWord: depth == 0);
        for (int index = 0, count; index < branches.Length; index += count)
        {
            WordArc branch = branches[index];
            if (PhonesOf(branch).Length == depth + 1)
            {
                count = 1;

                // A word of one phone has other groups after each neighbour, so its nodes are found one by one.
                for (int i = 0, first = -1; i < fanOut.CrossWordGroups.Length; i++)
                {
                    int last = depth == 0 ? GetOrAddWordEndNodes(branch.Entry, branch.NextHistory, fanOut.CrossWordGroups.AsSpan(i, 1))
                        : i == 0 ? first = GetOrAddWordEndNodes(branch.Entry, branch.NextHistory, fanOut.CrossWordGroups)
                        : first + i;
                    LinkTo(last, fanOut.CrossWordGroups[i].Hmm, branch.Weight - given + nodeKeys[last].LookAhead);
                }

                continue;
            }

            count = CountSharingPrefix(branches[index..], depth + 2);
            int hmm = fanOut.HmmByNextPhone[PhonesOf(branch)[depth + 1]];
            NodeKey place = count == 1
                ? new NodeKey(NodeKind.Tail, branch.NextHistory, branch.Entry, depth, hmm)
                : new NodeKey(NodeKind.Prefix, parent.History, parent.Item + index, depth, hmm);
            LinkTo(GetOrAddNode(place, hmm), hmm, BestWeight(branches.Slice(index, count)) - given);
        }
    }

    private void LinkNextWords(int history, int lastPhone, RightContextGroup group, float weight)
    {
        if (group.Allows[PhoneSet.Silence])
        {
            int pause = PauseNode(history);
            LinkTo(pause, nodes[pause].Hmm, weight - settings.SilencePenalty);
        }

        while (history >= 0)
        {
            SuccessorTree level = SuccessorsOf(history);
            (int knownLeft, int first) = (-1, 0);
            for (int i = 0; i < level.Onsets.Length; i++)
            {
                if (level.Onsets[i] is var onset && group.Allows[onset.Phone])
                {
                    int left = Table.EffectiveLeftContext(lastPhone, onset.Phone);
                    (knownLeft, first) = (left, left == knownLeft ? first : JunctionsAfter(history, left, level.Onsets.Length));
                    ref int junction = ref junctions[first + i];
                    junction = junction >= 0 ? junction : AddNode(new NodeKey(NodeKind.Junction, history, onset.FirstArc, 0, left), -1);
                    LinkTo(junction, -1, weight + onset.Weight);
                }
            }

            (history, weight) = (level.BackOffHistory, weight + level.BackOffWeight);
        }
    }

    // There is room for one before each onset, which is -1 until it is needed.
    private int JunctionsAfter(int history, int left, int onsetCount)
    {
        var place = new NodeKey(NodeKind.JunctionSet, history, 0, 0, left);
        ref int first = ref CollectionsMarshal.GetValueRefOrAddDefault(nodeByKey, place, out bool exists);
        if (!exists)
        {
            first = junctions.Count;
            junctions.Extend(onsetCount).Fill(-1);
        }

        return first;
    }

    // By phone, the best weight of a word that begins with it.
    private float[] FindBestOnsets(int history)
    {
        Array.Fill(bestOnsets, LogDomain.Zero);
        for (float weight = 0; history >= 0;)
        {
            SuccessorTree level = SuccessorsOf(history);
            foreach (WordOnset onset in level.Onsets)
            {
                bestOnsets[onset.Phone] = float.MaxNative(bestOnsets[onset.Phone], weight + onset.Weight);
            }

            (history, weight) = (level.BackOffHistory, weight + level.BackOffWeight);
        }

        return bestOnsets;
    }

    /// <summary>A node's identity. Depth is the position of its phone in the word.</summary>
    private readonly record struct NodeKey(NodeKind Kind, int History, int Item, int Depth, int Variant);
}
