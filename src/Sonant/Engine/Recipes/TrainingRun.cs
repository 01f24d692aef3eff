using Sonant.Execution;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Training;
using static System.FormattableString;

namespace Sonant.Recipes;

/// <summary>What every stage of one training shares.</summary>
/// <param name="Settings">The user's settings.</param>
/// <param name="Data">The corpus. It is aligned already if there is a model to start from.</param>
/// <param name="StatesToAlign">The number of states in a phone of the alignments that the recipe starts from.</param>
/// <param name="Checkpoint">Saves and restores the stages' progress.</param>
/// <param name="Workers">The threads, progress and cancellation.</param>
internal sealed record TrainingRun(
    TrainingSettings Settings, TrainingData Data, int StatesToAlign, Checkpoint Checkpoint, Workers Workers)
{
    // Numbers the calls of TrainGaussians, each of which is a stage of the checkpoint.
    private int gaussianStageCount;

    /// <summary>The development set, if there is one. The model to start from aligns it, or else the monophones do.</summary>
    public TrainingData? Development { get; init; }

    public AcousticModel TrainMonophones()
    {
        AcousticModel monophones = TrainGaussians(StatesToAlign, plan => plan.AddMonophones(Settings.MaxGaussians));
        Development?.AlignWith(monophones, Workers);
        return monophones;
    }

    public AcousticModel TrainTriphones() =>
        TrainGaussians(StatesToAlign, plan => plan.AddTriphones(Settings.MaxTiedStates, Settings.MaxGaussians));

    public AcousticModel TrainSpeakerAdaptive() =>
        TrainGaussians(StatesToAlign, plan => plan.AddSpeakerAdaptive(Settings.MaxTiedStates, Settings.MaxGaussians));

    /// <summary>Trains Gaussian HMMs from a flat model, by the steps that <paramref name="addSteps"/> plans.</summary>
    /// <param name="statesPerPhone">The number of states in a phone.</param>
    /// <param name="addSteps">Adds the steps to the plan.</param>
    /// <param name="frontEnd">The features to train on; null for cepstra with differences.</param>
    public AcousticModel TrainGaussians(int statesPerPhone, Action<GaussianTrainingPlan> addSteps, FrontEnd? frontEnd = null)
    {
        frontEnd ??= Data.FrontEnd;
        ContextTree monophones = ContextTree.Monophones(Data.Phones.Count, statesPerPhone);
        OccupancySource reestimation = Settings.UsesBaumWelch ? OccupancySource.BaumWelch : OccupancySource.Stored;
        var schedule = new TrainingSchedule(Workers, Settings.Seed, reestimation);
        addSteps(new GaussianTrainingPlan(Data.Set, schedule, monophones));

        GaussianMixtures flat = FlatStart.InitialModel(monophones.StateCount, frontEnd.Projection.OutputDimension);
        var start = new AcousticModel(frontEnd, HmmSet.Untrained(Data.Phones, monophones), flat);
        gaussianStageCount++;
        return schedule.Run(start, Data.Set, Checkpoint, Invariant($"gaussians-{gaussianStageCount}"));
    }
}
