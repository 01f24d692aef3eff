using Sonant.Execution;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Adaptation;

/// <summary>Feature-space MLLR: one affine transform that fits a speaker's frames to the model.</summary>
internal sealed class Fmllr(GaussianMixtures model, int firstSpeechState)
{
    private const double MinFramesForFullTransform = 300;

    // The model's own distribution counts for this many frames, which holds the transform near the identity when speech is short.
    private const double PriorFrames = 200;

    // Silence says little of a speaker, but if it counted for nothing the transform could carry it anywhere.
    private const float SilenceWeight = 0.1f;

    private readonly BufferPool<Buffers> buffers = new(() => new(new FmllrAccumulator(model), new(0, 0), new(0, 0), new()));

    private readonly Lazy<RegressionStatistics> prior = new(
        () => IdentityPrior.CreateStatistics(model, firstSpeechState, PriorFrames, isFeatureSpace: true));

    /// <summary>
    /// Returns <paramref name="unadapted"/> followed by the transform. Each round shares the frames among components under
    /// the projection of the round before, starting with <paramref name="current"/>. Null when there is too little speech.
    /// </summary>
    public FeatureProjection? Estimate(IReadOnlyList<LabelledFrames> speech, FeatureProjection unadapted, FeatureProjection current, int rounds)
    {
        Buffers own = buffers.Rent();
        FeatureProjection? estimate = Estimate(speech, unadapted, current, rounds, own);
        buffers.Return(own);
        return estimate;
    }

    private FeatureProjection? Estimate(
        IReadOnlyList<LabelledFrames> speech, FeatureProjection unadapted, FeatureProjection current, int rounds, Buffers scratch)
    {
        (FmllrAccumulator regression, Matrix original, Matrix scored, StructList<Occupancy> occupancies) = scratch;
        for (int round = 0; round < rounds; round++)
        {
            var statistics = new RegressionStatistics(model.Dimension);
            foreach (LabelledFrames[] batch in LabelledFrames.Batches(speech))
            {
                regression.Accumulate(
                    LabelledFrames.Project(batch, current, scored),
                    LabelledFrames.Project(batch, unadapted, original),
                    LabelledFrames.ConcatenateOccupancies(batch, occupancies, firstSpeechState, SilenceWeight),
                    statistics);
            }

            TransformShape shape = TransformShapes.ForOccupancy(statistics.TotalOccupancy, MinFramesForFullTransform);
            if (shape == TransformShape.Identity)
            {
                return null;
            }

            statistics.Merge(prior.Value);
            current = unadapted.FollowedBy(TransformSolver.SolveFeatureTransform(statistics, shape));
        }

        return current;
    }

    private sealed record Buffers(FmllrAccumulator Accumulator, Matrix Original, Matrix Transformed, StructList<Occupancy> Occupancies);
}
