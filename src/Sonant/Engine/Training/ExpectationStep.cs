using Sonant.Execution;
using Sonant.Gaussians;
using Sonant.Numerics;

namespace Sonant.Training;

/// <summary>The expectation step.</summary>
internal static class ExpectationStep
{
    /// <summary>
    /// Accumulates all shards, and advances the meter by <paramref name="work"/>. The result lasts until the set's next pass.
    /// </summary>
    /// <remarks>With a <paramref name="seed"/>, a frame's component is drawn instead of shared.</remarks>
    public static GaussianStatistics Run(
        TrainingSet set, AcousticModel model, OccupancySource labelling, Workers workers, double work, int? seed = null)
    {
        if (set.Remote is { } remote)
        {
            return remote.RunExpectationStep(set, model, labelling, workers.Progress, work);
        }

        model.Gaussians.PrecomputeCoefficients(workers);
        GaussianStatistics total = set.Totals.StatisticsOf(model.Gaussians);
        total.Totals.Clear();
        List<ShardBuffers> borrowed = [];
        (LabelledShard, ComponentPosteriors, GaussianStatistics) Tools()
        {
            ShardBuffers buffers = set.Buffers.Rent();
            lock (borrowed)
            {
                borrowed.Add(buffers);
            }

            return (new LabelledShard(model, buffers), new(model.Gaussians), buffers.StatisticsOf(model.Gaussians));
        }

        workers.ForEach(set.Shards.Count, Tools, (index, tools) =>
        {
            (LabelledShard shard, ComponentPosteriors posteriors, GaussianStatistics part) = tools;
            shard.Load(set.Shards[index], labelling, part.ExitCounts);
            posteriors.Accumulate(shard.Features, shard.Occupancies, part, seed is null ? null : RandomSampling.CreateGenerator(seed.Value, index));
            lock (total)
            {
                StatisticsExtensions.AddRoundedAndClear(total.Totals, part.Totals);
            }

            workers.Progress.Advance(work / set.Shards.Count);
        });
        borrowed.ForEach(set.Buffers.Return);
        return total;
    }
}
