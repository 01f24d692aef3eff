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
        if (set.Remote is { } remote)
        {
            return remote.Expect(set, model, labelling, workers.Meter, work);
        }

        var total = new GaussianStatistics(model.Gaussians);
        var tools = new Pool<ComponentPosteriors>(() => new(model.Gaussians));
        workers.ForEach(set.Shards.Count, set.Buffers, (index, buffers) =>
        {
            (var shard, ComponentPosteriors posteriors) = (new LabelledShard(model, buffers), tools.Take());
            GaussianStatistics part = buffers.StatisticsOf(model.Gaussians);
            shard.Load(set.Shards[index], labelling, part.Exits);
            posteriors.Accumulate(shard.Features, shard.Occupancies, part, seed is null ? null : Draws.For(seed.Value, index));
            tools.Return(posteriors);
            lock (total)
            {
                total.TakeRounded(part);
            }

            workers.Meter.Advance(work / set.Shards.Count);
        });
        return total;
    }
}
