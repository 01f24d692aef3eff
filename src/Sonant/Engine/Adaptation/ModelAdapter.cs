using Sonant.Execution;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Adaptation;

/// <summary>What one round of adaptation estimates.</summary>
internal enum AdaptationStep
{
    /// <summary>fMLLR.</summary>
    Fmllr,

    /// <summary>MLLR, on top of any transform of the features.</summary>
    Mllr,
}

/// <summary>Adapts a model to the speakers of a corpus, whatever the source of their state occupancies. Thread-safe.</summary>
internal sealed class ModelAdapter(AcousticModel model)
{
    /// <summary>Half an hour.</summary>
    public const int DefaultMaxFrames = 180_000;

    private const int FmllrIterations = 3;

    // A speaker-adaptive model's Gaussians are narrow, and need a good transform. With fewer frames than this, the unadapted
    // ones do better.
    private const int MinFramesForSatModel = 600;

    private readonly Fmllr fmllr = new(model.Gaussians, model.Hmms.FillerState + 1);
    private readonly Fmllr speakerIndependentFmllr = new(
        model.SpeakerIndependentGaussians ?? model.Gaussians, model.Hmms.FillerState + 1);
    private readonly Mllr mllr = new(model.Gaussians, model.Hmms.FillerState + 1);

    /// <summary>True when the model was trained on features that had each speaker's transform.</summary>
    public bool IsSpeakerAdaptive => model.SpeakerIndependentGaussians is not null;

    /// <summary>False for a model that can follow a speaker only by a transform of the features.</summary>
    public bool SupportsMllr => model.Scorer == model.Gaussians;

    /// <summary>For a speaker of whom nothing is known.</summary>
    public SpeakerModel SpeakerIndependent { get; } = new(
        model.FrontEnd.Projection,
        model.SpeakerIndependentGaussians ?? model.Gaussians,
        model.SpeakerIndependentGaussians ?? model.Scorer);

    /// <summary>
    /// The steps of an adaptation. A model trained on transformed features needs such a transform before its means move.
    /// </summary>
    public AdaptationStep[] PlanSteps(AdaptationStep step, int rounds) =>
        !SupportsMllr ? [.. Enumerable.Repeat(AdaptationStep.Fmllr, rounds)]
        : step == AdaptationStep.Mllr && IsSpeakerAdaptive ? [AdaptationStep.Fmllr, .. Enumerable.Repeat(step, rounds)]
        : [.. Enumerable.Repeat(step, rounds)];

    /// <summary>Returns each utterance's model after the steps.</summary>
    /// <param name="utterances">Their features.</param>
    /// <param name="groups">Indices of the utterances that share a transform.</param>
    /// <param name="steps">As <see cref="PlanSteps"/> gives.</param>
    /// <param name="findOccupancies">Given the step's number, some utterances' indices and their models so far, finds their
    /// occupancies.</param>
    /// <param name="workers">Estimate the groups' transforms.</param>
    /// <param name="maxFrames">Of a group. If it has more, a sample of its utterances serves.</param>
    public SpeakerModel[] Adapt(
        IReadOnlyList<StaticFeatures> utterances,
        int[][] groups,
        IEnumerable<AdaptationStep> steps,
        Func<int, int[], SpeakerModel[], Occupancy[][]> findOccupancies,
        Workers workers,
        int maxFrames = DefaultMaxFrames)
    {
        SpeakerModel[] models = [.. utterances.Select(_ => SpeakerIndependent)];
        foreach ((int number, AdaptationStep step) in steps.Index())
        {
            int[][] samples = Array.ConvertAll(groups, members => EvenSpacing.Subsample(members, i => utterances[i].FrameCount, maxFrames));
            int[] heard = [.. samples.SelectMany(sample => sample)];
            Dictionary<int, Occupancy[]> occupancies =
                heard.Zip(findOccupancies(number, heard, [.. heard.Select(i => models[i])])).ToDictionary();
            workers.ForEach(groups.Length, group =>
            {
                LabelledFrames[] speech =
                    [.. samples[group].Select(i => new LabelledFrames(utterances[i].Frames, occupancies[i]))];
                SpeakerModel adapted = Estimate(step, speech, models[groups[group][0]]);
                Array.ForEach(groups[group], i => models[i] = adapted);
            });
        }

        return models;
    }

    private SpeakerModel Estimate(AdaptationStep step, LabelledFrames[] speech, SpeakerModel current)
    {
        if (step == AdaptationStep.Mllr)
        {
            // With little speech, a speaker-adaptive model's unadapted mixtures are still in use, and stay so.
            if (current.BaseGaussians != model.Gaussians)
            {
                return current;
            }

            Matrix[]? meanTransforms = mllr.Estimate(speech, current.Projection, current.Gaussians);
            return new SpeakerModel(current.Projection, model.Gaussians, model.Scorer, meanTransforms);
        }

        bool enough = speech.Sum(each => each.StaticFrames.RowCount) >= MinFramesForSatModel;
        Fmllr chosen = enough ? fmllr : speakerIndependentFmllr;
        FeatureProjection? projection = chosen.Estimate(speech, model.FrontEnd.Projection, current.Projection, FmllrIterations);
        if (projection is null)
        {
            return SpeakerIndependent;
        }

        return enough
            ? new SpeakerModel(projection, model.Gaussians, model.Scorer)
            : new SpeakerModel(projection, SpeakerIndependent.Gaussians, SpeakerIndependent.Scorer);
    }
}
