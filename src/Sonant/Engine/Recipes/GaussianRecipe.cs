using Sonant.Gaussians;
using Sonant.Models;

namespace Sonant.Recipes;

/// <summary>A recipe whose model is Gaussian HMMs and nothing more: <c>mono</c>, <c>tri</c> or <c>sat</c>.</summary>
internal sealed class GaussianRecipe(Func<TrainingRun, AcousticModel> train) : TranscribedRecipe
{
    public static GaussianRecipe Monophones { get; } = new(run => run.TrainMonophones());

    public static GaussianRecipe Triphones { get; } = new(run => run.TrainTriphones());

    public static GaussianRecipe SpeakerAdaptive { get; } = new(run => run.TrainSpeakerAdaptive());

    protected override (AcousticModel GaussianModel, ModelPart[] Parts) TrainAcoustics(TrainingRun run) => (train(run), []);
}
