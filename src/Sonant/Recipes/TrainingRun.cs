using Sonant.Acoustics;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Training;

namespace Sonant.Recipes;

/// <summary>What every stage of one training shares.</summary>
internal sealed record TrainingRun(TrainingData Data, Checkpoint Checkpoint, int Seed, bool UsesBaumWelch, Workers Workers)
{
    private int gaussianStages;

    /// <summary>Trains Gaussians from a flat model by the steps that <paramref name="plan"/> lists.</summary>
    public AcousticModel Gaussians(int statesPerPhone, Action<GaussianRecipes> plan, FrontEnd? frontEnd = null)
    {
        frontEnd ??= Data.FrontEnd;
        ContextTree monophones = ContextTree.Monophones(Data.Phones.Count, statesPerPhone);
        var schedule = new Schedule(Workers, Seed, UsesBaumWelch ? Labelling.BaumWelch : Labelling.Stored);
        plan(new GaussianRecipes(Data.Set, schedule, monophones));
        GaussianMixtures flat = FlatStart.Model(monophones.StateCount, frontEnd.Projection.Dimension);
        var start = new AcousticModel(frontEnd, HmmSet.Untrained(Data.Phones, monophones), flat);
        return schedule.Run(start, Data.Set, Checkpoint, FormattableString.Invariant($"gaussians-{++gaussianStages}"));
    }
}
