using Sonant.Execution;
using Sonant.Gaussians;
using Sonant.Numerics;

namespace Sonant.Training;

/// <summary>
/// The expectation step of EM: one pass over a training set that accumulates its <see cref="GaussianStatistics"/>.
/// </summary>
internal static class ExpectationStep
{
    /// <summary>Accumulates the statistics of all shards, with the same result for any number of threads.</summary>
    /// <param name="set">The utterances.</param>
    /// <param name="model">The current model.</param>
    /// <param name="occupancySource">Where the state occupancies come from.</param>
    /// <param name="workers">The threads.</param>
    /// <param name="work">The amount by which the pass advances the progress.</param>
    /// <param name="seed">Unless null, each frame goes whole to one component, which is drawn from its posterior.</param>
    /// <returns>Statistics in the set's own memory, which its next pass overwrites.</returns>
    public static GaussianStatistics Run(
        TrainingSet set, AcousticModel model, OccupancySource occupancySource, Workers workers, double work, int? seed = null)
    {
        if (set.Remote is { } remote)
        {
            return remote.RunExpectationStep(set, model, occupancySource, workers.Progress, work);
        }

        model.Gaussians.PrecomputeCoefficients(workers);
        GaussianStatistics total = set.Totals.StatisticsOf(model.Gaussians);
        total.Totals.Clear();

        List<ShardBuffers> rentedBuffers = [];
        Workspace CreateWorkspace()
        {
            ShardBuffers buffers = set.Buffers.Rent();
            lock (rentedBuffers)
            {
                rentedBuffers.Add(buffers);
            }

            var shard = new LabelledShard(model, buffers);
            return new Workspace(shard, new ComponentPosteriors(model.Gaussians), buffers.StatisticsOf(model.Gaussians));
        }

        workers.ForEach(set.Shards.Count, CreateWorkspace, (index, workspace) =>
        {
            (LabelledShard shard, ComponentPosteriors posteriors, GaussianStatistics shardStatistics) = workspace;
            Random? random = seed is null ? null : RandomSampling.CreateGenerator(seed.Value, index);
            shard.Load(set.Shards[index], occupancySource, shardStatistics.ExitCounts);
            posteriors.Accumulate(shard.Features, shard.Occupancies, shardStatistics, random);
            lock (total)
            {
                // Rounding makes the total independent of the order in which the shards finish.
                StatisticsExtensions.AddRoundedAndClear(total.Totals, shardStatistics.Totals);
            }

            workers.Progress.Advance(work / set.Shards.Count);
        });

        foreach (ShardBuffers buffers in rentedBuffers)
        {
            set.Buffers.Return(buffers);
        }

        return total;
    }

    /// <summary>What one thread uses for each of its shards in turn.</summary>
    private sealed record Workspace(LabelledShard Shard, ComponentPosteriors Posteriors, GaussianStatistics ShardStatistics);
}
