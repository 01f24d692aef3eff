using Sonant.Acoustics;
using Sonant.Execution;

namespace Sonant.Training;

/// <summary>
/// Ties states in context by a decision tree for each position of each phone, always making the split that gains the most
/// likelihood (Young, Odell and Woodland 1994).
/// </summary>
internal sealed class TreeGrowing
{
    private readonly ContextStatistics statistics;
    private readonly ContextSplits candidates;
    private readonly List<ContextQuestion> questions = [];
    private readonly List<double[]> leafMoments = [];

    private TreeGrowing(ContextStatistics statistics, int phones) =>
        (this.statistics, candidates) = (statistics, new ContextSplits(statistics, phones));

    /// <summary>A tree of at most <paramref name="states"/> tied states, and the moments of each of them.</summary>
    public static (ContextTree Tree, IReadOnlyList<double[]> Moments) Grow(
        ContextStatistics statistics, int phones, int statesPerPhone, int states, Workers workers)
    {
        var growing = new TreeGrowing(statistics, phones);
        ContextTree monophones = ContextTree.Monophones(phones, statesPerPhone);
        ILookup<int, int> byMonophone = statistics.Contexts.Index()
            .ToLookup(each => monophones.StateOf(0, each.Item.Phone, 0, each.Item.Position), each => each.Index);
        var roots = new Node[monophones.StateCount];
        workers.ForEach(roots.Length, root => roots[root] = growing.NodeOf([.. byMonophone[root]]));
        growing.Split(roots, states - roots.Length, workers);

        int[] numbers = Array.ConvertAll(roots, growing.Number);
        var tree = new ContextTree(statesPerPhone, [.. monophones.Roots.Select(root => numbers[~root])], [.. growing.questions]);
        return (tree, growing.leafMoments);
    }

    private void Split(Node[] roots, int splits, Workers workers)
    {
        const int LookAhead = 32;
        PriorityQueue<Node, double> best = new(roots.Select(root => (root, -root.Gain)));
        for (; splits > 0 && best.TryDequeue(out Node? node, out _) && node.Gain > 0; splits--)
        {
            // The leaves that are next in line are divided together, in case their turn comes.
            if (node.Halves is null)
            {
                IEnumerable<Node> waiting = best.UnorderedItems.Select(item => item.Element);
                Node[] next =
                    [node, .. waiting.Where(each => each is { Halves: null, Gain: > 0 }).OrderBy(each => -each.Gain)
                        .Take(LookAhead)];
                workers.ForEach(next.Length, i => next[i].Halves = HalvesOf(next[i]));
            }

            node.Children = node.Halves!;
            best.EnqueueRange(node.Children.Select(child => (child, -child.Gain)));
        }
    }

    private Node[] HalvesOf(Node node)
    {
        ILookup<bool, int> answers = node.Contexts.ToLookup(context => node.Rule.Holds(statistics.Contexts[context]));
        return [NodeOf([.. answers[true]]), NodeOf([.. answers[false]])];
    }

    // A leaf, with the best split that it could make.
    private Node NodeOf(int[] contexts)
    {
        var node = new Node(contexts, statistics.Pool(contexts));
        foreach ((ContextRule rule, double gain) in candidates.Of(contexts))
        {
            (node.Rule, node.Gain) = gain > node.Gain ? (rule, gain) : (node.Rule, node.Gain);
        }

        return node;
    }

    // Numbers questions before their children, and tied states in the order of their phones.
    private int Number(Node node)
    {
        if (node.Children is not [var yes, var no])
        {
            leafMoments.Add(node.Moments);
            return ~(leafMoments.Count - 1);
        }

        int index = questions.Count;
        questions.Add(new ContextQuestion(node.Rule.AsksRight, node.Rule.Class, 0, 0));
        questions[index] = questions[index] with { Yes = Number(yes), No = Number(no) };
        return index;
    }

    private sealed record Node(int[] Contexts, double[] Moments)
    {
        public double Gain { get; set; }

        public ContextRule Rule { get; set; }

        public Node[]? Halves { get; set; }

        public Node[] Children { get; set; } = [];
    }
}
