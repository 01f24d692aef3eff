using Sonant.Training;

namespace Sonant.Svm;

/// <summary>
/// Trains context-dependent SVMs for the pairs of classes that are most often confused (Bolaños 2008, chapter 6).
/// </summary>
/// <param name="stateClasses">The class of each HMM state.</param>
/// <param name="examplesOfClass">The training frames of each class.</param>
/// <param name="contextOfRow">The triphone context of each training frame.</param>
/// <param name="splits">The phonetic questions that may split a class, and their Gaussian likelihood gains.</param>
internal sealed class ContextPairTrainer(
    StateClassMap stateClasses, ClassExamples[] examplesOfClass, StateInContext[] contextOfRow, SplitEvaluator splits)
{
    // A class gets a tree for each pair that it is in. The trees are limited because the search needs a tied state for every
    // combination of their leaves that a context can reach.
    private const int MaxTreesPerClass = 4;

    // The maximum number of a cluster's frames that train and that test an SVM while trees grow: the thesis's c_t and c_e.
    private const int MaxTrainingFrames = 150, MaxTestFrames = 600;

    private const int FirstState = 0, MiddleState = 1, LastState = 2;

    private readonly ILookup<int, int> contextsOfClass = splits.Statistics.Contexts.Index()
        .ToLookup(context => stateClasses.ClassOf(context.Item.Phone, context.Item.Position), context => context.Index);

    /// <summary>
    /// Lists pairs of classes of different speech phones, starting with the pair whose SVM is least accurate. A pair is skipped
    /// if one of its classes is already in <see cref="MaxTreesPerClass"/> pairs.
    /// </summary>
    /// <param name="svms">The context-independent SVMs of the <see cref="OneVsOnePairs"/>.</param>
    public IEnumerable<int[]> ConfusablePairs(BinarySvm[] svms)
    {
        var treeCounts = new int[examplesOfClass.Length];
        IEnumerable<(int Positive, int Negative)> pairsByAccuracy = OneVsOnePairs.All(examplesOfClass.Length)
            .OrderBy(pair => svms[OneVsOnePairs.IndexOf(pair.Positive, pair.Negative)].ValidationAccuracy);
        foreach ((int positive, int negative) in pairsByAccuracy)
        {
            bool areDifferentSpeechPhones = positive >= stateClasses.FirstSpeechClass && PhoneOf(positive) != PhoneOf(negative);
            if (areDifferentSpeechPhones && treeCounts[positive] < MaxTreesPerClass && treeCounts[negative] < MaxTreesPerClass)
            {
                treeCounts[positive]++;
                treeCounts[negative]++;
                yield return [positive, negative];
            }
        }
    }

    /// <summary>Grows the decision trees of two classes, and trains an SVM for every pair of their leaves.</summary>
    public TrainedContextPair TrainPair(int[] classes, BinarySvmTrainer trainer, SvmHyperparameters parameters)
    {
        (double, double) CrossValidateRecalls(ClassExamples first, ClassExamples second)
        {
            CrossValidationResult result = trainer.CrossValidate(
                first.Subsample(MaxTestFrames), second.Subsample(MaxTestFrames), parameters, MaxTrainingFrames);
            return (result.PositiveRecall, result.NegativeRecall);
        }

        ContextNode[] roots = Array.ConvertAll(classes, CreateRoot);
        var treeBuilder = new PairedTreeBuilder(splits, CrossValidateRecalls);
        treeBuilder.Grow([(roots[0], AllowedRulesOf(classes[0])), (roots[1], AllowedRulesOf(classes[1]))]);
        if (roots.All(root => root.Split is null))
        {
            return new TrainedContextPair(classes, roots, []);
        }

        IEnumerable<BinarySvm> svms =
            from positiveLeaf in roots[0].Leaves
            from negativeLeaf in roots[1].Leaves
            select trainer.TrainCalibrated(positiveLeaf.Examples, negativeLeaf.Examples, parameters);
        return new TrainedContextPair(classes, roots, [.. svms]);
    }

    /// <summary>Creates a tree of one leaf, which holds all frames and contexts of the class.</summary>
    public ContextNode CreateRoot(int classIndex) =>
        new(examplesOfClass[classIndex], [.. contextsOfClass[classIndex]], splits.Statistics, contextOfRow);

    private int PhoneOf(int classIndex) => contextOfRow[examplesOfClass[classIndex].Rows[0]].Phone;

    // A first state may ask about the left phone, a last state about the right phone, and a middle state about both (the
    // thesis's table 6.4). A class that covers several states may ask what any of them may.
    private Func<SplitQuestion, bool> AllowedRulesOf(int classIndex)
    {
        bool Covers(int position) => stateClasses.ClassOf(PhoneOf(classIndex), position) == classIndex;
        return rule => Covers(MiddleState) || Covers(rule.AsksRight ? LastState : FirstState);
    }
}
