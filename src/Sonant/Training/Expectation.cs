using Sonant.Acoustics;
using Sonant.Execution;
using Sonant.Numerics;

namespace Sonant.Training;

/// <summary>The expectation step.</summary>
internal static class Expectation
{
    /// <summary>Accumulates all shards, and advances the meter by <paramref name="work"/>.</summary>
    /// <remarks>With a <paramref name="seed"/>, a frame's component is drawn instead of shared.</remarks>
    public static GaussianStatistics Run(
        TrainingSet set, AcousticModel model, Labelling labelling, Workers workers, double work, int? seed = null)
    {
        GaussianMixtures mixtures = model.Gaussians;
        return workers.Accumulate(
            set.Shards.Count,
            () => new GaussianStatistics(mixtures),
            () => (Shard: new LabelledShard(model), Posteriors: new ComponentPosteriors(mixtures)),
            (shard, buffers, statistics) =>
            {
                buffers.Shard.Load(set.Shards[shard], labelling, statistics.Exits);
                Random? random = seed is null ? null : Draws.For(seed.Value, shard);
                buffers.Posteriors.Accumulate(buffers.Shard.Features, buffers.Shard.Occupancies, statistics, random);
                workers.Meter.Advance(work / set.Shards.Count);
            });
    }
}
