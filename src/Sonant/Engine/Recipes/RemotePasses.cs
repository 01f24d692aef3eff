using Sonant.Execution;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Models;
using Sonant.Numerics;
using Sonant.Scheduling;
using Sonant.Training;

namespace Sonant.Recipes;

/// <summary>Both ends of a pass that runs as a job array. The features must be in a cache that the nodes can reach.</summary>
internal sealed class RemotePasses(JobArrayRunner jobs, FeatureCache cache) : IRemotePasses
{
    /// <summary>What such a step's shared part begins with.</summary>
    public const string Kind = "train";

    /// <summary>A task's end, once <see cref="Kind"/> has been read.</summary>
    public static void Work(BinaryReader shared, BinaryReader own, BinaryWriter result, Workers workers)
    {
        using var cache = new FeatureCache(shared.ReadString());
        (var labelling, int rounds) = ((OccupancySource)shared.ReadInt32(), shared.ReadInt32());
        (FrontEnd frontEnd, HmmSet hmms) = (FrontEndSection.Read(shared), HmmSection.Read(shared));
        var model =
            new AcousticModel(frontEnd, hmms, GaussianSection.Read(shared, hmms.Tree.StateCount, frontEnd.Projection.OutputDimension));
        TrainingSet set = ShardSection.Read(own, cache, model);
        if (rounds > 0)
        {
            SpeakerAdaptiveTraining.UpdateTransforms(set, model, rounds, workers);
        }
        else
        {
            ExpectationStep.Run(set, model, labelling, workers, work: 0).Write(result);
        }

        if (rounds > 0 || labelling == OccupancySource.Viterbi)
        {
            TrainingStateFormat.WriteProgress(result, set.Utterances);
        }
    }

    public GaussianStatistics RunExpectationStep(TrainingSet set, AcousticModel model, OccupancySource labelling, ProgressTracker meter, double work)
    {
        var total = new GaussianStatistics(model.Gaussians);
        Run(set.Shards, model, labelling, rounds: 0, (result, share) =>
        {
            total.Merge(result);
            meter.Advance(work * share);
        });
        return total;
    }

    public void UpdateTransforms(TrainingSet set, AcousticModel model, int rounds) =>
        Run(set.GroupBySpeaker(), model, OccupancySource.Stored, rounds, (_, _) => { });

    // Groups are never divided, and are dealt out in turn.
    private void Run(
        IReadOnlyList<TrainingUtterance[]> groups,
        AcousticModel model,
        OccupancySource labelling,
        int rounds,
        Action<BinaryReader, double> merge)
    {
        int count = Math.Min(jobs.MaxTasks, groups.Count);
        TrainingUtterance[][] Of(int task) => [.. groups.Where((_, index) => index % count == task)];
        jobs.Run(
            shared =>
            {
                Array.ForEach([Kind, cache.Folder], shared.Write);
                Array.ForEach([(int)labelling, rounds], shared.Write);
                FrontEndSection.Write(shared, model.FrontEnd);
                HmmSection.Write(shared, model.Hmms);
                GaussianSection.Write(shared, model.Gaussians);
            },
            count,
            (task, own) => ShardSection.Write(own, Of(task), withText: labelling != OccupancySource.Stored),
            (task, result) =>
            {
                merge(result, 1.0 / count);
                if (rounds > 0 || labelling == OccupancySource.Viterbi)
                {
                    TrainingStateFormat.ReadProgress(result, [.. Of(task).SelectMany(group => group)], model);
                }
            });
    }
}
