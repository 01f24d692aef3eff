using Sonant.Gaussians;
using Sonant.Models;
using Sonant.Recipes;
using Sonant.Training;

namespace Sonant.LargeMargin;

/// <summary>
/// The recipe <c>margin</c> from a triphone model. That model's own diagonal Gaussians are trained further, against lattices of
/// phones. With enough speech, a <see cref="StateNetwork"/> is then trained against lattices of words, to rescore their results.
/// </summary>
internal sealed class TriphoneMarginRecipe(MarginSettings settings) : TranscribedRecipe
{
    /// <summary>With less aligned speech than this, which is half an hour, the model gets no network.</summary>
    internal int MinNetworkFrames { get; init; } = 180_000;

    /// <summary>True when a model is one that this recipe can start from: triphones that are scored by their Gaussians.</summary>
    public static bool CanStartFrom(AcousticModel model) => model.Hmms.Tree.HasContext && model.Scorer == model.Gaussians;

    protected override int StatesToAlign(TrainingSettings training, bool hasLexicon) =>
        training.From!.GaussianModel.Hmms.StatesPerPhone;

    protected override (AcousticModel GaussianModel, ModelPart[] Parts) TrainAcoustics(TrainingRun run)
    {
        AcousticModel start = run.Settings.From!.GaussianModel;
        if (settings.MaxPasses == 0)
        {
            return (start, []);
        }

        run.Data.UseSpeakerTransforms();
        AcousticModel trained = new TriphoneMarginTrainer(run, settings).Train(start);
        var aligned = new TrainingSet(run.Data.Set.Utterances.Where(utterance => utterance.IsAligned));
        StateNetwork? network =
            aligned.FrameCount >= MinNetworkFrames ? new NetworkTrainer(run, aligned, settings, start).Train() : null;
        return (trained, network is null ? [] : [new NetworkPart(network)]);
    }
}
