using Sonant.Execution;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.Numerics;
using Sonant.Svm;
using Sonant.Training;

namespace Sonant.Tests.Svm;

public sealed class PairedTreeBuilderTests
{
    private const int Phones = 8, FramesOfContext = 60;

    // Phones 2 and 3 are the classes. The neighbours sound like each other in twos: 2 and 3, 4 and 5, 6 and 7.
    private static readonly StateInContext[] Contexts =
    [
        .. from phone in Enumerable.Range(2, 6)
           from left in Enumerable.Range(2, 6)
           from right in Enumerable.Range(2, 2)
           select new StateInContext(Neighbour.Of(left, false), phone, Neighbour.Of(right, false), 0),
    ];

    private readonly ContextStatistics statistics = new(Contexts, 2);
    private readonly StateInContext[] contextOfRow = [.. Enumerable.Range(0, FramesOfContext).SelectMany(_ => Contexts)];
    private readonly Matrix frames = new Random(1).Matrix(Contexts.Length * FramesOfContext, 2);

    // After each kind of neighbour, both classes move by two steps, and lie one step apart. So each overlaps the other's next.
    public PairedTreeBuilderTests()
    {
        foreach ((int row, StateInContext context) in contextOfRow.Index())
        {
            frames[row, 0] += (2.5f * (context.Phone % 2)) + (3.5f * KindOf(context));
            frames[row, 1] += context.Phone < 4 ? 0 : 100 * (context.Phone / 2);
            DiagonalMoments.Add(statistics.MomentsOf(row % Contexts.Length), frames[row]);
        }
    }

    [Fact]
    public void PlantedContextsAreFound()
    {
        var trainer = new BinarySvmTrainer(new KernelPoints(frames.View, isLinear: false), new(), new Workers(1));
        ContextNode[] roots = [RootOf(2), RootOf(3)];

        new PairedTreeBuilder(new SplitEvaluator(statistics, Phones), (one, other) =>
        {
            CrossValidationResult result = trainer.CrossValidate(one, other, new(1, 0.2f), 150);
            return (result.PositiveRecall, result.NegativeRecall);
        }).Grow([(roots[0], rule => !rule.AsksRight), (roots[1], rule => !rule.AsksRight)]);

        Assert.All(roots.SelectMany(root => root.Leaves), leaf =>
            Assert.Single(leaf.Examples.Rows.Select(row => KindOf(contextOfRow[row])).Distinct()));
        Assert.All(roots, root => Assert.Equal(root.Examples.Rows, root.Leaves.SelectMany(leaf => leaf.Examples.Rows).Order()));
    }

    [Fact]
    public void OneRoundAppliesSeveralRulesAndNoneIfNothingIsGained()
    {
        (ContextNode divided, ContextNode whole, var splits) = (RootOf(2), RootOf(2), new SplitEvaluator(statistics, Phones));
        List<int> judged = [];

        // Smaller clusters are told apart better, and only the kinds of neighbour may be asked about.
        bool IsOfKind(SplitQuestion rule) => !rule.AsksRight && Contexts.Where(rule.IsTrueOf).Count() * 3 == Contexts.Length;
        new PairedTreeBuilder(splits, (one, _) =>
        {
            judged.Add(one.Count);
            return (1 - (one.Count / 2000.0), 0.5);
        }).Grow([(divided, IsOfKind), (RootOf(3), _ => false)]);
        new PairedTreeBuilder(splits, (_, _) => (0.75, 0.75)).Grow([(whole, _ => true), (RootOf(3), _ => true)]);

        // The whole, both parts of three rules, and only the rest for the second rule that is applied.
        Assert.Equal([720, 240, 480, 240, 480, 240, 480, 240], judged);
        Assert.Equal([240, 240, 240], divided.Leaves.Select(leaf => leaf.Examples.Count));
        Assert.Single(whole.Leaves);
    }

    [Fact]
    public void TheSearchsTreeLeadsEveryContextToItsLeafInEachTreeByOneStateForEachCombination()
    {
        var random = new Random(2);
        int neighbours = Neighbour.CountFor(Phones);
        ContextNode Grown(ContextNode node, int depth)
        {
            var rule =
                new SplitQuestion(random.Next(2) == 0, [.. Enumerable.Range(0, neighbours).Select(_ => random.Next(2) == 0)]);
            node.Split =
                depth == 0 ? null : (rule, Grown(node.ChildFor(rule, true), depth - 1), Grown(node.ChildFor(rule, false), 0));
            return node;
        }

        static ContextNode LeafOf(ContextNode node, StateInContext context) =>
            node.Split is var (rule, yes, no) ? LeafOf(rule.IsTrueOf(context) ? yes : no, context) : node;
        ContextNode[] trees = [Grown(RootOf(2), 3), Grown(RootOf(2), 0), Grown(RootOf(2), 4), Grown(RootOf(2), 2)];

        (ContextTree tree, MergedTiedState[] states) =
            ContextTreeMerger.Merge(Phones, (phone, position) => (phone, position) == (2, 1) ? trees : []);

        HashSet<int> reached = [];
        for (int both = 0; both < neighbours * neighbours; both++)
        {
            var context = new StateInContext(both / neighbours, 2, both % neighbours, 1);
            reached.Add(tree.StateOf(context.Left, 2, context.Right, 1));
            Assert.Equal(
                trees.Select(root => LeafOf(root, context)), states[tree.StateOf(context.Left, 2, context.Right, 1)].Leaves);
        }

        Assert.Equal(ContextTree.Monophones(Phones, 3).StateCount - 1 + reached.Count, tree.StateCount);
    }

    private static int KindOf(StateInContext context) => Neighbour.PhoneOf(context.Left) / 2;

    private ContextNode RootOf(int phone)
    {
        int[] rows = [.. Enumerable.Range(0, frames.RowCount).Where(row => contextOfRow[row].Phone == phone)];
        return new ContextNode(
            new ClassExamples(rows, rows), [.. rows.TakeWhile(row => row < Contexts.Length)], statistics, contextOfRow);
    }
}
