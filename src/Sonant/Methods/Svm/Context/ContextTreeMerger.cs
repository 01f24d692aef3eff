using Sonant.Hmm;
using Sonant.Training;

namespace Sonant.Svm;

/// <summary>A tied state: a position in a phone, and the leaf that it falls in of each tree of its class.</summary>
internal sealed record MergedTiedState(int Phone, int Position, ContextNode[] Leaves);

/// <summary>
/// Builds the tree that a search needs, with a tied state for each way in which a context can fall in all the paired trees of a
/// class.
/// </summary>
internal sealed class ContextTreeMerger
{
    private readonly List<ContextQuestion> questions = [];
    private readonly List<MergedTiedState> states = [];

    /// <param name="phoneCount">Their number.</param>
    /// <param name="treesAt">The roots of the trees that divide a phone's position.</param>
    public static (ContextTree Tree, MergedTiedState[] States) Merge(int phoneCount, Func<int, int, ContextNode[]> treesAt)
    {
        var refinement = new ContextTreeMerger();
        bool[] any = [.. Enumerable.Repeat(true, Neighbour.CountFor(phoneCount))];
        var roots = new int[phoneCount * StateClassMap.HmmStatesPerPhone];
        for (int root = 0; root < roots.Length; root++)
        {
            (int phone, int position) = Math.DivRem(root, StateClassMap.HmmStatesPerPhone);
            roots[root] = phone == PhoneSet.Filler && position > 0
                ? roots[root - 1]
                : refinement.BuildSubtree(new Traversal(new MergedTiedState(phone, position, treesAt(phone, position)), any, any));
        }

        return (new ContextTree(StateClassMap.HmmStatesPerPhone, roots, [.. refinement.questions]), [.. refinement.states]);
    }

    private int BuildSubtree(Traversal traversal)
    {
        int next = Array.FindIndex(traversal.State.Leaves, node => node.Split is not null);
        if (next >= 0 && traversal.State.Leaves[next].Split is { } division)
        {
            return AddQuestion(division.Rule, traversal.AfterAnswer(next, true), traversal.AfterAnswer(next, false));
        }

        states.Add(traversal.State);
        return ~(states.Count - 1);
    }

    // A question that earlier answers have settled is not asked again.
    private int AddQuestion(SplitQuestion rule, Traversal yes, Traversal no)
    {
        if (!yes.IsPossible || !no.IsPossible)
        {
            return BuildSubtree(yes.IsPossible ? yes : no);
        }

        int index = questions.Count;
        questions.Add(new ContextQuestion(rule.AsksRight, rule.Answers, 0, 0));
        (int ifYes, int ifNo) = (BuildSubtree(yes), BuildSubtree(no));
        questions[index] = questions[index] with { Yes = ifYes, No = ifNo };
        return index;
    }

    // How far the descent has come in each tree, and which neighbours can still be on each side.
    private sealed record Traversal(MergedTiedState State, bool[] PossibleLefts, bool[] PossibleRights)
    {
        public bool IsPossible => PossibleLefts.Contains(true) && PossibleRights.Contains(true);

        public Traversal AfterAnswer(int tree, bool answer)
        {
            (SplitQuestion rule, ContextNode yes, ContextNode no) = State.Leaves[tree].Split!.Value;
            bool[] Narrowed(bool[] side) => [.. side.Select((can, neighbour) => can && rule.Answers[neighbour] == answer)];
            return new Traversal(
                State with { Leaves = [.. State.Leaves[..tree], answer ? yes : no, .. State.Leaves[(tree + 1)..]] },
                rule.AsksRight ? PossibleLefts : Narrowed(PossibleLefts),
                rule.AsksRight ? Narrowed(PossibleRights) : PossibleRights);
        }
    }
}
