using Sonant.Training;

namespace Sonant.Svm;

/// <summary>
/// Grows a tree of contexts for each of two classes in turn, so that the leaves of one are as easy as can be to tell from the
/// leaves of the other (Bolaños 2008, section 6.4.3). Not thread-safe.
/// </summary>
/// <param name="splits">The rules.</param>
/// <param name="recalls">Cross-validates a machine, and gives the share of each class that it got right.</param>
internal sealed class PairedTrees(ContextSplits splits, Func<Sample, Sample, (double First, double Second)> recalls)
{
    private const int MostLeaves = 6, FewestFrames = 100;

    // Only the rules that Gaussians like best are cross-validated. Among all, the best would mostly be the luckiest.
    private const int Shortlist = 6;

    private readonly HashSet<ContextNode> tried = [];

    /// <summary>Divides the two roots in place. Each comes with the rules that it may use.</summary>
    public void Grow((ContextNode Root, Func<ContextRule, bool> Allows)[] trees)
    {
        int RoomIn(int side) => MostLeaves - trees[side].Root.Leaves.Length;
        ContextNode? Largest(int side) =>
            RoomIn(side) > 0 ? trees[side].Root.Leaves.Except(tried).MaxBy(leaf => leaf.Sample.Count) : null;

        int side = trees[0].Root.Sample.Count >= trees[1].Root.Sample.Count ? 0 : 1;
        for (; Largest(0) is not null || Largest(1) is not null; side = 1 - side)
        {
            if (Largest(side) is { } node)
            {
                tried.Add(node);
                Divide(node, Candidates(node, trees[side].Allows), trees[1 - side].Root.Leaves, RoomIn(side));
            }
        }
    }

    // Rules that divide the contexts alike gain alike.
    private Candidate[] Candidates(ContextNode node, Func<ContextRule, bool> allows) =>
    [
        .. splits.Of(node.Contexts).Where(split => allows(split.Rule)).OrderByDescending(split => split.Gain)
            .DistinctBy(split => (float)split.Gain)
            .Select(split => new Candidate(split.Rule, node.Part(split.Rule, true), node.Part(split.Rule, false)))
            .Where(split => Math.Min(split.Yes.Sample.Count, split.No.Sample.Count) >= FewestFrames)
            .Take(Shortlist),
    ];

    // After the best rule, the other good ones divide what is left, if they pick no frame that was picked before. Their own
    // parts were judged already, so each costs half as much.
    private void Divide(ContextNode node, Candidate[] candidates, ContextNode[] rivals, int room)
    {
        Tally whole = candidates.Length > 0 ? Judge(node, rivals) : default;
        var ranked = candidates.Select(split => (split, Yes: Judge(split.Yes, rivals), No: Judge(split.No, rivals)))
            .Where(each => whole.GainOf(each.Yes, each.No) > 1)
            .OrderByDescending(each => whole.GainOf(each.Yes, each.No));
        (ContextNode rest, Tally ofRest) = (node, whole);
        foreach (((ContextRule rule, ContextNode yes, _), Tally ofYes, Tally ofOthers) in ranked)
        {
            ContextNode no = rest.Part(rule, false);
            bool fits = room > 0 && no.Sample.Count >= FewestFrames && yes.Sample.Count + no.Sample.Count == rest.Sample.Count;
            if (fits && (rest == node ? ofOthers : Judge(no, rivals)) is var ofNo && ofRest.GainOf(ofYes, ofNo) > 1)
            {
                rest.Division = (rule, yes, no);
                (rest, ofRest, room) = (no, ofNo, room - 1);
            }
        }
    }

    private Tally Judge(ContextNode node, ContextNode[] rivals)
    {
        (double own, double others) = (0, 0);
        foreach (ContextNode rival in rivals)
        {
            (double first, double second) = recalls(node.Sample, rival.Sample);
            (own, others) = (own + (first * node.Sample.Count / rivals.Length), others + (second * rival.Sample.Count));
        }

        return new Tally(own, others);
    }

    private sealed record Candidate(ContextRule Rule, ContextNode Yes, ContextNode No);

    // The numerator of eq. 6.1: the frames that are told right, of a node and of its rivals.
    private readonly record struct Tally(double Own, double Rivals)
    {
        // Eq. 6.2 over eq. 6.1, whose denominators are the same.
        public double GainOf(Tally yes, Tally no) => (yes.Own + no.Own + ((yes.Rivals + no.Rivals) / 2)) / (Own + Rivals);
    }
}
