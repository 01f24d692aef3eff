using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Models;
using Sonant.Recipes;
using Sonant.Training;

namespace Sonant.Svm;

/// <summary>The settings of an SVM/HMM beyond those of its SVMs.</summary>
/// <param name="MaxFramesPerClass">The most training frames of a class; null to follow the number of classes.</param>
/// <param name="MaxContextPairs">How many of the most confusable pairs of classes also get context-dependent SVMs.</param>
/// <param name="MaxContextTime">No more such pairs are begun after this time.</param>
/// <param name="UsesSpeakerTransforms">True to keep the fMLLR of a speaker-adaptive model that training starts from.</param>
internal sealed record SvmHmmSettings(
    int? MaxFramesPerClass, int MaxContextPairs, TimeSpan MaxContextTime, bool UsesSpeakerTransforms);

/// <summary>
/// The recipe <c>svm</c> (Bolaños 2008). A Gaussian model aligns the corpus and lends its features, and an SVM is then trained
/// for each pair of monophone states.
/// </summary>
internal sealed class SvmRecipe(SvmSettings svmSettings, SvmHmmSettings settings) : TranscribedRecipe
{
    private const int FmllrRounds = 3;

    // With even odds of staying and leaving, all paths of one length have the same transition score.
    private const float LoopProbability = 0.5f;

    protected override int StatesToAlign(TrainingSettings training, bool hasLexicon) => StateClassMap.HmmStatesPerPhone;

    protected override (AcousticModel GaussianModel, ModelPart[] Parts) TrainAcoustics(TrainingRun run)
    {
        AcousticModel aligner = run.Settings.From?.GaussianModel ?? run.TrainTriphones();
        var trainer = new SvmHmmTrainer(run, svmSettings, settings);
        bool isSpeakerAdaptive = settings.UsesSpeakerTransforms && aligner.SpeakerIndependentGaussians is not null;
        AcousticModel monophones = TrainCompanion(run, aligner.FrontEnd, isSpeakerAdaptive);
        (ContextTree tree, MergedTiedState[] states, SvmHmmModel model) = trainer.Train(aligner.FrontEnd.Projection);

        // The SVMs' contexts divide a monophone state into several tied states, each of which gets that state's mixture.
        int MonophoneStateOf(MergedTiedState state) => monophones.Hmms.Tree.StateOf(0, state.Phone, 0, state.Position);
        GaussianMixtures ForTiedStates(GaussianMixtures mixtures) =>
            new([.. states.Select(state => mixtures[MonophoneStateOf(state)].ToArray())]);

        var hmms = new HmmSet(run.Data.Phones, tree, [.. states.Select(_ => LoopProbability)]);
        var companion = new AcousticModel(aligner.FrontEnd, hmms, ForTiedStates(monophones.Gaussians))
        {
            SpeakerIndependentGaussians = monophones.SpeakerIndependentGaussians is { } mixtures ? ForTiedStates(mixtures) : null,
        };
        return (companion, [new SvmPart(model, hmms)]);
    }

    // In recognition the speakers' transforms are fitted to these Gaussians, so the SVMs are trained under such transforms too.
    private static AcousticModel TrainCompanion(TrainingRun run, FrontEnd frontEnd, bool isSpeakerAdaptive)
    {
        if (isSpeakerAdaptive)
        {
            run.Data.UseSpeakerTransforms();
        }

        AcousticModel companion =
            run.TrainGaussians(StateClassMap.HmmStatesPerPhone, plan => plan.AddCompanion(isSpeakerAdaptive), frontEnd);
        if (isSpeakerAdaptive)
        {
            SpeakerAdaptiveTraining.UpdateTransforms(run.Data.Set, companion, FmllrRounds, run.Workers);
        }

        return companion;
    }
}
