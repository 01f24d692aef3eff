using Sonant.Acoustics;
using Sonant.Execution;

namespace Sonant.Training;

/// <summary>The expectation step.</summary>
internal static class Expectation
{
    /// <summary>Accumulates all shards, and advances the meter by <paramref name="work"/>.</summary>
    public static GaussianStatistics Run(TrainingSet set, AcousticModel model, Labelling labelling, Workers workers, double work)
    {
        GaussianMixtures mixtures = model.Gaussians;
        return workers.Accumulate(
            set.Shards.Count,
            () => new GaussianStatistics(mixtures),
            () => (Shard: new LabelledShard(model), Posteriors: new ComponentPosteriors(mixtures)),
            (shard, buffers, statistics) =>
            {
                buffers.Shard.Load(set.Shards[shard], labelling, statistics.Exits);
                buffers.Posteriors.Accumulate(buffers.Shard.Features, buffers.Shard.Occupancies, statistics);
                workers.Meter.Advance(work / set.Shards.Count);
            });
    }
}
