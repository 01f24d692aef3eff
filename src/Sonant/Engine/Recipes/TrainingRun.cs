using Sonant.Execution;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Training;

namespace Sonant.Recipes;

/// <summary>What every stage of one training shares.</summary>
internal sealed record TrainingRun(TrainingData Data, Checkpoint Checkpoint, int Seed, bool UsesBaumWelch, Workers Workers)
{
    private int gaussianStages;

    /// <summary>Trains Gaussians from a flat model by the steps that <paramref name="plan"/> lists.</summary>
    public AcousticModel Gaussians(int statesPerPhone, Action<GaussianStages> plan, FrontEnd? frontEnd = null)
    {
        frontEnd ??= Data.FrontEnd;
        ContextTree monophones = ContextTree.Monophones(Data.Phones.Count, statesPerPhone);
        var schedule = new TrainingSchedule(Workers, Seed, UsesBaumWelch ? OccupancySource.BaumWelch : OccupancySource.Stored);
        plan(new GaussianStages(Data.Set, schedule, monophones));
        GaussianMixtures flat = FlatStart.InitialModel(monophones.StateCount, frontEnd.Projection.OutputDimension);
        var start = new AcousticModel(frontEnd, HmmSet.Untrained(Data.Phones, monophones), flat);
        return schedule.Run(start, Data.Set, Checkpoint, FormattableString.Invariant($"gaussians-{++gaussianStages}"));
    }
}
