using Sonant.Execution;
using Sonant.Hmm;

namespace Sonant.Training;

/// <summary>
/// Ties triphone states by growing a decision tree for each position of each phone (Young, Odell and Woodland 1994). Of all the
/// leaves of all the trees, it always splits the one that gains the most log-likelihood.
/// </summary>
internal sealed class ContextTreeBuilder
{
    // When a leaf is split, the children of this many of the next best leaves are prepared too, to give all threads work.
    private const int SpeculativeSplitCount = 32;

    private readonly ContextStatistics statistics;
    private readonly SplitEvaluator splitEvaluator;

    // The finished tree's questions, and the moments of each of its tied states.
    private readonly List<ContextQuestion> questions = [];
    private readonly List<double[]> leafMoments = [];

    private ContextTreeBuilder(ContextStatistics statistics, int phoneCount)
    {
        this.statistics = statistics;
        splitEvaluator = new SplitEvaluator(statistics, phoneCount);
    }

    /// <summary>A tree of at most <paramref name="maxStateCount"/> tied states, and each state's moments Σ [x, x², 1].</summary>
    public static (ContextTree Tree, IReadOnlyList<double[]> Moments) Build(
        ContextStatistics statistics, int phoneCount, int statesPerPhone, int maxStateCount, Workers workers)
    {
        var builder = new ContextTreeBuilder(statistics, phoneCount);

        // Each monophone state starts as one leaf that holds all its contexts.
        ContextTree monophones = ContextTree.Monophones(phoneCount, statesPerPhone);
        ILookup<int, int> contextsByMonophoneState = statistics.Contexts.Index().ToLookup(
            context => monophones.StateOf(Neighbour.Pause, context.Item.Phone, Neighbour.Pause, context.Item.Position),
            context => context.Index);
        var roots = new Node[monophones.StateCount];
        workers.ForEach(roots.Length, state => roots[state] = builder.CreateLeaf([.. contextsByMonophoneState[state]]));

        builder.SplitBestLeaves(roots, maxStateCount - roots.Length, workers);

        // Each root of the monophone tree is a leaf, and so the complement of its state.
        int[] rootByMonophoneState = Array.ConvertAll(roots, builder.AssignIndices);
        int[] treeRoots = [.. monophones.Roots.Select(leaf => rootByMonophoneState[~leaf])];
        return (new ContextTree(statesPerPhone, treeRoots, [.. builder.questions]), builder.leafMoments);
    }

    private void SplitBestLeaves(Node[] roots, int maxSplits, Workers workers)
    {
        PriorityQueue<Node, double> leaves = new(roots.Select(root => (root, -root.Gain)));
        for (int split = 0; split < maxSplits; split++)
        {
            if (!leaves.TryDequeue(out Node? best, out _) || best.Gain <= 0)
            {
                return;
            }

            if (best.CandidateChildren is null)
            {
                PrepareChildren(best, leaves.UnorderedItems.Select(item => item.Element), workers);
            }

            best.Children = best.CandidateChildren!;
            leaves.EnqueueRange(best.Children.Select(child => (child, -child.Gain)));
        }
    }

    // Creates the children of the best leaf, and in parallel those of the leaves that are next in line, in case their turn comes.
    private void PrepareChildren(Node best, IEnumerable<Node> otherLeaves, Workers workers)
    {
        IEnumerable<Node> nextInLine = otherLeaves
            .Where(leaf => leaf is { CandidateChildren: null, Gain: > 0 })
            .OrderByDescending(leaf => leaf.Gain)
            .Take(SpeculativeSplitCount);
        Node[] batch = [best, .. nextInLine];
        workers.ForEach(batch.Length, i => batch[i].CandidateChildren = CreateChildren(batch[i]));
    }

    private Node[] CreateChildren(Node node)
    {
        ILookup<bool, int> byAnswer = node.Contexts.ToLookup(context => node.Question.IsTrueOf(statistics.Contexts[context]));
        return [CreateLeaf([.. byAnswer[true]]), CreateLeaf([.. byAnswer[false]])];
    }

    // Creates a leaf, and finds the best question that could split it.
    private Node CreateLeaf(int[] contexts)
    {
        var node = new Node(contexts, statistics.PooledMoments(contexts));
        foreach ((SplitQuestion question, double gain) in splitEvaluator.ScoreSplits(contexts))
        {
            if (gain > node.Gain)
            {
                node.Question = question;
                node.Gain = gain;
            }
        }

        return node;
    }

    // Numbers a subtree's questions and tied states, and returns its root as a ContextTree encodes it. Questions come before
    // their children, and tied states are in the order of their phones.
    private int AssignIndices(Node node)
    {
        if (node.Children is not [var yes, var no])
        {
            leafMoments.Add(node.Moments);
            return ~(leafMoments.Count - 1);
        }

        // The question takes its place before its children's indices are known.
        int index = questions.Count;
        var question = new ContextQuestion(node.Question.AsksRight, node.Question.Answers, Yes: 0, No: 0);
        questions.Add(question);
        questions[index] = question with { Yes = AssignIndices(yes), No = AssignIndices(no) };
        return index;
    }

    /// <summary>A node of a growing tree, with its contexts and their pooled moments.</summary>
    private sealed record Node(int[] Contexts, double[] Moments)
    {
        /// <summary>The best question to split the node with.</summary>
        public SplitQuestion Question { get; set; }

        /// <summary>The log-likelihood that the split would gain, or 0 if no question gains any.</summary>
        public double Gain { get; set; }

        /// <summary>The children for yes and for no that the split would give, once they have been prepared.</summary>
        public Node[]? CandidateChildren { get; set; }

        /// <summary>The children for yes and for no once the node has been split, and until then none.</summary>
        public Node[] Children { get; set; } = [];
    }
}
