using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.IO;
using Sonant.Numerics;
using Sonant.Svm;
using Sonant.Training;
using static System.FormattableString;

namespace Sonant.Recipes;

/// <summary>The size of an SVM/HMM, and whether it keeps the speakers' transforms of the model that it starts from.</summary>
internal sealed record SvmHmmSettings(
    int StatesPerPhone, int? FramesPerClass, int ContextPairs, TimeSpan ContextTime, bool SpeakerTransforms);

/// <summary>The recipe svm (docs/svm.md), on utterances that are aligned with three states in a phone.</summary>
internal sealed class SvmRecipe(TrainingRun run, SvmSettings svm, SvmHmmSettings shape)
{
    private const int UsualFrames = 2000, UsualTotalFrames = 240_000, MostTotalFrames = 3_000_000, TransformRounds = 3;
    private const float UsualCost = 10, UsualSharpness = 1.25f;

    // Beside the noise of speech this is exact enough, and it leaves fewer support vectors.
    private const float UsualTolerance = 0.1f;

    private readonly PhoneSet phones = run.Data.Phones;
    private readonly TrainingSet set = run.Data.Set;

    /// <summary>On the features of the model that aligned them.</summary>
    public AcousticModel Train(AcousticModel aligner)
    {
        var classes = new StateClassMap(set, phones.Count, shape.StatesPerPhone);
        int most = shape.FramesPerClass ?? Math.Min(UsualFrames, UsualTotalFrames / Math.Max(1, classes.FrameCounts.Length));
        Check(classes, most);
        AcousticModel gaussians = TrainGaussians(aligner.FrontEnd, shape.SpeakerTransforms && aligner.SpeakerIndependentGaussians is not null);
        (ContextTree tree, MergedTiedState[] states, SvmHmmModel model) =
            TrainMachines(classes, most, aligner.FrontEnd.Projection);
        model.Store.CheckTrained("the model", run.Data.Problems);

        int MonophoneOf(MergedTiedState state) => gaussians.Hmms.Tree.StateOf(0, state.Phone, 0, state.Position);
        GaussianMixtures Spread(GaussianMixtures mixtures) =>
            new([.. states.Select(state => mixtures[MonophoneOf(state)].ToArray())]);

        // With even odds of staying and leaving, all paths of one length have the same transition score.
        return new AcousticModel(aligner.FrontEnd, new HmmSet(phones, tree, [.. states.Select(_ => 0.5f)]), Spread(gaussians.Gaussians))
        {
            Scorer = new SvmScorer(model),
            SpeakerIndependentGaussians = gaussians.SpeakerIndependentGaussians is GaussianMixtures unadapted ? Spread(unadapted) : null,
        };
    }

    private void Check(StateClassMap classes, int most)
    {
        int count = classes.FrameCounts.Length;
        if (count < Math.Max(2, classes.FirstSpeechClass + 1))
        {
            string cause = Invariant($"too few of its phones have the {StateClassMap.MinFramesPerClass} frames that a machine needs");
            throw new InputException("the corpus", cause, "train on more speech, or use --recipe mono");
        }

        if (count > OneVsOnePairs.MaxClasses)
        {
            string cause = Invariant($"its phones have {count} states, and an svm model takes at most {OneVsOnePairs.MaxClasses}");
            throw new InputException("the corpus", cause, "give --states 1, or use fewer phones");
        }

        if (classes.FrameCounts.Sum(frames => (long)Math.Min(frames, most)) > MostTotalFrames)
        {
            string cause = Invariant($"the machines would train on over {MostTotalFrames} frames");
            throw new InputException("the corpus", cause, "lower --frames-per-class");
        }

        WarnOf(parts => parts == 0, "too few frames for a machine, so they are scored as unknown speech");
        WarnOf(parts => parts > 0 && parts < shape.StatesPerPhone, "too few frames for a class in each state, so each has one");

        void WarnOf(Func<int, bool> hasParts, string cause)
        {
            string[] names = [.. phones.Names.Where((_, phone) => phone != PhoneSet.Filler && hasParts(classes.ClassCountOf(phone)))];
            if (names.Length > 0)
            {
                run.Data.Problems.Add(
                    Problem.Warning("the corpus", $"the phones {string.Join(' ', names)} have {cause}", "add speech with them"));
            }
        }
    }

    // Speakers' transforms are fitted to Gaussians, in recognition and so in training too.
    private AcousticModel TrainGaussians(FrontEnd frontEnd, bool adapts)
    {
        if (adapts)
        {
            run.Data.UseSpeakerTransforms();
        }

        AcousticModel gaussians = run.Gaussians(StateClassMap.HmmStatesPerPhone, recipes => recipes.Aligned(adapts), frontEnd);
        return adapts ? SpeakerAdaptiveTraining.UpdateTransforms(set, gaussians, TransformRounds, run.Workers) : gaussians;
    }

    private (ContextTree, MergedTiedState[], SvmHmmModel) TrainMachines(StateClassMap classes, int most, FeatureProjection projection)
    {
        (Matrix frames, ClassExamples[] samples, StateInContext[] contexts) = classes.SampleFrames(set, projection, most, run.Workers);
        FeatureProjection metric = DiscriminantMetric.Estimate(frames, samples);
        var points = new KernelPoints(metric.Apply(frames).View, svm.IsLinear);
        SvmSettings settings = svm.Solver == SolverKind.Smo ? svm with { Tolerance = svm.Tolerance ?? UsualTolerance } : svm;
        var batch = new SvmBatchTrainer(points, settings, SvmHyperparameters.ScaledToData(points, UsualCost, UsualSharpness), run.Workers);
        var stages = new SvmStages(run, batch, points.Count);
        BinarySvm[] machines = stages.TrainPairs(samples);
        var splits = new SplitEvaluator(ContextStatistics.Accumulate(set, projection, run.Workers), phones.Count);
        var training = new ContextPairTrainer(classes, samples, contexts, splits);
        TrainedContextPair[] grown =
            stages.GrowContexts(training, [.. training.MostConfusedPairs(machines).Take(shape.ContextPairs)], shape.ContextTime);

        ILookup<int, ContextNode> trees =
            grown.SelectMany(pair => pair.Classes.Zip(pair.Roots)).ToLookup(each => each.First, each => each.Second);
        (ContextTree tree, MergedTiedState[] states) =
            ContextTreeMerger.Merge(phones.Count, (phone, position) => [.. trees[classes.ClassOf(phone, position)]]);
        ContextNode[] clusters = [.. grown.SelectMany(pair => pair.Roots).SelectMany(root => root.Leaves)];
        StateClass ClassOf(MergedTiedState state) =>
            new(classes.ClassOf(state.Phone, state.Position), [.. state.Leaves.Select(leaf => Array.IndexOf(clusters, leaf))]);
        return (tree, states, new SvmHmmModel(
            metric,
            SupportVectorStore.Create(points, [.. machines, .. grown.SelectMany(pair => pair.Machines)]),
            Array.ConvertAll(samples, sample => sample.Count),
            classes.FirstSpeechClass,
            Array.ConvertAll(states, ClassOf),
            Array.ConvertAll(grown, pair => pair.ToContextClassPair())));
    }
}
