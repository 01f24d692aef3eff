using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Models;
using Sonant.Recipes;
using Sonant.Recognition;

namespace Sonant.LargeMargin;

/// <summary>
/// The recipes <c>margin-frame</c> and <c>margin</c>: monophone HMMs whose states are ellipsoids, trained by a margin on single
/// frames or on whole phone sequences (Sha and Saul 2006).
/// </summary>
internal sealed class EllipsoidRecipe(MarginSettings settings, bool usesFrameMargin) : TranscribedRecipe
{
    // The lead in natural-log likelihood that the right state should have in the frame loss.
    private const float DefaultFrameMargin = 5;

    // Three states place the phones best, whatever number the ellipsoids then have. A corpus's own phone times need no placing.
    protected override int StatesToAlign(TrainingSettings training, bool hasLexicon) =>
        training.From?.GaussianModel.Hmms.StatesPerPhone ?? (hasLexicon ? 3 : training.StatesPerPhone);

    protected override (AcousticModel GaussianModel, ModelPart[] Parts) TrainAcoustics(TrainingRun run)
    {
        if (run.Settings.From is null)
        {
            // Only the alignments of these monophones are kept.
            run.TrainMonophones();
        }

        var training = new PhoneMarginTraining(run, settings);
        int statesPerPhone = run.Settings.StatesPerPhone;
        run.Data.SetStatesPerPhone(statesPerPhone);
        run.Development?.SetStatesPerPhone(statesPerPhone);
        AcousticModel companion = run.TrainGaussians(statesPerPhone, plan => plan.AddCompanion(isSpeakerAdaptive: false));
        HmmSet hmms = companion.Hmms;

        int classCount = training.LabelCount * statesPerPhone;
        SpeechExamples examples = training.CreateExamples(companion.FrontEnd.Projection, admitsSegment: (_, _) => true);
        Ellipsoids initial = training.EstimateEllipsoids(examples, EllipsoidEstimator.ClassOccupancies, classCount);
        var start = new MarginModel(initial, new float[PhoneTransitions.WeightCountFor(training.LabelCount)]);

        float[] logPriors = MarginExample.LogPriors(examples.Training, classCount);
        IMarginLoss CreateLoss() => usesFrameMargin
            ? new FrameMarginLoss(logPriors, settings.Margin ?? DefaultFrameMargin)
            : new SequenceMarginLoss(hmms, training.Bigram, training.SequenceMarginFor(statesPerPhone));

        if (settings.FixesTargets)
        {
            examples = examples with
            {
                Training = MarginExample.WithTargetEllipsoids(examples.Training, initial, run.Workers),
                HeldOut = MarginExample.WithTargetEllipsoids(examples.HeldOut, initial, run.Workers),
            };
        }

        MarginModel trained = training.Train(
            start, CreateLoss, examples, model => HeldOutError(model, hmms, training, examples.HeldOut));
        return (companion, [new EllipsoidPart(trained.Ellipsoids, trained.Weights, hmms)]);
    }

    private static double HeldOutError(MarginModel model, HmmSet hmms, PhoneMarginTraining training, MarginExample[] heldOut)
    {
        var part = new EllipsoidPart(model.Ellipsoids, model.Weights, hmms);
        SearchTask task = part.WithLearnedTransitions(SearchTask.Default(hmms, training.Vocabulary));
        return training.PhoneErrorRate(heldOut, () =>
        {
            var decoder = new UtteranceDecoder(task);
            return features => decoder.BestPath(features, part.Scorer, task.Beams);
        });
    }
}
