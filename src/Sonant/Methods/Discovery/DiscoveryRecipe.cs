using Sonant.Execution;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.IO;
using Sonant.Numerics;
using Sonant.Recipes;
using Sonant.Training;
using static System.FormattableString;

namespace Sonant.Discovery;

/// <summary>The settings of the unit samplers. The public <c>DiscoveryOptions</c> gives their ranges and defaults.</summary>
/// <param name="SweepCount">How often the sampler goes through the speech.</param>
/// <param name="ComponentCount">The Gaussians in each state; null to follow the amount of speech.</param>
/// <param name="Concentration">γ of the Dirichlet process.</param>
/// <param name="Detail">Scales the evidence of a split or a merge; less gives fewer units.</param>
/// <param name="IsSingleSite">True for the paper's sampler, and false for the blocked one.</param>
/// <param name="UsesSplits">True to split and merge units, and to grow the mixtures from one Gaussian.</param>
/// <param name="UsesFmllr">True to fit a transform to each speaker.</param>
/// <param name="UsesLda">True to learn LDA and MLLT features from the first units.</param>
/// <param name="UsesBigram">True to let a unit's probability depend on the unit before it.</param>
internal sealed record DiscoverySettings(
    int SweepCount,
    int? ComponentCount,
    double Concentration,
    double Detail,
    bool IsSingleSite,
    bool UsesSplits,
    bool UsesFmllr,
    bool UsesLda,
    bool UsesBigram);

/// <summary>The number of units after a sweep, and the components in a state and log-likelihood that it began with.</summary>
internal readonly record struct SweepRecord(int Units, int Components, double LogLikelihood);

/// <summary>
/// Plans and runs the sweeps of unit discovery (Lee and Glass 2012), as steps of a <see cref="TrainingSchedule"/>. It leaves the
/// utterances aligned to the units.
/// </summary>
internal sealed class DiscoveryRecipe
{
    /// <summary>The name under which a model records this recipe.</summary>
    public const string Name = "discovered";

    // An hour of speech decides the inventory of units as well as many hours do.
    private const int InventoryFrames = 360_000;

    // The evidence for a split or a merge is scaled down so that it never counts for more than this many frames.
    private const double MaxEvidenceFrames = 240_000;

    private const int MaxDefaultComponents = 16, FramesPerComponent = 100;
    private const int LdaContextFrames = 4, LdaDimension = 40, MlltRounds = 3;

    // Speakers' transforms are updated, and splits and merges are proposed, once in this many sweeps.
    private const int SweepsPerUpdate = 3;

    // The mixtures reach their full size after this fraction of the sweeps in which they grow.
    private const double GrowthFraction = 0.75;

    // The time of each step, in passes over stored alignments, for the estimate of the time remaining.
    private const double LdaCost = 12, FmllrCost = 3, SplitMergeCost = 12, FinalCost = 6;

    private readonly DiscoverySettings settings;
    private readonly FrontEnd frontEnd;
    private readonly TrainingSchedule schedule;
    private readonly Workers workers;
    private readonly GibbsChain fullChain, subsetChain;
    private readonly int seed;
    private int randomStepCount;

    public DiscoveryRecipe(
        TrainingSet set, FrontEnd frontEnd, BoundaryPrior boundaries, DiscoverySettings settings, int seed, Workers workers)
    {
        this.settings = settings;
        this.frontEnd = frontEnd;
        this.seed = seed;
        this.workers = workers;
        schedule = new TrainingSchedule(workers, seed, OccupancySource.Stored)
        {
            Title = "Discovering",
            ExtraState = (WriteTrace, ReadTrace),
        };
        Dictionary<TrainingUtterance, SegmentationCues> cues = set.Utterances.ToDictionary(
            utterance => utterance, utterance => SegmentationCues.Of(utterance, boundaries, frontEnd.Normalizer));
        fullChain = new GibbsChain(set, cues, workers) { Concentration = settings.Concentration };
        TrainingSet subset = set.SubsetOfShortest(InventoryFrames);
        subsetChain = new GibbsChain(subset, cues, workers) { Concentration = settings.Concentration };
    }

    /// <summary>A record of each sweep so far.</summary>
    public List<SweepRecord> Trace { get; } = [];

    /// <summary>
    /// Runs the sampler. With splits, two thirds of the sweeps find the inventory of units on a subset, with one Gaussian in a
    /// state; in the rest the mixtures grow, and the whole corpus takes over. Without splits, as in the paper, every sweep covers
    /// the whole corpus with mixtures of their full size.
    /// </summary>
    public AcousticModel Run(Checkpoint checkpoint)
    {
        int inventorySweeps = settings.UsesSplits ? 2 * settings.SweepCount / 3 : 0;
        int growthSweeps = settings.UsesSplits ? settings.SweepCount - inventorySweeps : 0;
        int firstAdaptedSweep = settings.SweepCount / 4;
        int ldaSweep = settings.SweepCount / 2;
        int firstFullSweep = inventorySweeps + (growthSweeps / 3);

        AddRandomStart(settings.UsesSplits ? subsetChain : fullChain);
        for (int sweep = 0; sweep < settings.SweepCount; sweep++)
        {
            GibbsChain chain = sweep < firstFullSweep ? subsetChain : fullChain;
            bool isUpdateSweep = sweep % SweepsPerUpdate == 0;
            bool changesFeatures = settings.UsesLda && sweep == ldaSweep;
            if (changesFeatures)
            {
                schedule.Add(subsetChain.TrainingSet, LdaCost, WithLdaFeatures);
            }

            if (settings.UsesFmllr && sweep >= firstAdaptedSweep && (isUpdateSweep || sweep == firstFullSweep || changesFeatures))
            {
                TrainingSet set = chain.TrainingSet;
                schedule.Add(set, FmllrCost, model => SpeakerAdaptiveTraining.UpdateTransforms(set, model, 1, workers));
            }

            if (sweep < inventorySweeps && isUpdateSweep)
            {
                AddRandomStep(subsetChain, SplitMergeCost, SplitAndMergeUnits);
            }

            // The number of components grows geometrically as the fraction of growth goes from 0 to 1.
            double growth =
                settings.UsesSplits ? Math.Clamp((sweep + 1 - inventorySweeps) / (GrowthFraction * growthSweeps), 0, 1) : 1;
            AddRandomStep(chain, cost: 0, (model, random) =>
                SplitMixtures(model, (int)Math.Round(Math.Pow(FinalComponentCount(model), growth)), random));

            bool usesBigram = settings.UsesBigram && sweep >= firstAdaptedSweep;
            double sweepCost = 4 + (10 * growth * growth);
            AddSweep(chain, sweepCost, (units, model, random) => settings.IsSingleSite
                ? new SingleSiteSampler(chain, units, FinalComponentCount(model), random).Sweep(model)
                : BlockedSampler.Sweep(chain, units, model, usesBigram, random));
        }

        AddFinalEstimate();
        return schedule.Run(FlatModel(frontEnd, unitCount: 1), fullChain.TrainingSet, checkpoint, "discovery");
    }

    // A model of this many units that are all alike, besides silence and the filler.
    private static AcousticModel FlatModel(FrontEnd frontEnd, int unitCount)
    {
        (HmmSet hmms, GaussianMixtures gaussians) =
            UnitHmm.FlatStartModel(PhoneSet.FirstSpeechPhone + unitCount, frontEnd.Projection.OutputDimension);
        return new AcousticModel(frontEnd, hmms, gaussians);
    }

    private static AcousticModel SplitMixtures(AcousticModel model, int componentCount, Random random)
    {
        Gaussian[] Split(int state) => MixtureSplitting.Split([.. model.Gaussians[state]], componentCount, random);
        Gaussian[][] mixtures = [.. Enumerable.Range(0, model.Gaussians.StateCount).Select(Split)];
        return model with { Gaussians = new GaussianMixtures(mixtures) };
    }

    private int FinalComponentCount(AcousticModel model)
    {
        long framesPerState = fullChain.TrainingSet.FrameCount / model.Gaussians.StateCount;
        return settings.ComponentCount ?? (int)Math.Clamp(framesPerState / FramesPerComponent, 1, MaxDefaultComponents);
    }

    // A step's random numbers depend on its own number alone, so a resumed run draws the same ones.
    private void AddRandomStep(GibbsChain chain, double cost, Func<AcousticModel, Random, AcousticModel> step)
    {
        int number = randomStepCount++;
        schedule.Add(chain.TrainingSet, cost, model => step(model, RandomSampling.CreateGenerator(seed, number)));
    }

    private void AddRandomStart(GibbsChain chain) => AddRandomStep(chain, cost: 0, (model, random) =>
    {
        foreach (TrainingUtterance utterance in chain.TrainingSet.Utterances)
        {
            utterance.Alignment = chain.CuesOf(utterance).SampleInitialAlignment(random);
        }

        return model;
    });

    // A sweep samples the units' parameters given the alignments, and then the alignments given those parameters.
    private void AddSweep(
        GibbsChain chain, double cost, Func<SampledUnits, AcousticModel, Random, AcousticModel> sampleAlignments) =>
        AddRandomStep(chain, cost, (model, random) =>
        {
            SampledUnits units = chain.SampleUnits(model, random);
            AcousticModel next = sampleAlignments(units, model, random);
            var record = new SweepRecord(chain.UnitCount, model.Gaussians.MaxComponentsPerState, units.LogLikelihoodPerFrame);
            Trace.Add(record);
            workers.Progress.Detail = Invariant($"{record.Units} units, log-likelihood {record.LogLikelihood:0.00} a frame");
            return next;
        });

    // A proposal picks two segments at random. With n units, n (n + 1) proposals try to split each unit about once.
    private AcousticModel SplitAndMergeUnits(AcousticModel model, Random random)
    {
        double evidenceFrames = settings.Detail * MaxEvidenceFrames;
        double evidenceScale = evidenceFrames / (evidenceFrames + subsetChain.TrainingSet.FrameCount);
        var sampler = new SplitMergeSampler(subsetChain, model.FrontEnd.Projection, evidenceScale);
        int unitCount = sampler.Run(subsetChain.UnitCount * (subsetChain.UnitCount + 1), random);
        return Reestimate(subsetChain, FlatModel(model.FrontEnd, Math.Max(1, unitCount)));
    }

    // Replaces the features by LDA of the units' states and then MLLT. The speakers' old transforms no longer apply.
    private AcousticModel WithLdaFeatures(AcousticModel model)
    {
        TrainingSet subset = subsetChain.TrainingSet;
        FeatureProjection lda = LdaEstimator.Estimate(subset, model.Hmms, LdaContextFrames, LdaDimension, workers);
        foreach (TrainingUtterance utterance in fullChain.TrainingSet.Utterances)
        {
            utterance.AdaptedProjection = null;
        }

        model = FlatModel(model.FrontEnd with { Projection = lda }, model.Hmms.Phones.SpeechPhoneNames.Count());
        for (int round = 0; round < MlltRounds; round++)
        {
            model = Mllt.Update(subset, Reestimate(subsetChain, model), workers);
        }

        return Reestimate(subsetChain, model);
    }

    // One maximum-likelihood pass over the stored alignments, for the steps that need no sample of the parameters.
    private AcousticModel Reestimate(GibbsChain chain, AcousticModel model)
    {
        GaussianStatistics statistics = ExpectationStep.Run(chain.TrainingSet, model, OccupancySource.Stored, workers, work: 0);
        return model with
        {
            Hmms = MaximizationStep.UpdateTransitions(model.Hmms, statistics),
            Gaussians = new GaussianMixtures(MaximizationStep.UpdateMixtures(statistics)),
        };
    }

    private void AddFinalEstimate()
    {
        TrainingSet set = fullChain.TrainingSet;
        AddRandomStep(fullChain, FinalCost, (model, random) =>
        {
            List<UnitHmm> units = fullChain.SampleUnits(model, random).Units;
            if (units.Count <= PhoneSet.FirstSpeechPhone)
            {
                throw new InputException("the corpus", "it holds nothing but pauses", "check the recordings");
            }

            AcousticModel final = Reestimate(fullChain, UnitHmm.ModelWithUnits(model, units));
            return settings.UsesFmllr ? SpeakerAdaptiveTraining.AddSpeakerIndependentGaussians(set, final, workers) : final;
        });
    }

    private void WriteTrace(BinaryWriter writer) => writer.WriteArray<SweepRecord>([.. Trace]);

    private void ReadTrace(BinaryReader reader) => Trace.AddRange(reader.ReadArray<SweepRecord>());
}
