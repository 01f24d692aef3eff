using Sonant.Training;

namespace Sonant.Svm;

/// <summary>
/// Clusters the triphone contexts of two classes by growing their decision trees in turn, so that SVMs separate the leaves of one
/// tree from the leaves of the other as well as possible (Bolaños 2008, section 6.4.3). Not thread-safe.
/// </summary>
/// <param name="splits">The phonetic questions, and their Gaussian likelihood gains.</param>
/// <param name="crossValidate">Cross-validates an SVM on two sets of frames, and returns its recall of each.</param>
internal sealed class PairedTreeBuilder(
    SplitEvaluator splits, Func<ClassExamples, ClassExamples, (double First, double Second)> crossValidate)
{
    private const int MaxLeaves = 6, MinLeafFrames = 100;

    // Only the questions with the highest Gaussian likelihood gain are cross-validated. If all were, the best result would mostly
    // be due to chance.
    private const int MaxCandidateRules = 6;

    private readonly HashSet<ContextNode> triedNodes = [];

    /// <summary>Splits two roots in place. Each comes with a test of which questions its tree may ask.</summary>
    public void Grow((ContextNode Root, Func<SplitQuestion, bool> Allows)[] trees)
    {
        // The class with more frames goes first.
        int side = trees[0].Root.Examples.Count >= trees[1].Root.Examples.Count ? 0 : 1;
        while (trees.Any(tree => NextLeafToSplit(tree.Root) is not null))
        {
            (ContextNode root, Func<SplitQuestion, bool> allows) = trees[side];
            if (NextLeafToSplit(root) is { } leaf)
            {
                triedNodes.Add(leaf);
                ContextNode[] otherLeaves = trees[1 - side].Root.Leaves;
                SplitNode(leaf, CandidateSplits(leaf, allows), otherLeaves, maxSplits: MaxLeaves - root.Leaves.Length);
            }

            side = 1 - side;
        }
    }

    // Returns the untried leaf with the most frames, or null if there is none or the tree is full.
    private ContextNode? NextLeafToSplit(ContextNode root)
    {
        ContextNode[] leaves = root.Leaves;
        return leaves.Length < MaxLeaves ? leaves.Except(triedNodes).MaxBy(leaf => leaf.Examples.Count) : null;
    }

    private CandidateSplit[] CandidateSplits(ContextNode node, Func<SplitQuestion, bool> allows)
    {
        // Questions that divide the contexts in the same way have the same gain, and only one of them is kept.
        IEnumerable<SplitQuestion> rulesByGain = splits.ScoreSplits(node.Contexts)
            .Where(split => allows(split.Question))
            .OrderByDescending(split => split.Gain)
            .DistinctBy(split => (float)split.Gain)
            .Select(split => split.Question);
        IEnumerable<CandidateSplit> candidates = rulesByGain
            .Select(rule => new CandidateSplit(rule, node.ChildFor(rule, true), node.ChildFor(rule, false)))
            .Where(split => split.Yes.Examples.Count >= MinLeafFrames && split.No.Examples.Count >= MinLeafFrames);
        return [.. candidates.Take(MaxCandidateRules)];
    }

    // Applies the best question to the node. As in the thesis's optimisation, each further question with a gain then splits the
    // remaining "no" child, provided that its "yes" frames all lie in that child. Those frames were cross-validated already, so
    // a further split costs half as much.
    private void SplitNode(ContextNode node, CandidateSplit[] candidates, ContextNode[] otherLeaves, int maxSplits)
    {
        if (candidates.Length == 0)
        {
            return;
        }

        CorrectFrames nodeCorrect = CountCorrectFrames(node, otherLeaves);
        IEnumerable<EvaluatedSplit> rankedSplits = candidates
            .Select(candidate => Evaluate(candidate, nodeCorrect, otherLeaves))
            .Where(split => split.Gain > 1)
            .OrderByDescending(split => split.Gain);

        ContextNode remainder = node;
        CorrectFrames remainderCorrect = nodeCorrect;
        int splitCount = 0;
        foreach (EvaluatedSplit split in rankedSplits)
        {
            (SplitQuestion rule, ContextNode yes, _) = split.Candidate;
            ContextNode no = remainder.ChildFor(rule, false);
            bool yesLiesInRemainder = yes.Examples.Count + no.Examples.Count == remainder.Examples.Count;
            if (splitCount >= maxSplits || no.Examples.Count < MinLeafFrames || !yesLiesInRemainder)
            {
                continue;
            }

            CorrectFrames noCorrect = remainder == node ? split.NoCorrect : CountCorrectFrames(no, otherLeaves);
            if (remainderCorrect.GainOf(split.YesCorrect, noCorrect) > 1)
            {
                remainder.Split = (rule, yes, no);
                remainder = no;
                remainderCorrect = noCorrect;
                splitCount++;
            }
        }
    }

    private EvaluatedSplit Evaluate(CandidateSplit candidate, CorrectFrames parentCorrect, ContextNode[] otherLeaves)
    {
        CorrectFrames yesCorrect = CountCorrectFrames(candidate.Yes, otherLeaves);
        CorrectFrames noCorrect = CountCorrectFrames(candidate.No, otherLeaves);
        return new EvaluatedSplit(candidate, yesCorrect, noCorrect, parentCorrect.GainOf(yesCorrect, noCorrect));
    }

    private CorrectFrames CountCorrectFrames(ContextNode node, ContextNode[] otherLeaves)
    {
        double inNode = 0;
        double inOtherLeaves = 0;
        foreach (ContextNode otherLeaf in otherLeaves)
        {
            (double nodeRecall, double otherRecall) = crossValidate(node.Examples, otherLeaf.Examples);
            inNode += nodeRecall * node.Examples.Count / otherLeaves.Length;
            inOtherLeaves += otherRecall * otherLeaf.Examples.Count;
        }

        return new CorrectFrames(inNode, inOtherLeaves);
    }

    /// <summary>A question, and the two children into which it would split a node.</summary>
    private sealed record CandidateSplit(SplitQuestion Rule, ContextNode Yes, ContextNode No);

    /// <summary>A candidate with the cross-validation of its children, and its separability gain.</summary>
    private sealed record EvaluatedSplit(
        CandidateSplit Candidate, CorrectFrames YesCorrect, CorrectFrames NoCorrect, double Gain);

    /// <summary>The two terms in the numerator of a node's separability (eq. 6.1).</summary>
    /// <param name="InNode">
    /// The node's correctly classified frames, averaged over its SVMs against the other tree's leaves.
    /// </param>
    /// <param name="InOtherLeaves">The correctly classified frames of all those leaves.</param>
    private readonly record struct CorrectFrames(double InNode, double InOtherLeaves)
    {
        /// <summary>
        /// The separability gain (eq. 6.3) of splitting this node, which is above 1 if the split helps. It is eq. 6.2 over
        /// eq. 6.1, whose denominators cancel.
        /// </summary>
        public double GainOf(CorrectFrames yes, CorrectFrames no) =>
            (yes.InNode + no.InNode + ((yes.InOtherLeaves + no.InOtherLeaves) / 2)) / (InNode + InOtherLeaves);
    }
}
