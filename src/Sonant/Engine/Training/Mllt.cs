using Sonant.Adaptation;
using Sonant.Execution;
using Sonant.Gaussians;
using Sonant.Numerics;

namespace Sonant.Training;

/// <summary>MLLT: the rotation of the features under which diagonal covariances lose the least (Gales 1999).</summary>
internal static class Mllt
{
    /// <summary>One update from the stored alignments. The variances are left for the next pass to mend.</summary>
    public static AcousticModel Update(TrainingSet set, AcousticModel model, Workers workers)
    {
        GaussianMixtures mixtures = model.Gaussians;
        RegressionStatistics raw = workers.Accumulate(
            set.Shards.Count,
            () => new RegressionStatistics(mixtures.Dimension),
            () => (Shard: new LabelledShard(model, new ShardBuffers()), Regression: new FmllrAccumulator(mixtures)),
            (shard, work, statistics) =>
            {
                work.Shard.Load(set.Shards[shard], OccupancySource.Stored, []);
                work.Regression.Accumulate(work.Shard.Features, work.Shard.Features, work.Shard.Occupancies, statistics);
            });
        Matrix rotation = Solve(raw, ExpectationStep.Run(set, model, OccupancySource.Stored, workers, work: 0));
        return model with
        {
            FrontEnd = model.FrontEnd with { Projection = model.FrontEnd.Projection.FollowedBy(rotation) },
            Gaussians = mixtures.WithTransformedMeans(_ => rotation),
        };
    }

    /// <summary>Takes both kinds of statistics of the same frames, and spoils the first.</summary>
    public static Matrix Solve(RegressionStatistics frameStatistics, GaussianStatistics components)
    {
        // Σ (x − m)(x − m)ᵀ / σ² about each component's new mean m is the frames' Σ xxᵀ / σ² less n mmᵀ / σ².
        int dimension = frameStatistics.Dimension;
        var accumulator = new RegressionAccumulator(dimension);
        float[] mean = new float[dimension], precision = new float[dimension];
        foreach ((int component, Gaussian gaussian) in components.Model.Components.Index())
        {
            Span<double> moments = components.MomentsOf(component);
            for (int i = 0; i < dimension; i++)
            {
                (mean[i], precision[i]) =
                    ((float)(moments[i] / Math.Max(moments[^1], 1e-9)), (float)(-moments[^1] / gaussian.Variance[i]));
            }

            accumulator.Add(frameStatistics, mean, precision, precision);
        }

        accumulator.Flush(frameStatistics);
        for (int row = 0; row < dimension; row++)
        {
            frameStatistics.Linear(row).Clear();
        }

        return TransformSolver.SolveFeatureTransform(frameStatistics, TransformShape.Linear);
    }
}
