using System.CommandLine;
using System.Text.Json;
using Sonant.Cli.Cluster;
using Sonant.Cli.Options;
using Sonant.Cli.Output;
using Sonant.Corpora;
using Sonant.Execution;
using Sonant.IO;
using Sonant.Scheduling;

namespace Sonant.Cli.Commands;

/// <summary>A <see cref="ShardedCommand{TResult}"/> as <see cref="ShardCommand"/> sees it, whatever its type of result.</summary>
internal interface IShardedCommand
{
    /// <summary>Does one task of a cluster run.</summary>
    /// <param name="parsed">The command line that the step recorded.</param>
    /// <param name="stepInput">The input that all the step's tasks share, positioned after that command line.</param>
    /// <param name="taskInput">This task's own input.</param>
    /// <param name="result">Where the task's result goes.</param>
    /// <param name="terminal">Where the task prints.</param>
    void RunTask(ParseResult parsed, BinaryReader stepInput, BinaryReader taskInput, BinaryWriter result, Terminal terminal);
}

/// <summary>
/// A command whose work divides by speaker. On a cluster, each task parses the same command line, prepares the same job, and
/// processes one shard of the corpus. The waiting command then merges the tasks' results.
/// </summary>
/// <typeparam name="TResult">The result of a shard or of the whole corpus.</typeparam>
internal abstract class ShardedCommand<TResult>(string name, string description)
    : SonantCommand(name, description), IShardedCommand
{
    private static readonly JsonSerializerOptions ResultJson = new() { IgnoreReadOnlyProperties = true };

    protected ClusterOptionSet ClusterOptions { get; } = new();

    public void RunTask(
        ParseResult parsed, BinaryReader stepInput, BinaryReader taskInput, BinaryWriter result, Terminal terminal)
    {
        ShardedJob<TResult> job = Prepare(parsed, terminal);
        if (Fingerprint(job, parsed) != stepInput.ReadUInt64())
        {
            throw new InputException("the inputs", "they have changed since the step began", "repeat the command");
        }

        var shard = new CorpusShard(Index: taskInput.ReadInt32(), Count: stepInput.ReadInt32());
        TResult shardResult = job.Process(shard, null);
        JsonSerializer.Serialize(result.BaseStream, shardResult, ResultJson);
    }

    protected sealed override void Run(ParseResult parsed, Terminal terminal)
    {
        ClusterRun? cluster = ClusterOptions.Read(parsed, terminal);
        ShardedJob<TResult> job = Prepare(parsed, terminal);
        if (cluster is null)
        {
            job.Finish(terminal.ShowProgress(progress => job.Process(CorpusShard.Whole, progress)));
            return;
        }

        // The job finishes inside the run, so that the tasks' results are kept if the output cannot be written.
        terminal.Report(job.Corpus.Problems);
        cluster.Run(runner =>
        {
            TResult[] shards = terminal.ShowProgress(progress => RunTasks(job, parsed, cluster.CommandLine, runner, progress));
            TResult merged = job.Merge(shards);
            job.Finish(merged);
            return merged;
        });
    }

    /// <summary>Checks the options and loads the inputs, so that any mistake is reported before a task is started.</summary>
    protected abstract ShardedJob<TResult> Prepare(ParseResult parsed, Terminal terminal);

    private static ulong Fingerprint(ShardedJob<TResult> job, ParseResult parsed) =>
        job.Fingerprint(PathOption.PathsIn(parsed, PathRole.Input));

    // Starts a task for each shard and waits for the results. ShardCommand and then RunTask read what is written here.
    private static TResult[] RunTasks(
        ShardedJob<TResult> job,
        ParseResult parsed,
        RecordedCommandLine commandLine,
        JobArrayRunner runner,
        IProgress<ProgressReport>? progress)
    {
        int shardCount = job.Corpus.Partition(runner.MaxTasks).Length;
        var results = new TResult[shardCount];
        var tracker = new ProgressTracker(progress);
        tracker.BeginStage("Waiting for the tasks", shardCount);
        runner.Run(
            stepInput =>
            {
                stepInput.Write(ShardCommand.CommandStepKind);
                commandLine.Write(stepInput);
                stepInput.Write(Fingerprint(job, parsed));
                stepInput.Write(shardCount);
            },
            shardCount,
            (task, taskInput) => taskInput.Write(task),
            (task, result) =>
            {
                results[task] = JsonSerializer.Deserialize<TResult>(result.BaseStream, ResultJson)!;
                tracker.Advance(1);
            });
        return results;
    }
}
