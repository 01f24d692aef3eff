using Sonant.Features;
using Sonant.Hmm;
using Sonant.IO;
using Sonant.Numerics;
using Sonant.Recipes;
using Sonant.Training;
using static System.FormattableString;

namespace Sonant.Svm;

/// <summary>
/// Trains the SVMs of an SVM/HMM on aligned utterances: one for each pair of classes, and then context-dependent ones for the
/// pairs that are confused most.
/// </summary>
internal sealed class SvmHmmTrainer
{
    private const int DefaultFramesPerClass = 2000, DefaultTotalFrames = 240_000, MaxTotalFrames = 3_000_000;

    // C, and γ times the total variance of the points.
    private const float DefaultCost = 10, DefaultScaledGamma = 1.25f;

    // Beside the noise in speech this tolerance of SMO is exact enough, and it leaves fewer support vectors.
    private const float DefaultSmoTolerance = 0.1f;

    private readonly TrainingRun run;
    private readonly SvmSettings svmSettings;
    private readonly SvmHmmSettings settings;
    private readonly PhoneSet phones;
    private readonly StateClassMap classes;
    private readonly int framesPerClass;

    /// <summary>Assigns the states to classes, and checks them before any time is spent on training.</summary>
    /// <exception cref="InputException">There are too few or too many classes, or too many frames.</exception>
    public SvmHmmTrainer(TrainingRun run, SvmSettings svmSettings, SvmHmmSettings settings)
    {
        this.run = run;
        this.settings = settings;
        this.svmSettings = svmSettings.Solver == SolverKind.Smo
            ? svmSettings with { Tolerance = svmSettings.Tolerance ?? DefaultSmoTolerance }
            : svmSettings;
        phones = run.Data.Phones;
        classes = new StateClassMap(run.Data.Set, phones.Count, run.Settings.StatesPerPhone);
        framesPerClass = settings.MaxFramesPerClass
            ?? Math.Min(DefaultFramesPerClass, DefaultTotalFrames / Math.Max(1, classes.FrameCounts.Length));

        CheckSize();
        WarnOfPhones(classCount => classCount == 0, "too few frames for a machine, so they are scored as unknown speech");
        WarnOfPhones(
            classCount => classCount > 0 && classCount < run.Settings.StatesPerPhone,
            "too few frames for a class in each state, so each has one");
    }

    /// <summary>Returns the SVMs, with the tree and the tied states that their contexts need.</summary>
    public (ContextTree Tree, MergedTiedState[] States, SvmHmmModel Model) Train(FeatureProjection projection)
    {
        TrainingSet set = run.Data.Set;
        (Matrix frames, ClassExamples[] examples, StateInContext[] contexts) =
            classes.SampleFrames(set, projection, framesPerClass, run.Workers);
        FeatureProjection metric = DiscriminantMetric.Estimate(frames, examples);
        var points = new KernelPoints(metric.Apply(frames).View, svmSettings.IsLinear);
        var defaults = SvmHyperparameters.ScaledToData(points, DefaultCost, DefaultScaledGamma);
        var stages = new SvmStages(run, new SvmBatchTrainer(points, svmSettings, defaults, run.Workers), points.Count);
        BinarySvm[] pairSvms = stages.TrainPairs(examples);

        var splits = new SplitEvaluator(ContextStatistics.Accumulate(set, projection, run.Workers), phones.Count);
        var contextTrainer = new ContextPairTrainer(classes, examples, contexts, splits);
        int[][] confusedPairs = [.. contextTrainer.ConfusablePairs(pairSvms).Take(settings.MaxContextPairs)];
        TrainedContextPair[] contextPairs = stages.TrainContextPairs(contextTrainer, confusedPairs, settings.MaxContextTime);

        (ContextTree tree, MergedTiedState[] states) = MergeTrees(contextPairs);
        ContextNode[] clusters = [.. contextPairs.SelectMany(pair => pair.Roots).SelectMany(root => root.Leaves)];
        StateClass ClassOf(MergedTiedState state) =>
            new(classes.ClassOf(state.Phone, state.Position), [.. state.Leaves.Select(leaf => Array.IndexOf(clusters, leaf))]);

        var model = new SvmHmmModel(
            metric,
            SupportVectorStore.Create(points, [.. pairSvms, .. contextPairs.SelectMany(pair => pair.Svms)]),
            Array.ConvertAll(examples, ofClass => ofClass.Count),
            classes.FirstSpeechClass,
            Array.ConvertAll(states, ClassOf),
            Array.ConvertAll(contextPairs, pair => pair.ToContextClassPair()));
        model.Store.CheckTrained("the model", run.Data.Problems);
        return (tree, states, model);
    }

    // A class has a tree for each context pair that it is in. The search needs one tree that makes all their distinctions.
    private (ContextTree Tree, MergedTiedState[] States) MergeTrees(TrainedContextPair[] contextPairs)
    {
        ILookup<int, ContextNode> treesOfClass = contextPairs
            .SelectMany(pair => pair.Classes.Zip(pair.Roots, (@class, root) => (Class: @class, Root: root)))
            .ToLookup(tree => tree.Class, tree => tree.Root);
        return ContextTreeMerger.Merge(phones.Count, (phone, position) => [.. treesOfClass[classes.ClassOf(phone, position)]]);
    }

    private void CheckSize()
    {
        int classCount = classes.FrameCounts.Length;
        if (classCount < Math.Max(2, classes.FirstSpeechClass + 1))
        {
            throw new InputException(
                "the corpus",
                "it has too little speech: "
                    + Invariant($"too few of its phones have the {StateClassMap.MinFramesPerClass} frames that a machine needs"),
                "train on more speech, or use --recipe mono");
        }

        if (classCount > OneVsOnePairs.MaxClasses)
        {
            throw new InputException(
                "the corpus",
                Invariant($"its phones have {classCount} states, and an svm model takes at most {OneVsOnePairs.MaxClasses}"),
                "give --states 1, or use fewer phones");
        }

        if (classes.FrameCounts.Sum(frameCount => (long)Math.Min(frameCount, framesPerClass)) > MaxTotalFrames)
        {
            string cause = Invariant($"the machines would train on over {MaxTotalFrames} frames");
            throw new InputException("the corpus", cause, "lower --frames-per-class");
        }
    }

    // Warns of the phones whose number of classes meets the condition.
    private void WarnOfPhones(Func<int, bool> condition, string cause)
    {
        string[] names =
            [.. phones.Names.Where((_, phone) => phone != PhoneSet.Filler && condition(classes.ClassCountOf(phone)))];
        if (names.Length > 0)
        {
            run.Data.Problems.Add(
                Problem.Warning("the corpus", $"the phones {string.Join(' ', names)} have {cause}", "add speech with them"));
        }
    }
}
