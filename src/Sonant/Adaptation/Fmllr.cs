using Sonant.Acoustics;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Numerics;

namespace Sonant.Adaptation;

/// <summary>Feature-space MLLR: one affine transform that fits a speaker's frames to the model.</summary>
internal sealed class Fmllr(GaussianMixtures model, int firstSpeechState)
{
    private const double FramesForFull = 300;

    // The model's own distribution counts for this many frames, which holds the transform near the identity when speech is short.
    private const double PriorFrames = 200;

    // Silence says little of a speaker, but if it counted for nothing the transform could carry it anywhere.
    private const float SilenceWeight = 0.1f;

    private readonly Pool<Buffers> buffers = new(() => new(new FeatureRegression(model), new(0, 0), new(0, 0), new()));

    private readonly Lazy<RegressionStatistics> prior = new(
        () => IdentityPrior.Of(model, firstSpeechState, PriorFrames, ofFeatures: true));

    /// <summary>
    /// Returns <paramref name="unadapted"/> followed by the transform. Each round shares the frames among components under
    /// the projection of the round before, starting with <paramref name="current"/>. Null when there is too little speech.
    /// </summary>
    public Projection? Estimate(IReadOnlyList<LabelledFrames> speech, Projection unadapted, Projection current, int rounds)
    {
        Buffers own = buffers.Take();
        Projection? estimate = Estimate(speech, unadapted, current, rounds, own);
        buffers.Return(own);
        return estimate;
    }

    private Projection? Estimate(
        IReadOnlyList<LabelledFrames> speech, Projection unadapted, Projection current, int rounds, Buffers own)
    {
        (FeatureRegression regression, Matrix original, Matrix scored, Growable<Occupancy> occupancies) = own;
        for (int round = 0; round < rounds; round++)
        {
            var statistics = new RegressionStatistics(model.Dimension);
            foreach (LabelledFrames[] batch in LabelledFrames.Batches(speech))
            {
                regression.Accumulate(
                    LabelledFrames.Project(batch, current, scored),
                    LabelledFrames.Project(batch, unadapted, original),
                    LabelledFrames.Join(batch, occupancies, firstSpeechState, SilenceWeight),
                    statistics);
            }

            TransformShape shape = TransformShapes.For(statistics.Frames, FramesForFull);
            if (shape == TransformShape.Identity)
            {
                return null;
            }

            statistics.Merge(prior.Value);
            current = unadapted.Then(TransformSolver.ForFeatures(statistics, shape));
        }

        return current;
    }

    private sealed record Buffers(FeatureRegression Regression, Matrix Original, Matrix Scored, Growable<Occupancy> Occupancies);
}
