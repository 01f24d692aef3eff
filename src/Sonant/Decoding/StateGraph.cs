using System.Runtime.CompilerServices;
using Sonant.Acoustics;
using Sonant.Numerics;

namespace Sonant.Decoding;

/// <summary>A state of a <see cref="StateGraph"/>.</summary>
/// <param name="Tied">The tied state that scores it.</param>
/// <param name="Loop">The log probability of staying.</param>
/// <param name="FirstArc">Where its arcs start in <see cref="StateGraph.Arcs"/>.</param>
/// <param name="ArcCount">The number of ways in, apart from the loop.</param>
/// <param name="Phone">The phone it belongs to.</param>
/// <param name="Word">The word it belongs to, or -1.</param>
internal readonly record struct GraphState(int Tied, float Loop, int FirstArc, int ArcCount, int Phone, int Word);

/// <summary>
/// A transcript's phones expanded to HMM states, in topological order. A phone that depends on its neighbours gets a copy for
/// each pair of them, across word boundaries too. Arc weights include the probability of leaving their source. Not thread-safe.
/// </summary>
internal sealed class StateGraph(HmmSet hmms)
{
    private const int AnyNeighbour = -1;
    private readonly Growable<GraphState> states = new();
    private readonly Growable<Arc> arcs = new(), entries = new();
    private readonly Growable<int> reach = new();

    // For each phone, the neighbours that may follow it, as a linked list; and its copies, which are adjacent.
    private readonly Growable<int> latestFollowers = new(), firstCopies = new();
    private readonly Growable<(int Neighbour, int Earlier)> followers = new();
    private readonly Growable<(int Right, int LastState)> copies = new();

    public StateGraph(PhoneTranscript transcript, HmmSet hmms)
        : this(hmms) => Load(transcript);

    public ReadOnlySpan<GraphState> States => states.Span;

    public ReadOnlySpan<Arc> Arcs => arcs.Span;

    public ReadOnlySpan<Arc> Finals => entries.Span;

    public int StatesPerPhone => hmms.StatesPerPhone;

    /// <summary>As <see cref="PhoneTranscript.FixedEnds"/>.</summary>
    public int[]? FixedEnds { get; private set; }

    /// <summary>Becomes the graph of this transcript, in the memory that it has.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public StateGraph Load(PhoneTranscript transcript)
    {
        var graph = new PhoneGraph(transcript);
        FixedEnds = transcript.FixedEnds;
        FindFollowers(graph);
        states.Clear();
        arcs.Clear();
        copies.Clear();
        firstCopies.Reset(graph.Nodes.Length + 1)[0] = 0;
        for (int index = 0; index < graph.Nodes.Length; firstCopies[++index] = copies.Count)
        {
            AddCopies(graph, index);
        }

        FindEntries(graph, graph.End, AnyNeighbour);
        FindReach();
        return this;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<Arc> ArcsInto(int state) => Arcs.Slice(states[state].FirstArc, states[state].ArcCount);

    /// <summary>The last state that one step leads to from <paramref name="state"/>, any earlier one, or the start.</summary>
    public int Reach(int state) => reach[state + 1];

    private static int Before(PhoneGraph graph, Arc arc, PhoneNode node) =>
        arc.From == Arc.Start ? Neighbour.Pause : graph.Nodes[arc.From].SeenFrom(node);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindFollowers(PhoneGraph graph)
    {
        followers.Clear();
        latestFollowers.Reset(graph.Nodes.Length).Fill(-1);
        for (int index = graph.Nodes.Length; index >= 0; index--)
        {
            PhoneNode node = index < graph.Nodes.Length ? graph.Nodes[index] : graph.End;
            foreach (Arc arc in node.Arcs)
            {
                if (arc.From == Arc.Start)
                {
                    continue;
                }

                (int neighbour, int known) = (node.SeenFrom(graph.Nodes[arc.From]), latestFollowers[arc.From]);
                while (known >= 0 && followers[known].Neighbour != neighbour)
                {
                    known = followers[known].Earlier;
                }

                if (known < 0)
                {
                    latestFollowers[arc.From] = followers.Add((neighbour, latestFollowers[arc.From]));
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddCopies(PhoneGraph graph, int index)
    {
        PhoneNode node = graph.Nodes[index];
        if (!hmms.Tree.DependsOnContext(node.Phone))
        {
            FindEntries(graph, node, AnyNeighbour);
            AddChain(node, AnyNeighbour, AnyNeighbour);
            return;
        }

        for (int arc = 0; arc < node.Arcs.Length; arc++)
        {
            (int left, int first) = (Before(graph, node.Arcs[arc], node), 0);
            while (Before(graph, node.Arcs[first], node) != left)
            {
                first++;
            }

            if (first == arc)
            {
                FindEntries(graph, node, left);
                for (int follower = latestFollowers[index]; follower >= 0; follower = followers[follower].Earlier)
                {
                    AddChain(node, left, followers[follower].Neighbour);
                }
            }
        }
    }

    // The state arcs into a copy of the node that expects `left` before it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindEntries(PhoneGraph graph, PhoneNode node, int left)
    {
        entries.Clear();
        foreach (Arc arc in node.Arcs)
        {
            if (left != AnyNeighbour && left != Before(graph, arc, node))
            {
                continue;
            }

            if (arc.From == Arc.Start)
            {
                entries.Add(arc);
                continue;
            }

            foreach ((int right, int lastState) in copies.Span[firstCopies[arc.From]..firstCopies[arc.From + 1]])
            {
                if (right == AnyNeighbour || right == node.SeenFrom(graph.Nodes[arc.From]))
                {
                    entries.Add(Leaving(lastState, arc.Weight));
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Arc Leaving(int state, float weight) => new(state, weight + hmms.LogExit[states[state].Tied]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddChain(PhoneNode node, int left, int right)
    {
        for (int position = 0; position < hmms.StatesPerPhone; position++)
        {
            int tied = hmms.Tree.StateOf(left, node.Phone, right, position), firstArc = arcs.Count;
            if (position == 0)
            {
                entries.Span.CopyTo(arcs.Extend(entries.Count));
            }
            else
            {
                arcs.Add(Leaving(states.Count - 1, 0));
            }

            states.Add(new GraphState(tied, hmms.LogLoop[tied], firstArc, arcs.Count - firstArc, node.Phone, node.Word));
        }

        copies.Add((right, states.Count - 1));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindReach()
    {
        Span<int> last = reach.Reset(states.Count + 1);
        last[0] = 0;
        for (int state = 0; state < states.Count; state++)
        {
            last[state + 1] = state;
            foreach (Arc arc in ArcsInto(state))
            {
                last[arc.From + 1] = state;
            }
        }

        for (int i = 1; i < last.Length; i++)
        {
            last[i] = Math.Max(last[i], last[i - 1]);
        }
    }
}
