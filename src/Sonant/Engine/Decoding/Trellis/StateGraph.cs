using System.Runtime.CompilerServices;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Decoding;

/// <summary>A state of a <see cref="StateGraph"/>.</summary>
/// <param name="TiedState">The tied state that scores it.</param>
/// <param name="LogLoop">The log probability of staying.</param>
/// <param name="FirstArc">Where its arcs start in <see cref="StateGraph.Arcs"/>.</param>
/// <param name="ArcCount">The number of ways in, apart from the loop.</param>
/// <param name="Phone">The phone it belongs to.</param>
/// <param name="Word">The word it belongs to, or -1.</param>
internal readonly record struct GraphState(int TiedState, float LogLoop, int FirstArc, int ArcCount, int Phone, int Word);

/// <summary>
/// A transcript's phones expanded to HMM states, in topological order. A phone that depends on its neighbours gets a copy for
/// each pair of them, across word boundaries too. Arc weights include the probability of leaving their source. Not thread-safe.
/// </summary>
internal sealed class StateGraph(HmmSet hmms)
{
    private const int AnyNeighbour = -1;
    private readonly StructList<GraphState> states = new();
    private readonly StructList<Arc> arcs = new(), entryArcs = new();
    private readonly StructList<int> lastReachable = new();

    // For each phone, the neighbours that may follow it, as a linked list; and its copies, which are adjacent.
    private readonly StructList<int> rightContextHeads = new(), firstCopies = new();
    private readonly StructList<(int Neighbour, int Earlier)> rightContexts = new();
    private readonly StructList<(int Right, int LastState)> copies = new();

    public StateGraph(PhoneTranscript transcript, HmmSet hmms)
        : this(hmms) => Load(transcript);

    public ReadOnlySpan<GraphState> States => states.Span;

    public ReadOnlySpan<Arc> Arcs => arcs.Span;

    public ReadOnlySpan<Arc> FinalArcs => entryArcs.Span;

    public int StatesPerPhone => hmms.StatesPerPhone;

    /// <summary>As <see cref="PhoneTranscript.FixedEndFrames"/>.</summary>
    public int[]? FixedEndFrames { get; private set; }

    /// <summary>Becomes the graph of this transcript, in the memory that it has.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public StateGraph Load(PhoneTranscript transcript)
    {
        var graph = new PhoneGraph(transcript);
        FixedEndFrames = transcript.FixedEndFrames;
        FindRightContexts(graph);
        states.Clear();
        arcs.Clear();
        copies.Clear();
        firstCopies.Reset(graph.Nodes.Length + 1)[0] = 0;
        for (int index = 0; index < graph.Nodes.Length; firstCopies[++index] = copies.Count)
        {
            AddContextCopies(graph, index);
        }

        FindEntryArcs(graph, graph.End, AnyNeighbour);
        FindLastReachable();
        return this;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<Arc> ArcsInto(int state) => Arcs.Slice(states[state].FirstArc, states[state].ArcCount);

    /// <summary>The last state that one step leads to from <paramref name="state"/>, any earlier one, or the start.</summary>
    public int LastReachableState(int state) => lastReachable[state + 1];

    private static int LeftContextOf(PhoneGraph graph, Arc arc, PhoneNode node) =>
        arc.From == Arc.Start ? Neighbour.Pause : graph.Nodes[arc.From].AsNeighbourOf(node);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindRightContexts(PhoneGraph graph)
    {
        rightContexts.Clear();
        rightContextHeads.Reset(graph.Nodes.Length).Fill(-1);
        for (int index = graph.Nodes.Length; index >= 0; index--)
        {
            PhoneNode node = index < graph.Nodes.Length ? graph.Nodes[index] : graph.End;
            foreach (Arc arc in node.IncomingArcs)
            {
                if (arc.From == Arc.Start)
                {
                    continue;
                }

                (int neighbour, int known) = (node.AsNeighbourOf(graph.Nodes[arc.From]), rightContextHeads[arc.From]);
                while (known >= 0 && rightContexts[known].Neighbour != neighbour)
                {
                    known = rightContexts[known].Earlier;
                }

                if (known < 0)
                {
                    rightContextHeads[arc.From] = rightContexts.Add((neighbour, rightContextHeads[arc.From]));
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddContextCopies(PhoneGraph graph, int index)
    {
        PhoneNode node = graph.Nodes[index];
        if (!hmms.Tree.DependsOnContext(node.Phone))
        {
            FindEntryArcs(graph, node, AnyNeighbour);
            AddHmm(node, AnyNeighbour, AnyNeighbour);
            return;
        }

        for (int arc = 0; arc < node.IncomingArcs.Length; arc++)
        {
            (int left, int first) = (LeftContextOf(graph, node.IncomingArcs[arc], node), 0);
            while (LeftContextOf(graph, node.IncomingArcs[first], node) != left)
            {
                first++;
            }

            if (first == arc)
            {
                FindEntryArcs(graph, node, left);
                for (int follower = rightContextHeads[index]; follower >= 0; follower = rightContexts[follower].Earlier)
                {
                    AddHmm(node, left, rightContexts[follower].Neighbour);
                }
            }
        }
    }

    // The state arcs into a copy of the node that expects `left` before it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindEntryArcs(PhoneGraph graph, PhoneNode node, int left)
    {
        entryArcs.Clear();
        foreach (Arc arc in node.IncomingArcs)
        {
            if (left != AnyNeighbour && left != LeftContextOf(graph, arc, node))
            {
                continue;
            }

            if (arc.From == Arc.Start)
            {
                entryArcs.Add(arc);
                continue;
            }

            foreach ((int right, int lastState) in copies.Span[firstCopies[arc.From]..firstCopies[arc.From + 1]])
            {
                if (right == AnyNeighbour || right == node.AsNeighbourOf(graph.Nodes[arc.From]))
                {
                    entryArcs.Add(ExitArc(lastState, arc.Weight));
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Arc ExitArc(int state, float weight) => new(state, weight + hmms.LogExit[states[state].TiedState]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddHmm(PhoneNode node, int left, int right)
    {
        for (int position = 0; position < hmms.StatesPerPhone; position++)
        {
            int tied = hmms.Tree.StateOf(left, node.Phone, right, position), firstArc = arcs.Count;
            if (position == 0)
            {
                entryArcs.Span.CopyTo(arcs.Extend(entryArcs.Count));
            }
            else
            {
                arcs.Add(ExitArc(states.Count - 1, 0));
            }

            states.Add(new GraphState(tied, hmms.LogLoop[tied], firstArc, arcs.Count - firstArc, node.Phone, node.Word));
        }

        copies.Add((right, states.Count - 1));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindLastReachable()
    {
        Span<int> last = lastReachable.Reset(states.Count + 1);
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
