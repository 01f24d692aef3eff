using Sonant.Acoustics;
using Sonant.Discovery;
using Sonant.Execution;
using Sonant.Features;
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
    private readonly Schedule schedule;
    private readonly Workers workers;
    private readonly UnitChain all, part;
    private readonly int seed;
    private int steps;

    public DiscoveryRecipe(
        TrainingSet set, FrontEnd frontEnd, BoundaryPrior boundaries, DiscoverySettings settings, int seed, Workers workers)
    {
        (this.settings, this.frontEnd, this.seed, this.workers) = (settings, frontEnd, seed, workers);
        schedule = new Schedule(workers, seed, Labelling.Stored) { Title = "Discovering", Notes = (WriteTrace, ReadTrace) };
        var cues = set.Utterances.ToDictionary(each => each, each => Cues.Of(each, boundaries, frontEnd.Normalizer));
        all = new UnitChain(set, cues, workers) { Concentration = settings.Concentration };
        part = new UnitChain(set.Shortest(InventoryFrames), cues, workers) { Concentration = settings.Concentration };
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
            UnitChain chain = sweep < firstOfAll ? part : all;
            bool projects = settings.Projects && sweep == firstProjected;
            bool usesBigram = settings.UsesBigram && sweep >= firstAdapted;
            double grown = Math.Clamp((sweep + 1 - inventory) / (0.75 * growing), 0, 1);
            if (projects)
            {
                schedule.Add(part.Set, 12, Projected);
            }

            if (settings.Adapts && sweep >= firstAdapted && (sweep % 3 == 0 || sweep == firstOfAll || projects))
            {
                schedule.Add(chain.Set, 3, model => SpeakerAdaptiveTraining.UpdateTransforms(chain.Set, model, 1, workers));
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
        (HmmSet hmms, GaussianMixtures scorer) = Unit.Blank(PhoneSet.FirstSpoken + units, model.FrontEnd.Projection.Dimension);
        return model with { Hmms = hmms, Scorer = scorer };
    }

    private static AcousticModel Grown(AcousticModel model, int components, Random random) => model with
    {
        Scorer = new GaussianMixtures(
        [
            .. Enumerable.Range(0, model.Scorer.StateCount)
                .Select(state => MixtureSplitting.Split([.. model.Gaussians[state]], components, random)),
        ]),
    };

    private int ComponentsFor(AcousticModel model) =>
        settings.Components ?? (int)Math.Clamp(all.Set.Frames / model.Scorer.StateCount / FramesPerComponent, 1, MostComponents);

    // A step's draws depend on its number alone, so a resumed run makes the same ones.
    private void Add(UnitChain chain, double passes, Func<AcousticModel, Random, AcousticModel> step)
    {
        int number = steps++;
        schedule.Add(chain.Set, passes, model => step(model, Draws.For(seed, number)));
    }

    private void AddStart(UnitChain chain, int components) => Add(chain, 0, (model, random) =>
    {
        foreach (TrainingUtterance utterance in chain.Set.Utterances)
        {
            utterance.Alignment = chain.CuesOf(utterance).Guess(random);
        }

        return Grown(model, components, random);
    });

    private void AddSweep(UnitChain chain, double passes, Func<UnitDraw, AcousticModel, Random, AcousticModel> sweep) =>
        Add(chain, passes, (model, random) =>
        {
            UnitDraw draw = chain.DrawUnits(model, random);
            AcousticModel next = sweep(draw, model, random);
            Trace.Add(new SweepRecord(chain.UnitCount, model.Gaussians.LargestMixture, draw.LogLikelihood));
            workers.Meter.Detail = Invariant($"{Trace[^1].Units} units, log-likelihood {draw.LogLikelihood:0.00} a frame");
            return next;
        });

    // Two segments at random are of one unit about once in as many times as there are units, so each is tried about once.
    private AcousticModel SplitAndMerged(AcousticModel model, Random random)
    {
        double deciding = settings.Detail * DecidingFrames;
        var moves = new SplitMerge(part, model.FrontEnd.Projection, deciding / (deciding + part.Set.Frames));
        return Refit(part, Blank(model, Math.Max(1, moves.Run(part.UnitCount * (part.UnitCount + 1), random))));
    }

    private AcousticModel Projected(AcousticModel model)
    {
        Projection projection = DiscriminantAnalysis.Estimate(part.Set, model.Hmms, SpliceContext, Discriminants, workers);
        foreach (TrainingUtterance utterance in all.Set.Utterances)
        {
            utterance.Adapted = null;
        }

        model =
            Blank(model with { FrontEnd = model.FrontEnd with { Projection = projection } }, model.Hmms.Phones.Spoken.Count());
        for (int round = 0; round < RotationRounds; round++)
        {
            model = SemiTying.Update(part.Set, Refit(part, model), workers);
        }

        return Refit(part, model);
    }

    // The likeliest parameters, for the steps that need no draw.
    private AcousticModel Refit(UnitChain chain, AcousticModel model)
    {
        GaussianStatistics statistics = Expectation.Run(chain.Set, model, Labelling.Stored, workers, work: 0);
        return model with
        {
            Hmms = Maximization.Transitions(model.Hmms, statistics),
            Scorer = new GaussianMixtures(Maximization.Mixtures(statistics)),
        };
    }

    private AcousticModel Finish(Checkpoint checkpoint, bool adapts)
    {
        Add(all, 6, (model, random) =>
        {
            List<Unit> units = all.DrawUnits(model, random).Units;
            model = units.Count > PhoneSet.FirstSpoken
                ? Refit(all, Unit.Into(model, units))
                : throw new InputException("the corpus", "it holds nothing but pauses", "check the recordings");
            return adapts ? SpeakerAdaptiveTraining.AddUnadapted(all.Set, model, workers) : model;
        });
        (HmmSet hmms, GaussianMixtures scorer) = Unit.Blank(PhoneSet.FirstSpoken + 1, frontEnd.Projection.Dimension);
        return schedule.Run(new AcousticModel(frontEnd, hmms, scorer), all.Set, checkpoint, "discovery");
    }

    private void WriteTrace(BinaryWriter writer) => writer.WriteArray<SweepRecord>([.. Trace]);

    private void ReadTrace(BinaryReader reader) => Trace.AddRange(reader.ReadArray<SweepRecord>());
}
