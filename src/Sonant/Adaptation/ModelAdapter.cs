using Sonant.Acoustics;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Numerics;

namespace Sonant.Adaptation;

/// <summary>What one round of adaptation estimates.</summary>
internal enum AdaptationStep
{
    /// <summary>fMLLR.</summary>
    Features,

    /// <summary>MLLR, on top of any transform of the features.</summary>
    Means,
}

/// <summary>Adapts a model to the speakers of a corpus, whatever the source of their state occupancies. Thread-safe.</summary>
internal sealed class ModelAdapter(AcousticModel model)
{
    /// <summary>Half an hour.</summary>
    public const int UsualMostFrames = 180_000;

    private const int FeatureRounds = 3;

    // A speaker-adaptive model's Gaussians are narrow, and need a good transform. With fewer frames than this, the unadapted
    // ones do better.
    private const int FramesForAdaptive = 600;

    private readonly Fmllr fmllr = new(model.Gaussians, model.Hmms.FillerState + 1);
    private readonly Fmllr unadaptedFmllr = new(
        (GaussianMixtures?)model.Unadapted ?? model.Gaussians, model.Hmms.FillerState + 1);
    private readonly Mllr mllr = new(model.Gaussians, model.Hmms.FillerState + 1);

    /// <summary>True when the model was trained on features that had each speaker's transform.</summary>
    public bool IsSpeakerAdaptive => model.Unadapted is not null;

    /// <summary>False for a model that can follow a speaker only by a transform of the features.</summary>
    public bool HasMeans => model.Scorer is GaussianMixtures;

    /// <summary>For a speaker of whom nothing is known.</summary>
    public SpeakerModel Unadapted { get; } = new(model.FrontEnd.Projection, model.Unadapted ?? model.Scorer);

    /// <summary>
    /// The steps of an adaptation. A model trained on transformed features needs such a transform before its means move.
    /// </summary>
    public AdaptationStep[] Plan(AdaptationStep step, int rounds) =>
        !HasMeans ? [.. Enumerable.Repeat(AdaptationStep.Features, rounds)]
        : step == AdaptationStep.Means && IsSpeakerAdaptive ? [AdaptationStep.Features, .. Enumerable.Repeat(step, rounds)]
        : [.. Enumerable.Repeat(step, rounds)];

    /// <summary>Returns each utterance's model after the steps.</summary>
    /// <param name="utterances">Their features.</param>
    /// <param name="groups">Indices of the utterances that share a transform.</param>
    /// <param name="steps">As <see cref="Plan"/> gives.</param>
    /// <param name="label">Given the step's number, some utterances' indices and their models so far, finds their
    /// occupancies.</param>
    /// <param name="workers">Estimate the groups' transforms.</param>
    /// <param name="mostFrames">Of a group. If it has more, a sample of its utterances serves.</param>
    public SpeakerModel[] Adapt(
        IReadOnlyList<StaticFeatures> utterances,
        int[][] groups,
        IEnumerable<AdaptationStep> steps,
        Func<int, int[], SpeakerModel[], Occupancy[][]> label,
        Workers workers,
        int mostFrames = UsualMostFrames)
    {
        SpeakerModel[] models = [.. utterances.Select(_ => Unadapted)];
        foreach ((int number, AdaptationStep step) in steps.Index())
        {
            int[][] samples = Array.ConvertAll(groups, members => Evenly.Sample(members, i => utterances[i].Count, mostFrames));
            int[] heard = [.. samples.SelectMany(sample => sample)];
            Dictionary<int, Occupancy[]> occupancies =
                heard.Zip(label(number, heard, [.. heard.Select(i => models[i])])).ToDictionary();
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
        if (step == AdaptationStep.Means)
        {
            // With little speech, a speaker-adaptive model's unadapted mixtures are still in use, and stay so.
            return current.Unmoved != model.Scorer
                ? current
                : new SpeakerModel(
                    current.Projection,
                    model.Scorer,
                    mllr.Estimate(speech, current.Projection, (GaussianMixtures)current.Scorer));
        }

        bool enough = speech.Sum(each => each.Statics.Rows) >= FramesForAdaptive;
        Fmllr chosen = enough ? fmllr : unadaptedFmllr;
        Projection? projection = chosen.Estimate(speech, model.FrontEnd.Projection, current.Projection, FeatureRounds);
        return projection is null ? Unadapted : new SpeakerModel(projection, enough ? model.Scorer : Unadapted.Unmoved);
    }
}
