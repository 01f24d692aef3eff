using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Training;
using static Sonant.Recipes.PassKind;

namespace Sonant.Recipes;

/// <summary>
/// Adds the steps of Gaussian HMM training to a schedule. Each kind of model starts from a small one of the kind before it
/// (monophones, triphones, LDA and MLLT, speaker-adaptive), and leaves the utterances aligned. A size counts the Gaussians of all
/// states together.
/// </summary>
/// <param name="set">All the training utterances.</param>
/// <param name="schedule">Receives the steps.</param>
/// <param name="monophones">The tree of the flat model that the steps start from.</param>
internal sealed class GaussianTrainingPlan(TrainingSet set, TrainingSchedule schedule, ContextTree monophones)
{
    // Twenty minutes of speech place the phones about as well as hours do, so the flat start uses no more.
    private const int FlatStartFrames = 120_000;

    // Two hours suffice for the intermediate models and for a global transform.
    private const int SubsetFrames = 700_000;

    // Monophones gain little beyond this size.
    private const int MaxDefaultMonophoneSize = 6000;

    private const int LdaContextFrames = 4, LdaDimension = 40, MlltRounds = 4;

    // The time of each step, in passes over stored alignments, for the estimate of the time remaining.
    private const double TreeCost = 2.5, LdaCost = 3, MlltCost = 4, FmllrRoundCost = 3;

    private readonly int monophoneStateCount = monophones.StateCount;
    private readonly TrainingSet subset = set.SubsetOfShortest(SubsetFrames);

    private readonly bool startsAligned =
        set.Utterances.Any(utterance => utterance.IsAligned || utterance.Transcript.FixedEndFrames is not null);

    /// <summary>The recipe <c>mono</c>.</summary>
    public void AddMonophones(int? maxGaussians)
    {
        int size = maxGaussians ?? (int)Math.Min(2 * Math.Sqrt(set.FrameCount), MaxDefaultMonophoneSize);
        int startSize = AddFirstModel(size);
        PassKind[] passes =
            [.. Repeat(5, RealignAndSplit, SplitMixtures, SplitMixtures), RealignAndSplit, Reestimate, Reestimate, Realign];
        schedule.AddPasses(set, passes, startSize, size);
    }

    /// <summary>The recipe <c>tri</c>.</summary>
    public void AddTriphones(int? maxTiedStates, int? maxGaussians)
    {
        AddSubsetMonophones();
        int stateCount = AddSubsetTree(maxTiedStates, maxGaussians);
        PassKind[] passes = [.. Repeat(2, SplitMixtures, SplitMixtures, RealignAndSplit), SplitMixtures];
        schedule.AddPasses(subset, passes, stateCount, 3 * stateCount);
        AddFinalTriphones(maxTiedStates, maxGaussians, isSpeakerAdaptive: false);
    }

    /// <summary>The recipe <c>sat</c>: triphones on LDA and MLLT features, with fMLLR for each speaker.</summary>
    public void AddSpeakerAdaptive(int? maxTiedStates, int? maxGaussians)
    {
        AddSubsetMonophones();
        int stateCount = AddSubsetTree(maxTiedStates, maxGaussians);
        schedule.AddPasses(subset, [SplitMixtures, SplitMixtures, RealignAndSplit, SplitMixtures], stateCount, 2 * stateCount);

        schedule.Add(subset, LdaCost, WithLdaProjection);
        stateCount = AddSubsetTree(maxTiedStates, maxGaussians);
        for (int round = 0; round < MlltRounds; round++)
        {
            PassKind pass = round % 2 == 0 ? SplitMixtures : RealignAndSplit;
            schedule.AddPasses(subset, [pass], stateCount, (round + 2) * stateCount * 3 / 4);
            schedule.Add(subset, MlltCost, model => Mllt.Update(subset, model, schedule.Workers));
            schedule.AddPasses(subset, [Reestimate], stateCount, stateCount);
        }

        AddFinalTriphones(maxTiedStates, maxGaussians, isSpeakerAdaptive: true);
    }

    /// <summary>The companion Gaussians of another scorer: small mixtures on the given alignments, which do not change.</summary>
    /// <param name="isSpeakerAdaptive">True if the utterances have speakers' transforms, which are dropped at the end.</param>
    public void AddCompanion(bool isSpeakerAdaptive)
    {
        PassKind[] passes = [Reestimate, .. Repeat(4, SplitMixtures), Reestimate];
        schedule.AddPasses(set, passes, monophoneStateCount, 8 * monophoneStateCount);
        if (isSpeakerAdaptive)
        {
            AddSpeakerIndependentGaussians();
        }
    }

    private static IEnumerable<PassKind> Repeat(int times, params PassKind[] passes) =>
        Enumerable.Repeat(passes, times).SelectMany(copy => copy);

    private static int DefaultStateCount(TrainingSet data) => (int)Math.Min(0.34 * Math.Pow(data.FrameCount, 0.6), 8000);

    private static int DefaultSize(TrainingSet data) => (int)Math.Min(0.18 * Math.Pow(data.FrameCount, 0.8), 150_000);

    // Estimates single Gaussians from the given alignments. Without alignments it starts from equal durations, and grows a few
    // Gaussians for each state by Baum-Welch. Returns the size that it reaches.
    private int AddFirstModel(int maxSize)
    {
        TrainingSet data = startsAligned ? set : set.SubsetOfShortest(FlatStartFrames);
        foreach (TrainingUtterance utterance in data.Utterances)
        {
            utterance.Alignment ??= FlatStart.InitialAlignment(utterance, monophones.StatesPerPhone);
        }

        schedule.Add(new TrainingPass(data, OccupancySource.Stored, monophoneStateCount));
        if (startsAligned)
        {
            return monophoneStateCount;
        }

        int size = Math.Min(maxSize, 4 * monophoneStateCount);
        schedule.AddPasses(data, [.. Repeat(8, BaumWelch), .. Repeat(6, BaumWelchAndSplit)], monophoneStateCount, size);
        return size;
    }

    // Trains monophones that are good enough to align the subset for a first tree.
    private void AddSubsetMonophones()
    {
        int size = AddFirstModel(int.MaxValue);
        if (!startsAligned)
        {
            schedule.AddPasses(subset, [.. Repeat(2, RealignAndSplit, SplitMixtures), Realign], size, 2 * size);
        }
    }

    // Builds a small tree on the subset, whose model aligns the corpus for the final tree. Returns its number of states.
    private int AddSubsetTree(int? maxTiedStates, int? maxGaussians)
    {
        int userLimit = Math.Min(maxTiedStates ?? int.MaxValue, maxGaussians ?? int.MaxValue);
        int stateCount = Math.Min(userLimit, DefaultStateCount(subset));
        AddTree(subset, stateCount);
        return Math.Max(stateCount, monophoneStateCount);
    }

    // Aligns the whole corpus, builds the final tree, and grows the mixtures in two halves.
    private void AddFinalTriphones(int? maxTiedStates, int? maxGaussians, bool isSpeakerAdaptive)
    {
        int size = maxGaussians ?? DefaultSize(set);
        int stateCount = Math.Max(monophoneStateCount, Math.Min(maxTiedStates ?? DefaultStateCount(set), size));
        int halfwaySize = (int)Math.Sqrt((double)stateCount * size);
        PassKind[] splitAndSettle = [SplitMixtures, Reestimate, SplitMixtures, Reestimate, SplitMixtures];

        schedule.AddPasses(set, [Realign]);
        if (isSpeakerAdaptive)
        {
            AddFmllr(rounds: 2);
            schedule.AddPasses(set, [Reestimate, Realign]);
        }

        AddTree(set, stateCount);
        schedule.AddPasses(
            set, [SplitMixtures, .. splitAndSettle, RealignAndSplit, SplitMixtures, Reestimate], stateCount, halfwaySize);
        if (isSpeakerAdaptive)
        {
            AddFmllr(rounds: 1);
        }

        schedule.AddPasses(set, [.. splitAndSettle, RealignAndSplit, .. splitAndSettle], halfwaySize, size);
        if (isSpeakerAdaptive)
        {
            AddFmllr(rounds: 1);
        }

        schedule.AddPasses(set, [.. Repeat(3, Reestimate), Realign, .. Repeat(3, Reestimate)], size, size);
        if (isSpeakerAdaptive)
        {
            AddSpeakerIndependentGaussians();
        }
    }

    // Ties the triphone states by a decision tree, and gives each tied state one Gaussian.
    private void AddTree(TrainingSet data, int stateCount) => schedule.Add(data, TreeCost, model =>
    {
        PhoneSet phones = model.Hmms.Phones;
        var statistics = ContextStatistics.Accumulate(data, model.FrontEnd.Projection, schedule.Workers);
        (ContextTree tree, IReadOnlyList<double[]> moments) =
            ContextTreeBuilder.Build(statistics, phones.Count, model.Hmms.StatesPerPhone, stateCount, schedule.Workers);
        GaussianMixtures gaussians = MaximizationStep.EstimateSingleGaussians(moments);
        return model with { Hmms = HmmSet.Untrained(phones, tree), Gaussians = gaussians };
    });

    // The old Gaussians do not fit the new features. Flat ones keep the model valid for a checkpoint, and a new tree must follow.
    private AcousticModel WithLdaProjection(AcousticModel model)
    {
        FeatureProjection lda = LdaEstimator.Estimate(subset, model.Hmms, LdaContextFrames, LdaDimension, schedule.Workers);
        GaussianMixtures flat = FlatStart.InitialModel(model.Gaussians.StateCount, lda.OutputDimension);
        return model with { FrontEnd = model.FrontEnd with { Projection = lda }, Gaussians = flat };
    }

    private void AddFmllr(int rounds) => schedule.Add(
        set, FmllrRoundCost * rounds, model => SpeakerAdaptiveTraining.UpdateTransforms(set, model, rounds, schedule.Workers));

    private void AddSpeakerIndependentGaussians() => schedule.Add(
        set,
        SpeakerAdaptiveTraining.SpeakerIndependentPassCount,
        model => SpeakerAdaptiveTraining.AddSpeakerIndependentGaussians(set, model, schedule.Workers));
}
