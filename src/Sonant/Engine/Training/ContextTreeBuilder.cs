using Sonant.Execution;
using Sonant.Hmm;

namespace Sonant.Training;

/// <summary>
/// Ties states in context by a decision tree for each position of each phone, always making the split that gains the most
/// likelihood (Young, Odell and Woodland 1994).
/// </summary>
internal sealed class ContextTreeBuilder
{
    private readonly ContextStatistics statistics;
    private readonly SplitEvaluator splitEvaluator;
    private readonly List<ContextQuestion> questions = [];
    private readonly List<double[]> leafMoments = [];

    private ContextTreeBuilder(ContextStatistics statistics, int phoneCount) =>
        (this.statistics, splitEvaluator) = (statistics, new SplitEvaluator(statistics, phoneCount));

    /// <summary>A tree of at most <paramref name="maxStateCount"/> tied states, and the moments of each of them.</summary>
    public static (ContextTree Tree, IReadOnlyList<double[]> Moments) Build(
        ContextStatistics statistics, int phoneCount, int statesPerPhone, int maxStateCount, Workers workers)
    {
        var growing = new ContextTreeBuilder(statistics, phoneCount);
        ContextTree monophones = ContextTree.Monophones(phoneCount, statesPerPhone);
        ILookup<int, int> byMonophone = statistics.Contexts.Index()
            .ToLookup(each => monophones.StateOf(0, each.Item.Phone, 0, each.Item.Position), each => each.Index);
        var roots = new Node[monophones.StateCount];
        workers.ForEach(roots.Length, root => roots[root] = growing.CreateLeaf([.. byMonophone[root]]));
        growing.SplitBestLeaves(roots, maxStateCount - roots.Length, workers);

        int[] numbers = Array.ConvertAll(roots, growing.AssignIndices);
        var tree = new ContextTree(statesPerPhone, [.. monophones.Roots.Select(root => numbers[~root])], [.. growing.questions]);
        return (tree, growing.leafMoments);
    }

    private void SplitBestLeaves(Node[] roots, int maxSplits, Workers workers)
    {
        const int LookAhead = 32;
        PriorityQueue<Node, double> best = new(roots.Select(root => (root, -root.Gain)));
        for (; maxSplits > 0 && best.TryDequeue(out Node? node, out _) && node.Gain > 0; maxSplits--)
        {
            // The leaves that are next in line are divided together, in case their turn comes.
            if (node.CandidateChildren is null)
            {
                IEnumerable<Node> waiting = best.UnorderedItems.Select(item => item.Element);
                Node[] next =
                    [node, .. waiting.Where(each => each is { CandidateChildren: null, Gain: > 0 }).OrderBy(each => -each.Gain)
                        .Take(LookAhead)];
                workers.ForEach(next.Length, i => next[i].CandidateChildren = CreateChildren(next[i]));
            }

            node.Children = node.CandidateChildren!;
            best.EnqueueRange(node.Children.Select(child => (child, -child.Gain)));
        }
    }

    private Node[] CreateChildren(Node node)
    {
        ILookup<bool, int> answers = node.Contexts.ToLookup(context => node.Question.IsTrueOf(statistics.Contexts[context]));
        return [CreateLeaf([.. answers[true]]), CreateLeaf([.. answers[false]])];
    }

    // A leaf, with the best split that it could make.
    private Node CreateLeaf(int[] contexts)
    {
        var node = new Node(contexts, statistics.PooledMoments(contexts));
        foreach ((SplitQuestion rule, double gain) in splitEvaluator.ScoreSplits(contexts))
        {
            (node.Question, node.Gain) = gain > node.Gain ? (rule, gain) : (node.Question, node.Gain);
        }

        return node;
    }

    // Numbers questions before their children, and tied states in the order of their phones.
    private int AssignIndices(Node node)
    {
        if (node.Children is not [var yes, var no])
        {
            leafMoments.Add(node.Moments);
            return ~(leafMoments.Count - 1);
        }

        int index = questions.Count;
        questions.Add(new ContextQuestion(node.Question.AsksRight, node.Question.Answers, 0, 0));
        questions[index] = questions[index] with { Yes = AssignIndices(yes), No = AssignIndices(no) };
        return index;
    }

    private sealed record Node(int[] Contexts, double[] Moments)
    {
        public double Gain { get; set; }

        public SplitQuestion Question { get; set; }

        public Node[]? CandidateChildren { get; set; }

        public Node[] Children { get; set; } = [];
    }
}
