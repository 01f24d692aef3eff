using System.Runtime.CompilerServices;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Decoding;

/// <summary>A state of a <see cref="StateGraph"/>.</summary>
/// <param name="TiedState">The tied state that scores it.</param>
/// <param name="LogLoop">The log probability of its self-loop.</param>
/// <param name="FirstArc">Where its incoming arcs start in <see cref="StateGraph.Arcs"/>.</param>
/// <param name="ArcCount">The number of its incoming arcs, apart from the self-loop.</param>
/// <param name="Phone">The phone it belongs to.</param>
/// <param name="Word">The index of the word it belongs to, or -1.</param>
internal readonly record struct GraphState(int TiedState, float LogLoop, int FirstArc, int ArcCount, int Phone, int Word);

/// <summary>
/// The training graph of an utterance: a transcript's <see cref="PhoneGraph"/> expanded to HMM states, in topological order.
/// Not thread-safe.
/// </summary>
/// <remarks>
/// A context-dependent phone gets a copy of its HMM for each pair of left and right neighbours that it can have, across word
/// boundaries too, and arcs join only copies whose contexts agree. Every state emits, and lists its incoming arcs. An arc's
/// weight includes the log probability of leaving its source.
/// </remarks>
internal sealed class StateGraph(HmmSet hmms)
{
    // The context of a phone that does not depend on its neighbours.
    private const int AnyNeighbour = -1;
    private const int EndOfList = -1;

    private readonly StructList<GraphState> states = new();
    private readonly StructList<Arc> arcs = new();
    private readonly StructList<Arc> finalArcs = new();

    // Entry s + 1 belongs to state s, and entry 0 to the start.
    private readonly StructList<int> lastReachable = new();

    // The remaining fields serve only while the graph is built. Each phone node has a linked list of the neighbours that may
    // follow it.
    private readonly StructList<int> rightContextHeads = new();
    private readonly StructList<(int Neighbour, int Next)> rightContexts = new();

    // The HMM copies of phone node n are those from firstCopies[n] up to firstCopies[n + 1].
    private readonly StructList<int> firstCopies = new();
    private readonly StructList<(int Right, int LastState)> copies = new();

    // The arcs into the first state of the copies that are being added.
    private readonly StructList<Arc> entryArcs = new();

    public StateGraph(PhoneTranscript transcript, HmmSet hmms)
        : this(hmms) => Load(transcript);

    public ReadOnlySpan<GraphState> States => states.Span;

    /// <summary>The incoming arcs of all states, state by state.</summary>
    public ReadOnlySpan<Arc> Arcs => arcs.Span;

    /// <summary>The arcs into the end of the utterance.</summary>
    public ReadOnlySpan<Arc> FinalArcs => finalArcs.Span;

    public int StatesPerPhone => hmms.StatesPerPhone;

    /// <inheritdoc cref="PhoneTranscript.FixedEndFrames"/>
    public int[]? FixedEndFrames { get; private set; }

    /// <summary>Each word's <see cref="PronouncedWord.TimePrior"/>, or null if the words have none.</summary>
    public TimePrior[]? TimePriors { get; private set; }

    /// <summary>Rebuilds the graph for another transcript, reusing its memory, and returns it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public StateGraph Load(PhoneTranscript transcript)
    {
        var graph = new PhoneGraph(transcript);
        FixedEndFrames = transcript.FixedEndFrames;
        TimePriors = transcript.HasTimePriors ? Array.ConvertAll(transcript.Words, word => word.TimePrior!.Value) : null;
        FindRightContexts(graph);
        states.Clear();
        arcs.Clear();
        copies.Clear();
        firstCopies.Reset(graph.Nodes.Length + 1);
        firstCopies[0] = 0;
        for (int index = 0; index < graph.Nodes.Length; index++)
        {
            AddContextCopies(graph, index);
            firstCopies[index + 1] = copies.Count;
        }

        FindArcsInto(graph, graph.End, AnyNeighbour, finalArcs);
        FindLastReachable();
        return this;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<Arc> ArcsInto(int state) => Arcs.Slice(states[state].FirstArc, states[state].ArcCount);

    /// <summary>The last state that one transition reaches from <paramref name="state"/>, an earlier one, or the start.</summary>
    public int LastReachableState(int state) => lastReachable[state + 1];

    // The left neighbour that a node has when it is entered by one of its arcs.
    private static int LeftContextOf(PhoneGraph graph, Arc arc, PhoneNode node) =>
        arc.From == Arc.Start ? Neighbour.Pause : graph.Nodes[arc.From].AsNeighbourOf(node);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindRightContexts(PhoneGraph graph)
    {
        rightContexts.Clear();
        rightContextHeads.Reset(graph.Nodes.Length).Fill(EndOfList);
        for (int index = graph.Nodes.Length; index >= 0; index--)
        {
            PhoneNode node = index < graph.Nodes.Length ? graph.Nodes[index] : graph.End;
            foreach (Arc arc in node.IncomingArcs)
            {
                if (arc.From != Arc.Start)
                {
                    AddRightContext(arc.From, node.AsNeighbourOf(graph.Nodes[arc.From]));
                }
            }
        }
    }

    // Puts a neighbour at the head of a phone node's list, unless the list has it.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddRightContext(int index, int neighbour)
    {
        for (int item = rightContextHeads[index]; item != EndOfList; item = rightContexts[item].Next)
        {
            if (rightContexts[item].Neighbour == neighbour)
            {
                return;
            }
        }

        rightContextHeads[index] = rightContexts.Add((neighbour, rightContextHeads[index]));
    }

    // Adds a phone node's HMM once for each distinct pair of left and right neighbours.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddContextCopies(PhoneGraph graph, int index)
    {
        PhoneNode node = graph.Nodes[index];
        if (!hmms.Tree.DependsOnContext(node.Phone))
        {
            FindArcsInto(graph, node, AnyNeighbour, entryArcs);
            AddHmm(node, AnyNeighbour, AnyNeighbour);
            return;
        }

        for (int arc = 0; arc < node.IncomingArcs.Length; arc++)
        {
            // Several arcs may give the same left neighbour. The copies are made at the first of them.
            int left = LeftContextOf(graph, node.IncomingArcs[arc], node);
            int firstArcWithLeft = 0;
            while (LeftContextOf(graph, node.IncomingArcs[firstArcWithLeft], node) != left)
            {
                firstArcWithLeft++;
            }

            if (arc == firstArcWithLeft)
            {
                FindArcsInto(graph, node, left, entryArcs);
                for (int item = rightContextHeads[index]; item != EndOfList; item = rightContexts[item].Next)
                {
                    AddHmm(node, left, rightContexts[item].Neighbour);
                }
            }
        }
    }

    // Sets `stateArcs` to the arcs into a copy of the node that has the neighbour `left`. They come from the last states of those
    // copies of its predecessors that have the node as their right neighbour.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindArcsInto(PhoneGraph graph, PhoneNode node, int left, StructList<Arc> stateArcs)
    {
        stateArcs.Clear();
        foreach (Arc arc in node.IncomingArcs)
        {
            if (left != AnyNeighbour && left != LeftContextOf(graph, arc, node))
            {
                continue;
            }

            if (arc.From == Arc.Start)
            {
                stateArcs.Add(arc);
                continue;
            }

            foreach ((int right, int lastState) in copies.Span[firstCopies[arc.From]..firstCopies[arc.From + 1]])
            {
                if (right == AnyNeighbour || right == node.AsNeighbourOf(graph.Nodes[arc.From]))
                {
                    stateArcs.Add(ExitArc(lastState, arc.Weight));
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Arc ExitArc(int state, float weight) => new(state, weight + hmms.LogExit[states[state].TiedState]);

    // Adds one copy of a phone node's HMM, whose first state is entered by entryArcs.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddHmm(PhoneNode node, int left, int right)
    {
        for (int position = 0; position < hmms.StatesPerPhone; position++)
        {
            int tiedState = hmms.Tree.StateOf(left, node.Phone, right, position);
            int firstArc = arcs.Count;
            if (position == 0)
            {
                entryArcs.Span.CopyTo(arcs.Extend(entryArcs.Count));
            }
            else
            {
                arcs.Add(ExitArc(states.Count - 1, 0));
            }

            int arcCount = arcs.Count - firstArc;
            states.Add(new GraphState(tiedState, hmms.LogLoop[tiedState], firstArc, arcCount, node.Phone, node.Word));
        }

        copies.Add((right, states.Count - 1));
    }

    // Finds each state's last successor, and then the running maximum of those.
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
