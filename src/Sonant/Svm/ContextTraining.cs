using Sonant.Training;

namespace Sonant.Svm;

/// <summary>
/// Two classes, the roots of their trees, and the machines of the leaves, which are none if neither is divided.
/// </summary>
internal sealed record GrownPair(int[] Classes, ContextNode[] Roots, Machine[] Machines)
{
    public ContextPair ToPair() => new(Classes[0], Classes[1], FramesOf(Roots[0]), FramesOf(Roots[1]));

    private static int[] FramesOf(ContextNode root) => Array.ConvertAll(root.Leaves, leaf => leaf.Sample.Count);
}

/// <summary>Gives the pairs that are most often confused their machines in context (Bolaños 2008, chapter 6).</summary>
/// <param name="frames">The classes.</param>
/// <param name="samples">Their frames.</param>
/// <param name="contextOfRow">The context of each frame.</param>
/// <param name="splits">The rules that may divide a class.</param>
internal sealed class ContextTraining(StateFrames frames, Sample[] samples, StateInContext[] contextOfRow, ContextSplits splits)
{
    // The search needs a state for each way in which a context can fall in all the trees of its class.
    private const int MostTreesOfClass = 4;

    // The thesis's c_t and c_e: the frames of a cluster that train and that test a machine while trees grow.
    private const int TrainedFrames = 150, TestedFrames = 600;

    private readonly ILookup<int, int> contextsOfClass = splits.Statistics.Contexts.Index()
        .ToLookup(each => frames.ClassOf(each.Item.Phone, each.Item.Position), each => each.Index);

    /// <summary>Pairs of states of different spoken phones, the least accurate first.</summary>
    public IEnumerable<int[]> Confusable(Machine[] machines)
    {
        var trees = new int[samples.Length];
        foreach ((_, (int one, int other)) in Pairs.Of(samples.Length).Index().OrderBy(pair => machines[pair.Index].Accuracy))
        {
            if (one >= frames.FirstSpoken && PhoneOf(one) != PhoneOf(other)
                && Math.Max(trees[one], trees[other]) < MostTreesOfClass)
            {
                (trees[one], trees[other]) = (trees[one] + 1, trees[other] + 1);
                yield return [one, other];
            }
        }
    }

    public GrownPair Grow(int[] classes, MachineTrainer trainer, Hyperparameters parameters)
    {
        (double, double) Recalls(Sample one, Sample other)
        {
            Validation result =
                trainer.Validate(one.Diluted(TestedFrames), other.Diluted(TestedFrames), parameters, TrainedFrames);
            return (result.PositiveRecall, result.NegativeRecall);
        }

        ContextNode[] roots = Array.ConvertAll(classes, RootOf);
        new PairedTrees(splits, Recalls).Grow([.. roots.Zip(classes.Select(RulesOf))]);
        IEnumerable<Machine> machines = roots[0].Leaves.SelectMany(
            _ => roots[1].Leaves, (one, other) => trainer.Fit(one.Sample, other.Sample, parameters));
        return new GrownPair(classes, roots, roots.All(root => root.Division is null) ? [] : [.. machines]);
    }

    public ContextNode RootOf(int @class) => new(samples[@class], [.. contextsOfClass[@class]], splits.Statistics, contextOfRow);

    private int PhoneOf(int @class) => contextOfRow[samples[@class].Rows[0]].Phone;

    // Table 6.4: a first state depends on the phone before, a last on the phone after, and a middle one on both.
    private Func<ContextRule, bool> RulesOf(int @class) => rule =>
        frames.ClassOf(PhoneOf(@class), 1) == @class || frames.ClassOf(PhoneOf(@class), rule.AsksRight ? 2 : 0) == @class;
}
