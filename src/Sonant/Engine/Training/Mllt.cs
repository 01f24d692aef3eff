using Sonant.Adaptation;
using Sonant.Execution;
using Sonant.Gaussians;
using Sonant.Numerics;

namespace Sonant.Training;

/// <summary>
/// The maximum-likelihood linear transform (MLLT), or global semi-tied covariance: the linear transform of the features under
/// which diagonal covariances lose the least likelihood (Gales 1999).
/// </summary>
internal static class Mllt
{
    // Keeps the mean of a Gaussian with no frames finite.
    private const double OccupancyFloor = 1e-9;

    // A transform of LDA features has weights near 1. With too few distinct frames for their dimension, some direction has no
    // variance within the Gaussians, and the weights grow without bound.
    private const float MaxWeight = 100;

    /// <summary>
    /// Estimates a transform from the stored alignments, and applies it to the model's projection and means. The variances are
    /// left for the next training pass to re-estimate. If the frames do not determine a transform, the model is unchanged.
    /// </summary>
    public static AcousticModel Update(TrainingSet set, AcousticModel model, Workers workers)
    {
        GaussianMixtures mixtures = model.Gaussians;
        RegressionStatistics frameStatistics = workers.Accumulate(
            set.Shards.Count,
            () => new RegressionStatistics(mixtures.Dimension),
            () => (new LabelledShard(model, new ShardBuffers()), new FmllrAccumulator(mixtures)),
            (index, workspace, statistics) =>
            {
                (LabelledShard shard, FmllrAccumulator accumulator) = workspace;
                shard.Load(set.Shards[index], OccupancySource.Stored, exitCounts: []);
                accumulator.Accumulate(shard.Features, shard.Features, shard.Occupancies, statistics);
            });
        GaussianStatistics componentStatistics = ExpectationStep.Run(set, model, OccupancySource.Stored, workers, work: 0);
        Matrix transform = Solve(frameStatistics, componentStatistics);
        if (!RangeCheck.AreWithin(transform.Values, MaxWeight))
        {
            return model;
        }

        return model with
        {
            FrontEnd = model.FrontEnd with { Projection = model.FrontEnd.Projection.FollowedBy(transform) },
            Gaussians = mixtures.WithTransformedMeans(_ => transform),
        };
    }

    /// <summary>Finds the transform, whose offsets are zero, from two kinds of statistics of the same frames.</summary>
    /// <param name="frameStatistics">The frames' fMLLR statistics, which this method overwrites.</param>
    /// <param name="componentStatistics">Each Gaussian's moments.</param>
    public static Matrix Solve(RegressionStatistics frameStatistics, GaussianStatistics componentStatistics)
    {
        // MLLT needs Σ (x − m)(x − m)ᵀ / σ² about each Gaussian's new mean m. That is fMLLR's Σ xxᵀ / σ² minus n mmᵀ / σ² for a
        // Gaussian with n frames, so each mean is added to the statistics with negative precisions.
        int dimension = frameStatistics.Dimension;
        var accumulator = new RegressionAccumulator(dimension);
        var mean = new float[dimension];
        var negativePrecisions = new float[dimension];
        var noTargets = new float[dimension];
        foreach ((int component, Gaussian gaussian) in componentStatistics.Model.Components.Index())
        {
            Span<double> moments = componentStatistics.MomentsOf(component);
            double occupancy = moments[^1];
            for (int i = 0; i < dimension; i++)
            {
                mean[i] = (float)(moments[i] / Math.Max(occupancy, OccupancyFloor));
                negativePrecisions[i] = (float)(-occupancy / gaussian.Variance[i]);
            }

            accumulator.Add(frameStatistics, mean, negativePrecisions, noTargets);
        }

        accumulator.Flush(frameStatistics);

        // The means are transformed along with the frames, so the objective has no linear term.
        for (int row = 0; row < dimension; row++)
        {
            frameStatistics.Linear(row).Clear();
        }

        return TransformSolver.SolveFeatureTransform(frameStatistics, TransformShape.Linear);
    }
}
