using Sonant.Training;

namespace Sonant.Svm;

/// <summary>
/// Two classes, the roots of their trees, and the machines of the leaves, which are none if neither is divided.
/// </summary>
internal sealed record TrainedContextPair(int[] Classes, ContextNode[] Roots, BinarySvm[] Machines)
{
    public ContextClassPair ToContextClassPair() => new(Classes[0], Classes[1], LeafFrameCounts(Roots[0]), LeafFrameCounts(Roots[1]));

    private static int[] LeafFrameCounts(ContextNode root) => Array.ConvertAll(root.Leaves, leaf => leaf.Examples.Count);
}

/// <summary>Gives the pairs that are most often confused their machines in context (Bolaños 2008, chapter 6).</summary>
/// <param name="stateClasses">The classes.</param>
/// <param name="samples">Their frames.</param>
/// <param name="contextOfRow">The context of each frame.</param>
/// <param name="splits">The rules that may divide a class.</param>
internal sealed class ContextPairTrainer(StateClassMap stateClasses, ClassExamples[] samples, StateInContext[] contextOfRow, SplitEvaluator splits)
{
    // The search needs a state for each way in which a context can fall in all the trees of its class.
    private const int MaxTreesPerClass = 4;

    // The thesis's c_t and c_e: the frames of a cluster that train and that test a machine while trees grow.
    private const int MaxTrainingFrames = 150, MaxTestFrames = 600;

    private readonly ILookup<int, int> contextsOfClass = splits.Statistics.Contexts.Index()
        .ToLookup(each => stateClasses.ClassOf(each.Item.Phone, each.Item.Position), each => each.Index);

    /// <summary>Pairs of states of different spoken phones, the least accurate first.</summary>
    public IEnumerable<int[]> MostConfusedPairs(BinarySvm[] machines)
    {
        var trees = new int[samples.Length];
        foreach ((_, (int one, int other)) in OneVsOnePairs.All(samples.Length).Index().OrderBy(pair => machines[pair.Index].ValidationAccuracy))
        {
            if (one >= stateClasses.FirstSpeechClass && PhoneOf(one) != PhoneOf(other)
                && Math.Max(trees[one], trees[other]) < MaxTreesPerClass)
            {
                (trees[one], trees[other]) = (trees[one] + 1, trees[other] + 1);
                yield return [one, other];
            }
        }
    }

    public TrainedContextPair TrainPair(int[] classes, BinarySvmTrainer trainer, SvmHyperparameters parameters)
    {
        (double, double) Recalls(ClassExamples one, ClassExamples other)
        {
            CrossValidationResult result =
                trainer.CrossValidate(one.Subsample(MaxTestFrames), other.Subsample(MaxTestFrames), parameters, MaxTrainingFrames);
            return (result.PositiveRecall, result.NegativeRecall);
        }

        ContextNode[] roots = Array.ConvertAll(classes, CreateRoot);
        new PairedTreeBuilder(splits, Recalls).Grow([.. roots.Zip(classes.Select(AllowedRulesOf))]);
        IEnumerable<BinarySvm> machines = roots[0].Leaves.SelectMany(
            _ => roots[1].Leaves, (one, other) => trainer.TrainCalibrated(one.Examples, other.Examples, parameters));
        return new TrainedContextPair(classes, roots, roots.All(root => root.Split is null) ? [] : [.. machines]);
    }

    public ContextNode CreateRoot(int @class) => new(samples[@class], [.. contextsOfClass[@class]], splits.Statistics, contextOfRow);

    private int PhoneOf(int @class) => contextOfRow[samples[@class].Rows[0]].Phone;

    // Table 6.4: a first state depends on the phone before, a last on the phone after, and a middle one on both.
    private Func<SplitQuestion, bool> AllowedRulesOf(int @class) => rule =>
        stateClasses.ClassOf(PhoneOf(@class), 1) == @class || stateClasses.ClassOf(PhoneOf(@class), rule.AsksRight ? 2 : 0) == @class;
}
