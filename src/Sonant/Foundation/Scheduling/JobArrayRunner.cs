using System.Diagnostics;
using Sonant.IO;

namespace Sonant.Scheduling;

/// <summary>
/// Runs a parallel step, such as one pass of accumulation, as an array of tasks that exchange files through a shared folder. It
/// writes the inputs, submits the tasks, merges each verified result, and retries the tasks that fail.
/// </summary>
/// <param name="scheduler">Starts the tasks.</param>
/// <param name="folder">The shared folder, by a path that is valid on every node.</param>
/// <param name="maxTasks">The maximum number of tasks in a step.</param>
/// <param name="cancellation">Stops the wait, and cancels the submitted tasks too.</param>
internal sealed class JobArrayRunner(IScheduler scheduler, string folder, int maxTasks, CancellationToken cancellation)
{
    /// <summary>Slurm's default limit on the number of tasks in a job array.</summary>
    public const int MaxArraySize = 1000;

    private const int MaxQuotedLogLength = 400;

    public string Folder => folder;

    public int MaxTasks => maxTasks;

    /// <summary>The number of times that a failed task is submitted again before the step fails.</summary>
    public int MaxRetries { get; init; } = 2;

    /// <summary>Receives a message for each retry.</summary>
    public Action<string>? Warn { get; init; }

    /// <summary>
    /// Runs one step to its end. A step that fails or is interrupted keeps its folder, and the next run reuses the results in it.
    /// </summary>
    /// <param name="writeShared">Writes the input that every task reads.</param>
    /// <param name="taskCount">The number of tasks.</param>
    /// <param name="writeTask">Writes the input of the task with the given number.</param>
    /// <param name="merge">Gets each task's result exactly once, after it has been verified, in order of arrival.</param>
    /// <exception cref="InputException">A task has failed too often.</exception>
    public void Run(
        Action<BinaryWriter> writeShared, int taskCount, Action<int, BinaryWriter> writeTask, Action<int, BinaryReader> merge)
    {
        StepFolder step = StepFolder.Create(folder, writeShared);
        Dictionary<int, PendingTask> pending = [];
        foreach (int task in Enumerable.Range(0, taskCount))
        {
            byte[] fingerprint = step.WriteTask(task, writer => writeTask(task, writer));
            pending.Add(task, new PendingTask(fingerprint));
        }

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

    // The scheduler serves all of a cluster's users, so the longer a step lasts, the less often the scheduler is polled.
    private static double SecondsBetweenPolls(double elapsedSeconds) => Math.Clamp(elapsedSeconds / 4, 1, 30);

    // Looking for result files costs less than a poll, and so is done more often.
    private static double SecondsBetweenFileChecks(double elapsedSeconds) => Math.Clamp(elapsedSeconds / 20, 0.02, 1);

    private static void MergeFinishedTasks(StepFolder step, Dictionary<int, PendingTask> pending, Action<int, BinaryReader> merge)
    {
        foreach (int task in step.FinishedTasks().Where(pending.ContainsKey))
        {
            (BinaryReader? result, string failureCause) = step.TakeResult(task, pending[task].Fingerprint);
            if (result is null)
            {
                pending[task].FailureCause = failureCause;
            }
            else
            {
                merge(task, result);
                pending.Remove(task);
            }
        }
    }

    // Returns a clause that quotes the log's last non-blank line, or "" if there is none.
    private static string DescribeLogTail(string logPath)
    {
        if (!File.Exists(logPath))
        {
            return "";
        }

        string? lastLine = File.ReadLines(logPath).LastOrDefault(line => !string.IsNullOrWhiteSpace(line));
        return lastLine is null ? "" : $"; its log ends \"{lastLine[..Math.Min(lastLine.Length, MaxQuotedLogLength)]}\"";
    }

    private void RunUntilDone(StepFolder step, Dictionary<int, PendingTask> pending, Action<int, BinaryReader> merge)
    {
        var clock = Stopwatch.StartNew();
        double nextPollSeconds = 0;
        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            double elapsedSeconds = clock.Elapsed.TotalSeconds;
            IReadOnlyDictionary<int, TaskState>? states = null;
            if (elapsedSeconds >= nextPollSeconds)
            {
                states = scheduler.Poll(step);
                nextPollSeconds = elapsedSeconds + SecondsBetweenPolls(elapsedSeconds);
            }

            // Results are collected after the poll, so that a task which has just ended is not mistaken for a failure.
            MergeFinishedTasks(step, pending, merge);
            if (pending.Count == 0)
            {
                return;
            }

            if (states is not null)
            {
                SubmitInactiveTasks(step, pending, states);
            }

            cancellation.WaitHandle.WaitOne(TimeSpan.FromSeconds(SecondsBetweenFileChecks(elapsedSeconds)));
        }
    }

    // A pending task that is neither queued nor running has either never been submitted, or has ended without a valid result.
    private void SubmitInactiveTasks(
        StepFolder step, Dictionary<int, PendingTask> pending, IReadOnlyDictionary<int, TaskState> states)
    {
        int[] inactiveTasks = [.. pending.Keys.Where(task => !states.GetValueOrDefault(task).IsActive).Order()];
        if (inactiveTasks.Length == 0)
        {
            return;
        }

        // Ctrl-C also ends local tasks, which must not count as their failure.
        cancellation.ThrowIfCancellationRequested();
        foreach (int task in inactiveTasks)
        {
            CountAttempt(step, task, pending[task], states.GetValueOrDefault(task).Description);
        }

        scheduler.Submit(step, inactiveTasks);
    }

    // Counts the attempt that is about to start. Warns if it is a retry, and throws if the retries are used up.
    private void CountAttempt(StepFolder step, int task, PendingTask pendingTask, string? finalState)
    {
        string cause = pendingTask.FailureCause ?? finalState ?? "the scheduler lost it";
        if (pendingTask.AttemptCount > MaxRetries)
        {
            string logPath = step.LogPathOf(task);
            throw new InputException(
                logPath,
                $"task {task} failed {MessageText.Count(pendingTask.AttemptCount, "time")} ({cause}){DescribeLogTail(logPath)}",
                "mend that and repeat the command, which keeps the finished tasks");
        }

        if (pendingTask.AttemptCount > 0)
        {
            Warn?.Invoke($"task {task} of {step.Path} is tried again ({cause}).");
        }

        pendingTask.AttemptCount++;
        pendingTask.FailureCause = null;
    }

    /// <summary>A task whose result has not been merged yet.</summary>
    private sealed class PendingTask(byte[] fingerprint)
    {
        /// <summary>The fingerprint of the task's inputs, which its result must carry.</summary>
        public byte[] Fingerprint => fingerprint;

        /// <summary>The number of times that the task has been submitted.</summary>
        public int AttemptCount { get; set; }

        /// <summary>Why the result of the latest attempt was rejected, or null if it was not.</summary>
        public string? FailureCause { get; set; }
    }
}
