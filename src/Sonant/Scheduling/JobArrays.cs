using System.Diagnostics;
using Sonant.IO;

namespace Sonant.Scheduling;

/// <summary>Runs steps as arrays of tasks over a shared folder, and sees each task through to a sound result.</summary>
/// <param name="scheduler">Starts the tasks.</param>
/// <param name="folder">Every node can reach it by this path.</param>
/// <param name="jobs">The most tasks in a step.</param>
/// <param name="cancellation">Cancels the tasks too.</param>
internal sealed class JobArrays(IScheduler scheduler, string folder, int jobs, CancellationToken cancellation)
{
    /// <summary>Slurm's usual limit on an array.</summary>
    public const int MostJobs = 1000;

    public string Folder => folder;

    public int Jobs => jobs;

    /// <summary>How often a task is tried again.</summary>
    public int Retries { get; init; } = 2;

    /// <summary>Is told of each task that is tried again.</summary>
    public Action<string>? Warn { get; init; }

    /// <summary>Results that an interrupted run left are used as they are. A failed step keeps its folder for that.</summary>
    /// <param name="writeShared">What every task reads.</param>
    /// <param name="tasks">Their number.</param>
    /// <param name="writeTask">What one task reads.</param>
    /// <param name="merge">Gets each task's result exactly once, after it is checked whole, in the order that they come.</param>
    /// <exception cref="InputException">A task has failed too often.</exception>
    public void Run(
        Action<BinaryWriter> writeShared, int tasks, Action<int, BinaryWriter> writeTask, Action<int, BinaryReader> merge)
    {
        StepFolder step = StepFolder.Create(folder, writeShared);
        Dictionary<int, Pending> pending = Enumerable.Range(0, tasks)
            .ToDictionary(task => task, task => new Pending(step.WriteTask(task, writer => writeTask(task, writer))));
        try
        {
            Await(step, pending, merge);
        }
        catch
        {
            scheduler.Cancel(step);
            throw;
        }

        step.Remove();
    }

    private static void Collect(StepFolder step, Dictionary<int, Pending> pending, Action<int, BinaryReader> merge)
    {
        foreach (int task in step.Finished().Where(pending.ContainsKey))
        {
            (BinaryReader? result, pending[task].Fault) = step.TakeResult(task, pending[task].Stamp);
            if (result is not null)
            {
                merge(task, result);
                pending.Remove(task);
            }
        }
    }

    private static string LastWords(string log) =>
        File.Exists(log) && File.ReadLines(log).LastOrDefault(line => !string.IsNullOrWhiteSpace(line)) is { } line
            ? $"; its log ends \"{line[..Math.Min(line.Length, 400)]}\""
            : "";

    // A scheduler serves everyone, so the longer a step lasts, the less often it is asked. Files are cheaper to look at.
    private void Await(StepFolder step, Dictionary<int, Pending> pending, Action<int, BinaryReader> merge)
    {
        var clock = Stopwatch.StartNew();
        for (double nextPoll = 0; ;)
        {
            cancellation.ThrowIfCancellationRequested();
            double now = clock.Elapsed.TotalSeconds;
            IReadOnlyDictionary<int, TaskState>? states = now >= nextPoll ? scheduler.Poll(step) : null;
            nextPoll = now >= nextPoll ? now + Math.Clamp(now / 4, 1, 30) : nextPoll;

            // This comes after the poll, so that a task which has just ended is not taken for a failure.
            Collect(step, pending, merge);
            if (pending.Count == 0)
            {
                return;
            }

            if (states is not null && pending.Keys.Where(task => !states.GetValueOrDefault(task).IsLive).Order().ToArray()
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

    private void CountAttempt(StepFolder step, int task, Pending state, string? ending)
    {
        string why = state.Fault.Length > 0 ? state.Fault : ending ?? "the scheduler lost it";
        if (state.Attempts > Retries)
        {
            throw new InputException(
                step.LogOf(task),
                $"task {task} failed {Wording.Count(state.Attempts, "time")} ({why}){LastWords(step.LogOf(task))}",
                "mend that and repeat the command, which keeps the finished tasks");
        }

        if (state.Attempts++ > 0)
        {
            Warn?.Invoke($"task {task} of {step.Path} is tried again ({why}).");
        }

        state.Fault = "";
    }

    private sealed class Pending(byte[] stamp)
    {
        public byte[] Stamp => stamp;

        public int Attempts { get; set; }

        public string Fault { get; set; } = "";
    }
}
