using Sonant.Discovery;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.IO;
using Sonant.Numerics;
using Sonant.Training;
using static System.FormattableString;

namespace Sonant.Recipes;

/// <summary>What discovery does; the public options say more. With no <paramref name="Components"/>, the data decide.</summary>
internal sealed record DiscoverySettings(
    int Sweeps, int? Components, double Concentration, double Detail, bool Adapts, bool Projects, bool UsesBigram);

/// <summary>The units after a sweep, and the components and likelihood that it began with.</summary>
internal readonly record struct SweepRecord(int Units, int Components, double LogLikelihood);

/// <summary>The stages of unit discovery (docs/discovery.md). Each leaves the utterances aligned.</summary>
internal sealed class DiscoveryRecipe
{
    // An hour decides the inventory as well as many do.
    private const int InventoryFrames = 360_000;

    // However much speech there is, splits and merges are judged as if by no more than this many frames.
    private const double DecidingFrames = 240_000;
    private const int PaperComponents = 8, MostComponents = 16, FramesPerComponent = 100;
    private const int SpliceContext = 4, Discriminants = 40, RotationRounds = 3;

    private readonly DiscoverySettings settings;
    private readonly FrontEnd frontEnd;
    private readonly TrainingSchedule schedule;
    private readonly Workers workers;
    private readonly GibbsChain all, part;
    private readonly int seed;
    private int steps;

    public DiscoveryRecipe(
        TrainingSet set, FrontEnd frontEnd, BoundaryPrior boundaries, DiscoverySettings settings, int seed, Workers workers)
    {
        (this.settings, this.frontEnd, this.seed, this.workers) = (settings, frontEnd, seed, workers);
        schedule = new TrainingSchedule(workers, seed, OccupancySource.Stored) { Title = "Discovering", Notes = (WriteTrace, ReadTrace) };
        var cues = set.Utterances.ToDictionary(each => each, each => SegmentationCues.Of(each, boundaries, frontEnd.Normalizer));
        all = new GibbsChain(set, cues, workers) { Concentration = settings.Concentration };
        part = new GibbsChain(set.SubsetOfShortest(InventoryFrames), cues, workers) { Concentration = settings.Concentration };
    }

    public List<SweepRecord> Trace { get; } = [];

    /// <summary>The paper's: single sites, with mixtures of their full size from the start.</summary>
    public AcousticModel SingleSite(Checkpoint checkpoint)
    {
        int components = settings.Components ?? PaperComponents;
        AddStart(all, components);
        for (int sweep = 0; sweep < settings.Sweeps; sweep++)
        {
            AddSweep(all, 1, (draw, model, random) => new SingleSiteSampler(all, draw, components, random).Sweep(model));
        }

        return Finish(checkpoint, adapts: false);
    }

    /// <summary>
    /// Two thirds of the sweeps find the inventory, with one Gaussian in a state. In the rest, the mixtures grow.
    /// </summary>
    public AcousticModel Blocked(Checkpoint checkpoint)
    {
        int inventory = 2 * settings.Sweeps / 3, growing = settings.Sweeps - inventory;
        int firstAdapted = settings.Sweeps / 4, firstProjected = settings.Sweeps / 2, firstOfAll = inventory + (growing / 3);
        AddStart(part, 1);
        for (int sweep = 0; sweep < settings.Sweeps; sweep++)
        {
            GibbsChain chain = sweep < firstOfAll ? part : all;
            bool projects = settings.Projects && sweep == firstProjected;
            bool usesBigram = settings.UsesBigram && sweep >= firstAdapted;
            double grown = Math.Clamp((sweep + 1 - inventory) / (0.75 * growing), 0, 1);
            if (projects)
            {
                schedule.Add(part.TrainingSet, 12, Projected);
            }

            if (settings.Adapts && sweep >= firstAdapted && (sweep % 3 == 0 || sweep == firstOfAll || projects))
            {
                schedule.Add(chain.TrainingSet, 3, model => SpeakerAdaptiveTraining.UpdateTransforms(chain.TrainingSet, model, 1, workers));
            }

            if (sweep < inventory && sweep % 3 == 0)
            {
                Add(part, 12, SplitAndMerged);
            }

            Add(chain, 0, (model, random) => Grown(model, (int)Math.Round(Math.Pow(ComponentsFor(model), grown)), random));
            AddSweep(chain, 4 + (10 * grown * grown), (draw, model, random) =>
                BlockedSampler.Sweep(chain, draw, model, usesBigram, random));
        }

        return Finish(checkpoint, settings.Adapts);
    }

    private static AcousticModel Blank(AcousticModel model, int units)
    {
        (HmmSet hmms, GaussianMixtures scorer) = UnitHmm.FlatStartModel(PhoneSet.FirstSpeechPhone + units, model.FrontEnd.Projection.OutputDimension);
        return model with { Hmms = hmms, Gaussians = scorer };
    }

    private static AcousticModel Grown(AcousticModel model, int components, Random random) => model with
    {
        Gaussians = new GaussianMixtures(
        [
            .. Enumerable.Range(0, model.Scorer.StateCount)
                .Select(state => MixtureSplitting.Split([.. model.Gaussians[state]], components, random)),
        ]),
    };

    private int ComponentsFor(AcousticModel model) =>
        settings.Components ?? (int)Math.Clamp(all.TrainingSet.FrameCount / model.Scorer.StateCount / FramesPerComponent, 1, MostComponents);

    // A step's draws depend on its number alone, so a resumed run makes the same ones.
    private void Add(GibbsChain chain, double passes, Func<AcousticModel, Random, AcousticModel> step)
    {
        int number = steps++;
        schedule.Add(chain.TrainingSet, passes, model => step(model, RandomSampling.CreateGenerator(seed, number)));
    }

    private void AddStart(GibbsChain chain, int components) => Add(chain, 0, (model, random) =>
    {
        foreach (TrainingUtterance utterance in chain.TrainingSet.Utterances)
        {
            utterance.Alignment = chain.CuesOf(utterance).SampleInitialAlignment(random);
        }

        return Grown(model, components, random);
    });

    private void AddSweep(GibbsChain chain, double passes, Func<SampledUnits, AcousticModel, Random, AcousticModel> sweep) =>
        Add(chain, passes, (model, random) =>
        {
            SampledUnits draw = chain.SampleUnits(model, random);
            AcousticModel next = sweep(draw, model, random);
            Trace.Add(new SweepRecord(chain.UnitCount, model.Gaussians.MaxComponentsPerState, draw.LogLikelihoodPerFrame));
            workers.Progress.Detail = Invariant($"{Trace[^1].Units} units, log-likelihood {draw.LogLikelihoodPerFrame:0.00} a frame");
            return next;
        });

    // Two segments at random are of one unit about once in as many times as there are units, so each is tried about once.
    private AcousticModel SplitAndMerged(AcousticModel model, Random random)
    {
        double deciding = settings.Detail * DecidingFrames;
        var moves = new SplitMergeSampler(part, model.FrontEnd.Projection, deciding / (deciding + part.TrainingSet.FrameCount));
        return Refit(part, Blank(model, Math.Max(1, moves.Run(part.UnitCount * (part.UnitCount + 1), random))));
    }

    private AcousticModel Projected(AcousticModel model)
    {
        FeatureProjection projection = LdaEstimator.Estimate(part.TrainingSet, model.Hmms, SpliceContext, Discriminants, workers);
        foreach (TrainingUtterance utterance in all.TrainingSet.Utterances)
        {
            utterance.AdaptedProjection = null;
        }

        model =
            Blank(model with { FrontEnd = model.FrontEnd with { Projection = projection } }, model.Hmms.Phones.SpeechPhoneNames.Count());
        for (int round = 0; round < RotationRounds; round++)
        {
            model = Mllt.Update(part.TrainingSet, Refit(part, model), workers);
        }

        return Refit(part, model);
    }

    // The likeliest parameters, for the steps that need no draw.
    private AcousticModel Refit(GibbsChain chain, AcousticModel model)
    {
        GaussianStatistics statistics = ExpectationStep.Run(chain.TrainingSet, model, OccupancySource.Stored, workers, work: 0);
        return model with
        {
            Hmms = MaximizationStep.UpdateTransitions(model.Hmms, statistics),
            Gaussians = new GaussianMixtures(MaximizationStep.UpdateMixtures(statistics)),
        };
    }

    private AcousticModel Finish(Checkpoint checkpoint, bool adapts)
    {
        Add(all, 6, (model, random) =>
        {
            List<UnitHmm> units = all.SampleUnits(model, random).Units;
            model = units.Count > PhoneSet.FirstSpeechPhone
                ? Refit(all, UnitHmm.ModelWithUnits(model, units))
                : throw new InputException("the corpus", "it holds nothing but pauses", "check the recordings");
            return adapts ? SpeakerAdaptiveTraining.AddSpeakerIndependentGaussians(all.TrainingSet, model, workers) : model;
        });
        (HmmSet hmms, GaussianMixtures scorer) = UnitHmm.FlatStartModel(PhoneSet.FirstSpeechPhone + 1, frontEnd.Projection.OutputDimension);
        return schedule.Run(new AcousticModel(frontEnd, hmms, scorer), all.TrainingSet, checkpoint, "discovery");
    }

    private void WriteTrace(BinaryWriter writer) => writer.WriteArray<SweepRecord>([.. Trace]);

    private void ReadTrace(BinaryReader reader) => Trace.AddRange(reader.ReadArray<SweepRecord>());
}
