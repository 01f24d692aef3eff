using Sonant.Gaussians;
using Sonant.Models;
using Sonant.Recipes;

namespace Sonant.LargeMargin;

/// <summary>
/// The recipe <c>margin</c> from a triphone model. That model's own diagonal Gaussians are trained further, so the result is a
/// plain Gaussian model. The competing phone sequences come from lattices, and the update is extended Baum-Welch.
/// </summary>
internal sealed class TriphoneMarginRecipe(MarginSettings settings) : TranscribedRecipe
{
    /// <summary>True when a model is one that this recipe can start from: triphones that are scored by their Gaussians.</summary>
    public static bool CanStartFrom(AcousticModel model) => model.Hmms.Tree.HasContext && model.Scorer == model.Gaussians;

    protected override int StatesToAlign(TrainingSettings training, bool hasLexicon) =>
        training.From!.GaussianModel.Hmms.StatesPerPhone;

    protected override (AcousticModel GaussianModel, ModelPart[] Parts) TrainAcoustics(TrainingRun run) =>
        (new TriphoneMarginTrainer(run, settings).Train(run.Settings.From!.GaussianModel), []);
}
