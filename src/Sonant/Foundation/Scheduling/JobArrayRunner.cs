using System.Diagnostics;
using Sonant.IO;

namespace Sonant.Scheduling;

/// <summary>Runs steps as arrays of tasks over a shared folder, and sees each task through to a sound result.</summary>
/// <param name="scheduler">Starts the tasks.</param>
/// <param name="folder">Every node can reach it by this path.</param>
/// <param name="maxTasks">The most tasks in a step.</param>
/// <param name="cancellation">Cancels the tasks too.</param>
internal sealed class JobArrayRunner(IScheduler scheduler, string folder, int maxTasks, CancellationToken cancellation)
{
    /// <summary>Slurm's usual limit on an array.</summary>
    public const int MaxArraySize = 1000;

    public string Folder => folder;

    public int MaxTasks => maxTasks;

    /// <summary>How often a task is tried again.</summary>
    public int MaxRetries { get; init; } = 2;

    /// <summary>Is told of each task that is tried again.</summary>
    public Action<string>? Warn { get; init; }

    /// <summary>Results that an interrupted run left are used as they are. A failed step keeps its folder for that.</summary>
    /// <param name="writeShared">What every task reads.</param>
    /// <param name="taskCount">Their number.</param>
    /// <param name="writeTask">What one task reads.</param>
    /// <param name="merge">Gets each task's result exactly once, after it is checked whole, in the order that they come.</param>
    /// <exception cref="InputException">A task has failed too often.</exception>
    public void Run(
        Action<BinaryWriter> writeShared, int taskCount, Action<int, BinaryWriter> writeTask, Action<int, BinaryReader> merge)
    {
        StepFolder step = StepFolder.Create(folder, writeShared);
        Dictionary<int, PendingTask> pending = Enumerable.Range(0, taskCount)
            .ToDictionary(task => task, task => new PendingTask(step.WriteTask(task, writer => writeTask(task, writer))));
        try
        {
            RunUntilDone(step, pending, merge);
        }
        catch
        {
            scheduler.Cancel(step);
            throw;
        }

        step.Remove();
    }

    private static void MergeFinishedTasks(StepFolder step, Dictionary<int, PendingTask> pending, Action<int, BinaryReader> merge)
    {
        foreach (int task in step.FinishedTasks().Where(pending.ContainsKey))
        {
            (BinaryReader? result, pending[task].FailureCause) = step.TakeResult(task, pending[task].Fingerprint);
            if (result is not null)
            {
                merge(task, result);
                pending.Remove(task);
            }
        }
    }

    private static string DescribeLogTail(string log) =>
        File.Exists(log) && File.ReadLines(log).LastOrDefault(line => !string.IsNullOrWhiteSpace(line)) is { } line
            ? $"; its log ends \"{line[..Math.Min(line.Length, 400)]}\""
            : "";

    // A scheduler serves everyone, so the longer a step lasts, the less often it is asked. Files are cheaper to look at.
    private void RunUntilDone(StepFolder step, Dictionary<int, PendingTask> pending, Action<int, BinaryReader> merge)
    {
        var clock = Stopwatch.StartNew();
        for (double nextPoll = 0; ;)
        {
            cancellation.ThrowIfCancellationRequested();
            double now = clock.Elapsed.TotalSeconds;
            IReadOnlyDictionary<int, TaskState>? states = now >= nextPoll ? scheduler.Poll(step) : null;
            nextPoll = now >= nextPoll ? now + Math.Clamp(now / 4, 1, 30) : nextPoll;

            // This comes after the poll, so that a task which has just ended is not taken for a failure.
            MergeFinishedTasks(step, pending, merge);
            if (pending.Count == 0)
            {
                return;
            }

            if (states is not null && pending.Keys.Where(task => !states.GetValueOrDefault(task).IsActive).Order().ToArray()
                is { Length: > 0 } idle)
            {
                // Ctrl-C reaches local tasks too, and is no failure of theirs.
                cancellation.ThrowIfCancellationRequested();
                Array.ForEach(idle, task => CountAttempt(step, task, pending[task], states.GetValueOrDefault(task).Description));
                scheduler.Submit(step, idle);
            }

            cancellation.WaitHandle.WaitOne(TimeSpan.FromSeconds(Math.Clamp(now / 20, 0.02, 1)));
        }
    }

    private void CountAttempt(StepFolder step, int task, PendingTask state, string? finalState)
    {
        string why = state.FailureCause.Length > 0 ? state.FailureCause : finalState ?? "the scheduler lost it";
        if (state.AttemptCount > MaxRetries)
        {
            throw new InputException(
                step.LogPathOf(task),
                $"task {task} failed {MessageText.Count(state.AttemptCount, "time")} ({why}){DescribeLogTail(step.LogPathOf(task))}",
                "mend that and repeat the command, which keeps the finished tasks");
        }

        if (state.AttemptCount++ > 0)
        {
            Warn?.Invoke($"task {task} of {step.Path} is tried again ({why}).");
        }

        state.FailureCause = "";
    }

    private sealed class PendingTask(byte[] fingerprint)
    {
        public byte[] Fingerprint => fingerprint;

        public int AttemptCount { get; set; }

        public string FailureCause { get; set; } = "";
    }
}
