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
/// each pair of them, across word boundaries too. Arc weights include the probability of leaving their source.
/// </summary>
internal sealed class StateGraph
{
    private const int AnyNeighbour = -1;
    private readonly Growable<GraphState> states;
    private readonly Growable<Arc> arcs;
    private readonly HmmSet hmms;
    private readonly int[] reach;

    public StateGraph(PhoneTranscript transcript, HmmSet hmms)
    {
        (this.hmms, FixedEnds) = (hmms, transcript.FixedEnds);
        var graph = new PhoneGraph(transcript);
        int likely = (hmms.Tree.HasContext ? 3 : 1) * hmms.StatesPerPhone * graph.Nodes.Count;
        (states, arcs) = (new(likely), new(likely * 3 / 2));
        List<int>[] followers = Followers(graph);
        var copies = new List<Copy>[graph.Nodes.Count];
        foreach ((int index, PhoneNode node) in graph.Nodes.Index())
        {
            copies[index] = [];
            bool inContext = hmms.Tree.DependsOnContext(node.Phone);
            foreach (int left in inContext ? node.Arcs.Select(arc => Before(graph, arc, node)).Distinct() : [AnyNeighbour])
            {
                Arc[] entries = Entries(graph, copies, node, left);
                foreach (int right in inContext ? followers[index] : [AnyNeighbour])
                {
                    copies[index].Add(new Copy(right, AddChain(node, left, right, entries)));
                }
            }
        }

        Finals = Entries(graph, copies, graph.End, AnyNeighbour);
        reach = FindReach();
    }

    public ReadOnlySpan<GraphState> States => states.Span;

    public ReadOnlySpan<Arc> Arcs => arcs.Span;

    public Arc[] Finals { get; }

    public int StatesPerPhone => hmms.StatesPerPhone;

    /// <summary>As <see cref="PhoneTranscript.FixedEnds"/>.</summary>
    public int[]? FixedEnds { get; }

    public ReadOnlySpan<Arc> ArcsInto(int state) => Arcs.Slice(states[state].FirstArc, states[state].ArcCount);

    /// <summary>The last state that one step leads to from <paramref name="state"/>, any earlier one, or the start.</summary>
    public int Reach(int state) => reach[state + 1];

    private static int Before(PhoneGraph graph, Arc arc, PhoneNode node) =>
        arc.From == Arc.Start ? Neighbour.Pause : graph.Nodes[arc.From].SeenFrom(node);

    private static List<int>[] Followers(PhoneGraph graph)
    {
        List<int>[] followers = [.. graph.Nodes.Select(_ => new List<int>())];
        foreach (PhoneNode node in graph.Nodes.Append(graph.End))
        {
            foreach (Arc arc in node.Arcs)
            {
                if (arc.From != Arc.Start && node.SeenFrom(graph.Nodes[arc.From]) is var follower
                    && !followers[arc.From].Contains(follower))
                {
                    followers[arc.From].Add(follower);
                }
            }
        }

        return followers;
    }

    // The state arcs into a copy of the node that expects `left` before it.
    private Arc[] Entries(PhoneGraph graph, List<Copy>[] copies, PhoneNode node, int left)
    {
        List<Arc> entries = [];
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

            foreach (Copy copy in copies[arc.From])
            {
                if (copy.Right == AnyNeighbour || copy.Right == node.SeenFrom(graph.Nodes[arc.From]))
                {
                    entries.Add(Leaving(copy.LastState, arc.Weight));
                }
            }
        }

        return [.. entries];
    }

    private Arc Leaving(int state, float weight) => new(state, weight + hmms.LogExit[states[state].Tied]);

    private int AddChain(PhoneNode node, int left, int right, ReadOnlySpan<Arc> entries)
    {
        for (int position = 0; position < hmms.StatesPerPhone; position++)
        {
            int tied = hmms.Tree.StateOf(left, node.Phone, right, position), firstArc = arcs.Count;
            if (position == 0)
            {
                entries.CopyTo(arcs.Extend(entries.Length));
            }
            else
            {
                arcs.Add(Leaving(states.Count - 1, 0));
            }

            states.Add(new GraphState(tied, hmms.LogLoop[tied], firstArc, arcs.Count - firstArc, node.Phone, node.Word));
        }

        return states.Count - 1;
    }

    private int[] FindReach()
    {
        var last = new int[states.Count + 1];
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

        return last;
    }

    private readonly record struct Copy(int Right, int LastState);
}
