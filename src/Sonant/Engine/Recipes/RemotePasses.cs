using Sonant.Execution;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Models;
using Sonant.Numerics;
using Sonant.Scheduling;
using Sonant.Training;

namespace Sonant.Recipes;

/// <summary>
/// Runs a pass of Gaussian training as a job array. The instance submits the tasks and merges their results, and
/// <see cref="RunTask"/> is what each task runs. The features must be in a cache that the nodes can reach.
/// </summary>
internal sealed class RemotePasses(JobArrayRunner jobs, FeatureCache cache) : IRemotePasses
{
    /// <summary>The first string of a training step's shared input, which tells it from other kinds of step.</summary>
    public const string StepKind = "train";

    /// <summary>Runs one task, once <see cref="StepKind"/> has been read from the shared input.</summary>
    public static void RunTask(BinaryReader sharedInput, BinaryReader taskInput, BinaryWriter result, Workers workers)
    {
        using var cache = new FeatureCache(sharedInput.ReadString());
        var pass = new Pass((OccupancySource)sharedInput.ReadInt32(), sharedInput.ReadInt32());
        FrontEnd frontEnd = FrontEndSection.Read(sharedInput);
        HmmSet hmms = HmmSection.Read(sharedInput);
        GaussianMixtures gaussians = GaussianSection.Read(sharedInput, hmms.Tree.StateCount, frontEnd.Projection.OutputDimension);
        var model = new AcousticModel(frontEnd, hmms, gaussians);
        TrainingSet set = ShardSection.Read(taskInput, cache, model);

        if (pass.FmllrRounds > 0)
        {
            SpeakerAdaptiveTraining.UpdateTransforms(set, model, pass.FmllrRounds, workers);
        }
        else
        {
            ExpectationStep.Run(set, model, pass.Source, workers, work: 0).Write(result);
        }

        if (pass.ChangesUtterances)
        {
            TrainingStateFormat.WriteUtteranceStates(result, set.Utterances);
        }
    }

    public GaussianStatistics RunExpectationStep(
        TrainingSet set, AcousticModel model, OccupancySource occupancySource, ProgressTracker progress, double work)
    {
        var total = new GaussianStatistics(model.Gaussians);
        Submit(set.Shards, model, new Pass(occupancySource, FmllrRounds: 0), (result, fraction) =>
        {
            total.Merge(result);
            progress.Advance(work * fraction);
        });
        return total;
    }

    public void UpdateTransforms(TrainingSet set, AcousticModel model, int rounds) =>
        Submit(set.GroupBySpeaker(), model, new Pass(OccupancySource.Stored, rounds), mergeStatistics: null);

    // The groups are dealt to the tasks in turn, and never divided. The merge gets a task's result and its fraction of the work.
    private void Submit(
        IReadOnlyList<TrainingUtterance[]> groups, AcousticModel model, Pass pass, Action<BinaryReader, double>? mergeStatistics)
    {
        int taskCount = Math.Min(jobs.MaxTasks, groups.Count);
        TrainingUtterance[][] GroupsOf(int task) => [.. groups.Where((_, index) => index % taskCount == task)];

        void WriteSharedInput(BinaryWriter writer)
        {
            writer.Write(StepKind);
            writer.Write(cache.Folder);
            writer.Write((int)pass.Source);
            writer.Write(pass.FmllrRounds);
            FrontEndSection.Write(writer, model.FrontEnd);
            HmmSection.Write(writer, model.Hmms);
            GaussianSection.Write(writer, model.Gaussians);
        }

        void WriteTaskInput(int task, BinaryWriter writer) =>
            ShardSection.Write(writer, GroupsOf(task), withPronunciations: pass.Source != OccupancySource.Stored);

        void ReadResult(int task, BinaryReader result)
        {
            mergeStatistics?.Invoke(result, 1.0 / taskCount);
            if (pass.ChangesUtterances)
            {
                TrainingStateFormat.ReadUtteranceStates(result, [.. GroupsOf(task).SelectMany(group => group)], model);
            }
        }

        jobs.Run(WriteSharedInput, taskCount, WriteTaskInput, ReadResult);
    }

    /// <summary>
    /// What the tasks do: estimate speakers' transforms if there are fMLLR rounds, and else accumulate statistics.
    /// </summary>
    private readonly record struct Pass(OccupancySource Source, int FmllrRounds)
    {
        /// <summary>True when the tasks must hand back new transforms or alignments.</summary>
        public bool ChangesUtterances => FmllrRounds > 0 || Source == OccupancySource.Viterbi;
    }
}
