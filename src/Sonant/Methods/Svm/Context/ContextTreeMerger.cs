using Sonant.Hmm;
using Sonant.Training;

namespace Sonant.Svm;

/// <summary>A tied state of the merged tree.</summary>
/// <param name="Phone">The state's phone.</param>
/// <param name="Position">The state's position in the phone's HMM.</param>
/// <param name="Leaves">The leaf that the state's contexts reach in each tree of its class.</param>
internal sealed record MergedTiedState(int Phone, int Position, ContextNode[] Leaves);

/// <summary>
/// Merges the decision trees of the context pairs into the single <see cref="ContextTree"/> that a search needs. A class has a
/// tree for each pair that it is in, and gets a tied state for every combination of their leaves that some context can reach.
/// </summary>
internal sealed class ContextTreeMerger
{
    private readonly List<ContextQuestion> questions = [];
    private readonly List<MergedTiedState> states = [];

    /// <summary>Returns the merged tree, and its tied states in the order of their numbers.</summary>
    /// <param name="phoneCount">The number of phones.</param>
    /// <param name="treesAt">Gives the roots of the trees of a phone and a position in its HMM.</param>
    public static (ContextTree Tree, MergedTiedState[] States) Merge(int phoneCount, Func<int, int, ContextNode[]> treesAt)
    {
        var merger = new ContextTreeMerger();
        bool[] allNeighbours = [.. Enumerable.Repeat(true, Neighbour.CountFor(phoneCount))];
        var roots = new int[phoneCount * StateClassMap.HmmStatesPerPhone];
        for (int root = 0; root < roots.Length; root++)
        {
            (int phone, int position) = Math.DivRem(root, StateClassMap.HmmStatesPerPhone);
            if (phone == PhoneSet.Filler && position > 0)
            {
                // All positions of the filler share one tied state.
                roots[root] = roots[root - 1];
            }
            else
            {
                var start = new Traversal(treesAt(phone, position), allNeighbours, allNeighbours);
                roots[root] = merger.BuildSubtree(phone, position, start);
            }
        }

        return (new ContextTree(StateClassMap.HmmStatesPerPhone, roots, [.. merger.questions]), [.. merger.states]);
    }

    // Returns the subtree's root as ContextTree encodes it: the index of a question, or the complement of a tied state's index.
    private int BuildSubtree(int phone, int position, Traversal traversal)
    {
        int tree = Array.FindIndex(traversal.Nodes, node => node.Split is not null);
        if (tree < 0)
        {
            states.Add(new MergedTiedState(phone, position, traversal.Nodes));
            return ~(states.Count - 1);
        }

        Traversal yes = traversal.AfterAnswer(tree, true);
        Traversal no = traversal.AfterAnswer(tree, false);
        if (!yes.IsPossible || !no.IsPossible)
        {
            // Earlier answers have settled this question, so the merged tree does not ask it.
            return BuildSubtree(phone, position, yes.IsPossible ? yes : no);
        }

        // The question is numbered before the questions below it, and gets its children afterwards.
        SplitQuestion rule = traversal.Nodes[tree].Split!.Value.Rule;
        int question = questions.Count;
        questions.Add(new ContextQuestion(rule.AsksRight, rule.Answers, 0, 0));
        int yesChild = BuildSubtree(phone, position, yes);
        int noChild = BuildSubtree(phone, position, no);
        questions[question] = questions[question] with { Yes = yesChild, No = noChild };
        return question;
    }

    /// <summary>The node reached in each tree, and the left and right neighbours that agree with the answers so far.</summary>
    private sealed record Traversal(ContextNode[] Nodes, bool[] PossibleLefts, bool[] PossibleRights)
    {
        public bool IsPossible => PossibleLefts.Contains(true) && PossibleRights.Contains(true);

        /// <summary>Descends one level in one of the trees, whose current node must be split.</summary>
        public Traversal AfterAnswer(int tree, bool answer)
        {
            (SplitQuestion rule, ContextNode yes, ContextNode no) = Nodes[tree].Split!.Value;
            ContextNode[] nodes = [.. Nodes];
            nodes[tree] = answer ? yes : no;

            bool[] Narrow(bool[] neighbours) =>
                [.. neighbours.Select((isPossible, neighbour) => isPossible && rule.Answers[neighbour] == answer)];
            return rule.AsksRight
                ? new Traversal(nodes, PossibleLefts, Narrow(PossibleRights))
                : new Traversal(nodes, Narrow(PossibleLefts), PossibleRights);
        }
    }
}
