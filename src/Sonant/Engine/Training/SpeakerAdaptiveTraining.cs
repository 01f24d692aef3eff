using Sonant.Adaptation;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Numerics;

namespace Sonant.Training;

/// <summary>
/// The steps of speaker-adaptive training (SAT), in which the Gaussians are trained on features that have had each speaker's
/// fMLLR transform.
/// </summary>
internal static class SpeakerAdaptiveTraining
{
    /// <summary>The number of passes that <see cref="AddSpeakerIndependentGaussians"/> makes.</summary>
    public const int SpeakerIndependentPassCount = 3;

    // Ten minutes of a speaker are enough for a transform.
    private const int MaxFramesPerSpeaker = 60_000;

    /// <summary>
    /// Estimates each speaker's transform from the stored alignments, in <paramref name="rounds"/> iterations, and sets each
    /// utterance's <see cref="TrainingUtterance.AdaptedProjection"/>. Returns the model unchanged.
    /// </summary>
    public static AcousticModel UpdateTransforms(TrainingSet set, AcousticModel model, int rounds, Workers workers)
    {
        if (set.Remote is { } remote)
        {
            remote.UpdateTransforms(set, model, rounds);
            return model;
        }

        LabelledFrames WithOccupancies(TrainingUtterance utterance) =>
            new(utterance.Features.Frames, utterance.Alignment?.Occupancies(model.Hmms.Tree) ?? []);

        model.Gaussians.PrecomputeCoefficients(workers);
        var fmllr = new Fmllr(model.Gaussians, model.Hmms.FillerState + 1);
        FeatureProjection unadapted = model.FrontEnd.Projection;
        TrainingUtterance[][] speakers = set.GroupBySpeaker();
        workers.ForEach(speakers.Length, speaker =>
        {
            TrainingUtterance[] utterances = speakers[speaker];
            TrainingUtterance[] sample =
                EvenSpacing.Subsample(utterances, utterance => utterance.FrameCount, MaxFramesPerSpeaker);
            FeatureProjection current = utterances[0].AdaptedProjection ?? unadapted;
            FeatureProjection? adapted = fmllr.Estimate([.. sample.Select(WithOccupancies)], unadapted, current, rounds);
            foreach (TrainingUtterance utterance in utterances)
            {
                utterance.AdaptedProjection = adapted;
            }
        });
        return model;
    }

    /// <summary>
    /// Drops the utterances' transforms, and trains a second set of Gaussians for the same states on the untransformed features.
    /// The first pass of recognition needs these, since it has no transform yet.
    /// </summary>
    public static AcousticModel AddSpeakerIndependentGaussians(TrainingSet set, AcousticModel model, Workers workers)
    {
        foreach (TrainingUtterance utterance in set.Utterances)
        {
            utterance.AdaptedProjection = null;
        }

        AcousticModel unadapted = model;
        for (int pass = 0; pass < SpeakerIndependentPassCount; pass++)
        {
            GaussianStatistics statistics = ExpectationStep.Run(set, unadapted, OccupancySource.Stored, workers, work: 0);
            if (statistics.TotalOccupancy > 0)
            {
                Gaussian[][] mixtures = MaximizationStep.UpdateMixtures(statistics, workers);
                unadapted = unadapted with { Gaussians = new GaussianMixtures(mixtures) };
            }
        }

        return model with { SpeakerIndependentGaussians = unadapted.Gaussians };
    }
}
