using System.Diagnostics;
using Sonant.Corpora;
using Sonant.Execution;
using Sonant.IO;
using Sonant.Scheduling;
using Sonant.Text;
using static Sonant.Benchmarks.Processes;

namespace Sonant.Benchmarks;

/// <summary>
/// Times one sharded training. It acts as the cluster's scheduler, and runs the tasks one after another on this computer. It also
/// receives the progress reports, by which it times the merging of a task's result.
/// </summary>
internal sealed class ShardedTrainingRun : IScheduler, IProgress<ProgressReport>
{
    private readonly Stopwatch totalTime = new();
    private readonly Stopwatch timeInTasks = new();
    private readonly Stopwatch timeSinceReport = new();
    private readonly List<double> mergeSeconds = [];
    private int reportsInStep;

    public double SpeechHours { get; private set; }

    public int StepCount { get; private set; }

    /// <summary>The total time of the tasks' processes.</summary>
    public double TaskSeconds => timeInTasks.Elapsed.TotalSeconds;

    /// <summary>The time of the training outside its tasks, which includes merging their results.</summary>
    public double CoordinatorSeconds => (totalTime.Elapsed - timeInTasks.Elapsed).TotalSeconds;

    /// <summary>The median time to check and merge one result. Only a run with several tasks in a step measures it.</summary>
    public double MedianMergeSeconds => mergeSeconds.Order().ElementAt(mergeSeconds.Count / 2);

    /// <summary>Trains the default recipe on copies of <c>libri/train</c>, and returns the timings.</summary>
    public static ShardedTrainingRun Measure(Bench bench, int corpusCopies, int tasksPerStep)
    {
        var options = new TrainingOptions
        {
            Lexicon = Lexicon.Load(bench.CmuDictPath),
            TiedStates = ScaleTables.TiedStates,
            Gaussians = ScaleTables.Gaussians,
        };
        Corpus corpus = Corpus.Load(ScaleTables.RepeatedTrainingCorpus(bench, corpusCopies));
        using var folder = new WorkFolder(bench.WorkPath("shards"));

        var run = new ShardedTrainingRun();
        run.totalTime.Start();
        var trainer = new Trainer(options) { Cluster = new JobArrayRunner(run, folder.Path, tasksPerStep, default) };
        SpeechModel model = trainer.Train(corpus, run).Model;
        run.totalTime.Stop();

        folder.Remove();
        run.SpeechHours = model.Contents.Provenance.Seconds / 3600;
        return run;
    }

    public void Submit(StepFolder step, IReadOnlyList<int> tasks)
    {
        timeInTasks.Start();
        foreach (int task in tasks)
        {
            OutputOf(SonantPath, "shard", step.Path, $"{task}");
        }

        timeInTasks.Stop();
        StepCount++;
        reportsInStep = 0;
    }

    // Every task has finished when Submit returns, so there is nothing to poll or cancel.
    public IReadOnlyDictionary<int, TaskState> Poll(StepFolder step) => new Dictionary<int, TaskState>();

    public void Cancel(StepFolder step)
    {
    }

    // Each merge ends with a report, so the time between a step's first two reports is that of one merge.
    public void Report(ProgressReport value)
    {
        reportsInStep++;
        if (StepCount > 0 && reportsInStep == 2)
        {
            mergeSeconds.Add(timeSinceReport.Elapsed.TotalSeconds);
        }

        timeSinceReport.Restart();
    }
}
