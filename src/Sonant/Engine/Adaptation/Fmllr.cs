using Sonant.Execution;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Adaptation;

/// <summary>
/// Feature-space MLLR (Gales 1998): estimates one affine transform that fits a speaker's frames to the model. Thread-safe.
/// </summary>
/// <param name="model">The Gaussians that the transformed frames should fit.</param>
/// <param name="firstSpeechState">The tied states before this one belong to silence and the filler.</param>
internal sealed class Fmllr(GaussianMixtures model, int firstSpeechState)
{
    private const double MinFramesForFullTransform = 300;

    // The model's own distribution counts for this many frames, which holds the transform near the identity when speech is short.
    private const double PriorFrames = 200;

    // Silence says little about a speaker, but with no weight at all the transform could map it anywhere.
    private const float SilenceWeight = 0.1f;

    private readonly BufferPool<Buffers> bufferPool = new(() => new Buffers(model));

    private readonly Lazy<RegressionStatistics> prior = new(
        () => IdentityPrior.CreateStatistics(model, firstSpeechState, PriorFrames, isFeatureSpace: true));

    /// <summary>Estimates a speaker's transform.</summary>
    /// <param name="speech">The speaker's utterances with their state occupancies.</param>
    /// <param name="unadapted">The model's own projection, whose output is to be transformed.</param>
    /// <param name="current">The projection under which the first iteration computes the Gaussians' posteriors.</param>
    /// <param name="rounds">The number of EM iterations.</param>
    /// <returns><paramref name="unadapted"/> followed by the transform, or null when there is too little speech.</returns>
    public FeatureProjection? Estimate(
        IReadOnlyList<LabelledFrames> speech, FeatureProjection unadapted, FeatureProjection current, int rounds)
    {
        for (int round = 0; round < rounds; round++)
        {
            RegressionStatistics statistics = Accumulate(speech, unadapted, current);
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

    private RegressionStatistics Accumulate(
        IReadOnlyList<LabelledFrames> speech, FeatureProjection unadapted, FeatureProjection current)
    {
        var statistics = new RegressionStatistics(model.Dimension);
        Buffers buffers = bufferPool.Rent();
        foreach (LabelledFrames[] batch in LabelledFrames.Batches(speech))
        {
            buffers.Accumulator.Accumulate(
                LabelledFrames.Project(batch, current, buffers.Transformed),
                LabelledFrames.Project(batch, unadapted, buffers.Original),
                LabelledFrames.ConcatenateOccupancies(batch, buffers.Occupancies, firstSpeechState, SilenceWeight),
                statistics);
        }

        bufferPool.Return(buffers);
        return statistics;
    }

    /// <summary>One thread's work space, which is reused from speaker to speaker.</summary>
    private sealed class Buffers(GaussianMixtures model)
    {
        public FmllrAccumulator Accumulator { get; } = new(model);

        public Matrix Original { get; } = new(0, 0);

        public Matrix Transformed { get; } = new(0, 0);

        public StructList<Occupancy> Occupancies { get; } = new();
    }
}
