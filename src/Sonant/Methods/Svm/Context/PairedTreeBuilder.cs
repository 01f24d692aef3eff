using Sonant.Training;

namespace Sonant.Svm;

/// <summary>
/// Grows a tree of contexts for each of two classes in turn, so that the leaves of one are as easy as can be to tell from the
/// leaves of the other (Bolaños 2008, section 6.4.3). Not thread-safe.
/// </summary>
/// <param name="splits">The rules.</param>
/// <param name="crossValidate">Cross-validates a machine, and gives the share of each class that it got right.</param>
internal sealed class PairedTreeBuilder(SplitEvaluator splits, Func<ClassExamples, ClassExamples, (double First, double Second)> crossValidate)
{
    private const int MaxLeaves = 6, MinLeafFrames = 100;

    // Only the rules that Gaussians like best are cross-validated. Among all, the best would mostly be the luckiest.
    private const int MaxCandidateRules = 6;

    private readonly HashSet<ContextNode> triedNodes = [];

    /// <summary>Divides the two roots in place. Each comes with the rules that it may use.</summary>
    public void Grow((ContextNode Root, Func<SplitQuestion, bool> Allows)[] trees)
    {
        int RoomIn(int side) => MaxLeaves - trees[side].Root.Leaves.Length;
        ContextNode? Largest(int side) =>
            RoomIn(side) > 0 ? trees[side].Root.Leaves.Except(triedNodes).MaxBy(leaf => leaf.Examples.Count) : null;

        int side = trees[0].Root.Examples.Count >= trees[1].Root.Examples.Count ? 0 : 1;
        for (; Largest(0) is not null || Largest(1) is not null; side = 1 - side)
        {
            if (Largest(side) is { } node)
            {
                triedNodes.Add(node);
                SplitNode(node, CandidateSplits(node, trees[side].Allows), trees[1 - side].Root.Leaves, RoomIn(side));
            }
        }
    }

    // Rules that divide the contexts alike gain alike.
    private CandidateSplit[] CandidateSplits(ContextNode node, Func<SplitQuestion, bool> allows) =>
    [
        .. splits.ScoreSplits(node.Contexts).Where(split => allows(split.Rule)).OrderByDescending(split => split.Gain)
            .DistinctBy(split => (float)split.Gain)
            .Select(split => new CandidateSplit(split.Rule, node.ChildFor(split.Rule, true), node.ChildFor(split.Rule, false)))
            .Where(split => Math.Min(split.Yes.Examples.Count, split.No.Examples.Count) >= MinLeafFrames)
            .Take(MaxCandidateRules),
    ];

    // After the best rule, the other good ones divide what is left, if they pick no frame that was picked before. Their own
    // parts were judged already, so each costs half as much.
    private void SplitNode(ContextNode node, CandidateSplit[] candidates, ContextNode[] otherLeaves, int leavesLeft)
    {
        CorrectFrames whole = candidates.Length > 0 ? CountCorrectFrames(node, otherLeaves) : default;
        var ranked = candidates.Select(split => (split, Yes: CountCorrectFrames(split.Yes, otherLeaves), No: CountCorrectFrames(split.No, otherLeaves)))
            .Where(each => whole.GainOf(each.Yes, each.No) > 1)
            .OrderByDescending(each => whole.GainOf(each.Yes, each.No));
        (ContextNode rest, CorrectFrames ofRest) = (node, whole);
        foreach (((SplitQuestion rule, ContextNode yes, _), CorrectFrames ofYes, CorrectFrames ofOthers) in ranked)
        {
            ContextNode no = rest.ChildFor(rule, false);
            bool fits = leavesLeft > 0 && no.Examples.Count >= MinLeafFrames && yes.Examples.Count + no.Examples.Count == rest.Examples.Count;
            if (fits && (rest == node ? ofOthers : CountCorrectFrames(no, otherLeaves)) is var ofNo && ofRest.GainOf(ofYes, ofNo) > 1)
            {
                rest.Split = (rule, yes, no);
                (rest, ofRest, leavesLeft) = (no, ofNo, leavesLeft - 1);
            }
        }
    }

    private CorrectFrames CountCorrectFrames(ContextNode node, ContextNode[] otherLeaves)
    {
        (double own, double others) = (0, 0);
        foreach (ContextNode rival in otherLeaves)
        {
            (double first, double second) = crossValidate(node.Examples, rival.Examples);
            (own, others) = (own + (first * node.Examples.Count / otherLeaves.Length), others + (second * rival.Examples.Count));
        }

        return new CorrectFrames(own, others);
    }

    private sealed record CandidateSplit(SplitQuestion Rule, ContextNode Yes, ContextNode No);

    // The numerator of eq. 6.1: the frames that are told right, of a node and of its rivals.
    private readonly record struct CorrectFrames(double Own, double Others)
    {
        // Eq. 6.2 over eq. 6.1, whose denominators are the same.
        public double GainOf(CorrectFrames yes, CorrectFrames no) => (yes.Own + no.Own + ((yes.Others + no.Others) / 2)) / (Own + Others);
    }
}
