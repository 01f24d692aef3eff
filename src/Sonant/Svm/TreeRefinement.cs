using Sonant.Acoustics;
using Sonant.Training;

namespace Sonant.Svm;

/// <summary>A tied state: a position in a phone, and the leaf that it falls in of each tree of its class.</summary>
internal sealed record RefinedState(int Phone, int Position, ContextNode[] Leaves);

/// <summary>
/// Builds the tree that a search needs, with a tied state for each way in which a context can fall in all the paired trees of a
/// class.
/// </summary>
internal sealed class TreeRefinement
{
    private readonly List<ContextQuestion> questions = [];
    private readonly List<RefinedState> states = [];

    /// <param name="phones">Their number.</param>
    /// <param name="treesAt">The roots of the trees that divide a phone's position.</param>
    public static (ContextTree Tree, RefinedState[] States) Of(int phones, Func<int, int, ContextNode[]> treesAt)
    {
        var refinement = new TreeRefinement();
        bool[] any = [.. Enumerable.Repeat(true, Neighbour.CountFor(phones))];
        var roots = new int[phones * StateFrames.Positions];
        for (int root = 0; root < roots.Length; root++)
        {
            (int phone, int position) = Math.DivRem(root, StateFrames.Positions);
            roots[root] = phone == PhoneSet.Filler && position > 0
                ? roots[root - 1]
                : refinement.Descend(new Place(new RefinedState(phone, position, treesAt(phone, position)), any, any));
        }

        return (new ContextTree(StateFrames.Positions, roots, [.. refinement.questions]), [.. refinement.states]);
    }

    private int Descend(Place place)
    {
        int next = Array.FindIndex(place.State.Leaves, node => node.Division is not null);
        if (next >= 0 && place.State.Leaves[next].Division is { } division)
        {
            return Ask(division.Rule, place.After(next, true), place.After(next, false));
        }

        states.Add(place.State);
        return ~(states.Count - 1);
    }

    // A question that earlier answers have settled is not asked again.
    private int Ask(ContextRule rule, Place yes, Place no)
    {
        if (!yes.IsPossible || !no.IsPossible)
        {
            return Descend(yes.IsPossible ? yes : no);
        }

        int index = questions.Count;
        questions.Add(new ContextQuestion(rule.AsksRight, rule.Class, 0, 0));
        (int ifYes, int ifNo) = (Descend(yes), Descend(no));
        questions[index] = questions[index] with { Yes = ifYes, No = ifNo };
        return index;
    }

    // How far the descent has come in each tree, and which neighbours can still be on each side.
    private sealed record Place(RefinedState State, bool[] Lefts, bool[] Rights)
    {
        public bool IsPossible => Lefts.Contains(true) && Rights.Contains(true);

        public Place After(int tree, bool answer)
        {
            (ContextRule rule, ContextNode yes, ContextNode no) = State.Leaves[tree].Division!.Value;
            bool[] Narrowed(bool[] side) => [.. side.Select((can, neighbour) => can && rule.Class[neighbour] == answer)];
            return new Place(
                State with { Leaves = [.. State.Leaves[..tree], answer ? yes : no, .. State.Leaves[(tree + 1)..]] },
                rule.AsksRight ? Lefts : Narrowed(Lefts),
                rule.AsksRight ? Narrowed(Rights) : Rights);
        }
    }
}
