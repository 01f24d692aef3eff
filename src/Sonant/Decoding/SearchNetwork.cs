using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sonant.Acoustics;
using Sonant.Numerics;

namespace Sonant.Decoding;

/// <summary>A step to a node.</summary>
/// <param name="Target">The node.</param>
/// <param name="Weight">The change in language-model score and look-ahead.</param>
/// <param name="State">The target's first tied state; for a junction, the number of tied states.</param>
internal readonly record struct Link(int Target, float Weight, int State) : IComparable<Link>
{
    /// <summary>The best comes first.</summary>
    public int CompareTo(Link other) => other.Weight.CompareTo(Weight);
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
/// <param name="Followers">The phones that may come next.</param>
/// <param name="LookAhead">The part of the next word's weight that a path here has already been given.</param>
internal readonly record struct WordExit(int Entry, int History, FollowerGroup Followers, float LookAhead);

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
internal sealed class SearchNetwork(HmmTable table, SearchVocabulary vocabulary, SearchSettings settings)
{
    // About 200 MB. Past this the network starts afresh at the next utterance.
    private const int MostNodes = 1_000_000;

    private readonly Growable<SearchNode> nodes = new();
    private readonly Growable<(Place Place, float LookAhead)> places = new();
    private readonly Growable<Link> links = new();
    private readonly Dictionary<Place, int> numbers = [];

    // Most nodes are junctions and last phones, which come in sets. One entry of the dictionary serves a whole set.
    private readonly Growable<int> junctions = new();
    private readonly float[] bestOnsets = new float[table.PhoneCount];
    private readonly Successors?[] successors = new Successors?[vocabulary.Grammar.StateCount];

    private enum Kind
    {
        /// <summary>Item is the first branch of the onset; Variant is the phone before it.</summary>
        Junction,

        /// <summary>Item is the first of the branches that share Depth + 2 phones; Variant is the HMM.</summary>
        Prefix,

        /// <summary>History is the one after the word; Item is the entry; Variant is the HMM.</summary>
        Tail,

        /// <summary>History is the one after the word; Item is the entry; Variant is the follower group.</summary>
        Last,

        /// <summary>No node, but where the junctions after the phone Variant begin in their list.</summary>
        Junctions,
    }

    public HmmTable Table => table;

    public int Count => nodes.Count;

    public ref SearchNode this[int node] => ref nodes[node];

    /// <summary>Call between utterances. Returns a node whose links begin a sentence, as if after a pause.</summary>
    public int Begin()
    {
        if (nodes.Count > MostNodes)
        {
            nodes.Clear();
            places.Clear();
            links.Clear();
            numbers.Clear();
            junctions.Clear();
            Array.Clear(successors);
        }

        return PauseNode(vocabulary.Grammar.StartState);
    }

    /// <summary>Best first. Good until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<Link> LinksOf(int node)
    {
        if (nodes[node].LinkCount < 0)
        {
            Expand(node);
        }

        return links.Span.Slice(nodes[node].FirstLink, nodes[node].LinkCount);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void PrefetchLinks(int node) => Cache.Prefetch(ref links[nodes[node].FirstLink]);

    /// <summary>None if the node has never been left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<Link> KnownLinksOf(int node) =>
        links.Span.Slice(nodes[node].FirstLink, Math.Max(0, nodes[node].LinkCount));

    /// <summary>
    /// The phones on the two sides of a junction; the left one is as <see cref="HmmTable.RelevantLeft"/> gives it.
    /// </summary>
    public (int Left, int Right) PhonesAt(int junction)
    {
        Place place = places[junction].Place;
        return (place.Variant, PhonesOf(SuccessorsOf(place.History).Branches[place.Item])[0]);
    }

    public bool EndsWord(int node) => nodes[node].EndsWord;

    public WordExit ExitOf(int node)
    {
        (Place place, float lookAhead) = places[node];
        return new WordExit(place.Item, place.History, Table.Group(place.Variant), lookAhead);
    }

    private static float BestWeight(ReadOnlySpan<Branch> branches)
    {
        float best = LogDomain.Zero;
        foreach (Branch branch in branches)
        {
            best = float.MaxNative(best, branch.Weight);
        }

        return best;
    }

    private static float BestOf(float[] byPhone, FollowerGroup group)
    {
        float best = LogDomain.Zero;
        foreach (int phone in group.Members)
        {
            best = float.MaxNative(best, byPhone[phone]);
        }

        return best;
    }

    private int[] PhonesOf(Branch branch) => vocabulary.Entries[branch.Entry].Phones;

    private Successors SuccessorsOf(int history) => successors[history] ??= Successors.Of(history, vocabulary, settings);

    private int AddNode(Place place, int hmm, float lookAhead = 0)
    {
        places.Add((place, lookAhead));
        return nodes.Add(new SearchNode { Hmm = hmm, Slot = -1, LinkCount = -1, EndsWord = place.Kind == Kind.Last });
    }

    private int NodeAt(Place place, int hmm)
    {
        ref int number = ref CollectionsMarshal.GetValueRefOrAddDefault(numbers, place, out bool exists);
        return exists ? number : number = AddNode(place, hmm);
    }

    // The first of adjacent nodes, one for each group. The first group must always come with the same others.
    private int LastNodes(int entry, int history, ReadOnlySpan<FollowerGroup> groups)
    {
        var place = new Place(Kind.Last, history, entry, 0, groups[0].Id);
        ref int first = ref CollectionsMarshal.GetValueRefOrAddDefault(numbers, place, out bool exists);
        if (!exists)
        {
            first = nodes.Count;
            bool hasOnsets = false;
            foreach (FollowerGroup group in groups)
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
        LastNodes(SearchVocabulary.SilenceEntry, history, Table.FanOutOf(PhoneSet.Silence, PhoneSet.Silence, true).Groups);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void LinkTo(int node, int hmm, float weight)
    {
        if (weight > LogDomain.Zero)
        {
            links.Add(new Link(node, weight, hmm < 0 ? table.StateCount : table.Hmms[hmm].First));
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Expand(int node)
    {
        (Place place, float lookAhead) = places[node];
        int firstLink = links.Count;
        if (place.Kind == Kind.Last)
        {
            LinkFollowers(place.History, vocabulary.Entries[place.Item].Phones[^1], Table.Group(place.Variant), -lookAhead);
        }
        else if (place.Kind == Kind.Tail)
        {
            int left = vocabulary.Entries[place.Item].Phones[place.Depth];
            LinkPhone([new Branch(place.Item, 0, place.History)], place, place.Depth + 1, left);
        }
        else
        {
            int depth = place.Kind == Kind.Junction ? 0 : place.Depth + 1;
            ReadOnlySpan<Branch> rest = SuccessorsOf(place.History).Branches.AsSpan(place.Item);
            int left = depth == 0 ? place.Variant : PhonesOf(rest[0])[depth - 1];
            LinkPhone(rest[..SharingPrefix(rest, depth + 1)], place, depth, left);
        }

        links.Span[firstLink..].Sort();
        (nodes[node].FirstLink, nodes[node].LinkCount) = (firstLink, links.Count - firstLink);
    }

    // How many branches, from the first, begin with its first `length` phones.
    private int SharingPrefix(ReadOnlySpan<Branch> branches, int length)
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
    private void LinkPhone(ReadOnlySpan<Branch> branches, Place parent, int depth, int left)
    {
        float given = BestWeight(branches);
        FanOut fanOut = Table.FanOutOf(left, PhonesOf(branches[0])[depth], startsWord: depth == 0);
        for (int index = 0, count; index < branches.Length; index += count)
        {
            Branch branch = branches[index];
            if (PhonesOf(branch).Length == depth + 1)
            {
                count = 1;

                // A word of one phone has other groups after each neighbour, so its nodes are found one by one.
                for (int i = 0, first = -1; i < fanOut.Groups.Length; i++)
                {
                    int last = depth == 0 ? LastNodes(branch.Entry, branch.Next, fanOut.Groups.AsSpan(i, 1))
                        : i == 0 ? first = LastNodes(branch.Entry, branch.Next, fanOut.Groups)
                        : first + i;
                    LinkTo(last, fanOut.Groups[i].Hmm, branch.Weight - given + places[last].LookAhead);
                }

                continue;
            }

            count = SharingPrefix(branches[index..], depth + 2);
            int hmm = fanOut.HmmBefore[PhonesOf(branch)[depth + 1]];
            Place place = count == 1
                ? new Place(Kind.Tail, branch.Next, branch.Entry, depth, hmm)
                : new Place(Kind.Prefix, parent.History, parent.Item + index, depth, hmm);
            LinkTo(NodeAt(place, hmm), hmm, BestWeight(branches.Slice(index, count)) - given);
        }
    }

    private void LinkFollowers(int history, int lastPhone, FollowerGroup group, float weight)
    {
        if (group.Allows[PhoneSet.Silence])
        {
            int pause = PauseNode(history);
            LinkTo(pause, nodes[pause].Hmm, weight - settings.SilencePenalty);
        }

        while (history >= 0)
        {
            Successors level = SuccessorsOf(history);
            (int knownLeft, int first) = (-1, 0);
            for (int i = 0; i < level.Onsets.Length; i++)
            {
                if (level.Onsets[i] is var onset && group.Allows[onset.Phone])
                {
                    int left = Table.RelevantLeft(lastPhone, onset.Phone);
                    (knownLeft, first) = (left, left == knownLeft ? first : JunctionsAfter(history, left, level.Onsets.Length));
                    ref int junction = ref junctions[first + i];
                    junction = junction >= 0 ? junction : AddNode(new Place(Kind.Junction, history, onset.Start, 0, left), -1);
                    LinkTo(junction, -1, weight + onset.Weight);
                }
            }

            (history, weight) = (level.BackOff, weight + level.BackOffWeight);
        }
    }

    // There is room for one before each onset, which is -1 until it is needed.
    private int JunctionsAfter(int history, int left, int onsets)
    {
        var place = new Place(Kind.Junctions, history, 0, 0, left);
        ref int first = ref CollectionsMarshal.GetValueRefOrAddDefault(numbers, place, out bool exists);
        if (!exists)
        {
            first = junctions.Count;
            junctions.Extend(onsets).Fill(-1);
        }

        return first;
    }

    // By phone, the best weight of a word that begins with it.
    private float[] FindBestOnsets(int history)
    {
        Array.Fill(bestOnsets, LogDomain.Zero);
        for (float weight = 0; history >= 0;)
        {
            Successors level = SuccessorsOf(history);
            foreach (Onset onset in level.Onsets)
            {
                bestOnsets[onset.Phone] = float.MaxNative(bestOnsets[onset.Phone], weight + onset.Weight);
            }

            (history, weight) = (level.BackOff, weight + level.BackOffWeight);
        }

        return bestOnsets;
    }

    /// <summary>A node's identity. Depth is the position of its phone in the word.</summary>
    private readonly record struct Place(Kind Kind, int History, int Item, int Depth, int Variant);
}
