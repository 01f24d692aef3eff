using Sonant.Adaptation;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Numerics;

namespace Sonant.Training;

/// <summary>The steps that make a model of speech as it is after each speaker's fMLLR transform.</summary>
internal static class SpeakerAdaptiveTraining
{
    public const int SpeakerIndependentPassCount = 3;

    // Ten minutes of a speaker settle a transform.
    private const int MaxFramesPerSpeaker = 60_000;

    /// <summary>Gives each utterance its speaker's transform, from the stored alignments. The model is unchanged.</summary>
    public static AcousticModel UpdateTransforms(TrainingSet set, AcousticModel model, int rounds, Workers workers)
    {
        if (set.Remote is { } remote)
        {
            remote.UpdateTransforms(set, model, rounds);
            return model;
        }

        model.Gaussians.PrecomputeCoefficients(workers);
        var fmllr = new Fmllr(model.Gaussians, model.Hmms.FillerState + 1);
        TrainingUtterance[][] speakers = set.GroupBySpeaker();
        LabelledFrames Labelled(TrainingUtterance utterance) =>
            new(utterance.Features.Frames, utterance.Alignment?.Occupancies(model.Hmms.Tree) ?? []);

        workers.ForEach(speakers.Length, index =>
        {
            TrainingUtterance[] speaker = speakers[index];
            LabelledFrames[] speech = [.. EvenSpacing.Subsample(speaker, each => each.FrameCount, MaxFramesPerSpeaker).Select(Labelled)];
            FeatureProjection unadapted = model.FrontEnd.Projection;
            FeatureProjection? adapted = fmllr.Estimate(speech, unadapted, speaker[0].AdaptedProjection ?? unadapted, rounds);
            Array.ForEach(speaker, utterance => utterance.AdaptedProjection = adapted);
        });
        return model;
    }

    /// <summary>
    /// Drops the transforms, and adds mixtures for the same states of untransformed speech, which a first pass needs.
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
            unadapted = statistics.TotalOccupancy > 0
                ? unadapted with { Gaussians = new GaussianMixtures(MaximizationStep.UpdateMixtures(statistics, workers)) }
                : unadapted;
        }

        return model with { SpeakerIndependentGaussians = unadapted.Gaussians };
    }
}
