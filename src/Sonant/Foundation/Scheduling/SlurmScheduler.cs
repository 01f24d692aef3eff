using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using Sonant.IO;

namespace Sonant.Scheduling;

/// <summary>
/// Runs tasks as Slurm job arrays. Jobs are looked up by the step's job name and not by job id. A new run can therefore take over
/// the jobs of one that was killed, and a run that is interrupted inside sbatch can still cancel its jobs.
/// </summary>
/// <param name="command">The command that runs a task.</param>
/// <param name="sbatchOptions">The user's options, which are passed to sbatch unchanged.</param>
internal sealed class SlurmScheduler(TaskCommand command, IReadOnlyList<string> sbatchOptions) : IScheduler
{
    // Failures of squeue are tolerated for this long, because a Slurm controller does not answer while it restarts.
    private static readonly TimeSpan MaxOutage = TimeSpan.FromMinutes(10);

    // The states in which a job has ended. Any other state, such as one from a later Slurm, may still lead to a result.
    private static readonly string[] TerminalStates =
    [
        "BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "REVOKED",
        "TIMEOUT",
    ];

    private readonly SlurmClusters clusters = new(sbatchOptions);

    // The time since squeue last answered, or null if it never has.
    private Stopwatch? sinceLastResponse;

    /// <summary>Receives a message if jobs could not be cancelled.</summary>
    public Action<string>? Warn { get; init; }

    /// <summary>The folder of sbatch, squeue and scancel. By default they are found on PATH.</summary>
    public string ProgramFolder { get; init; } = "";

    /// <summary>
    /// Parses lines of job id, task number and state into the state of each task. A retried task is in several jobs: an active
    /// job is then preferred to one that has ended, and a later job to an earlier one.
    /// </summary>
    public static Dictionary<int, TaskState> ParseSqueue(string listing)
    {
        // Job ids have 32 bits without a sign. In a federation, the highest bits number the cluster.
        List<(uint Job, int Task, TaskState State)> rows = [];
        foreach (string line in listing.Split('\n'))
        {
            string[] fields = line.Split(' ', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
            if (fields is [string job, string task, string stateName]
                && uint.TryParse(job, NumberStyles.None, CultureInfo.InvariantCulture, out uint jobId)
                && int.TryParse(task, NumberStyles.None, CultureInfo.InvariantCulture, out int taskNumber))
            {
                var state = new TaskState(IsActive: !TerminalStates.Contains(stateName), $"job {job}_{task}: {stateName}");
                rows.Add((jobId, taskNumber, state));
            }
        }

        // The preferred row of each task comes last, and overwrites the others.
        Dictionary<int, TaskState> states = [];
        foreach ((_, int task, TaskState state) in rows.OrderBy(row => row.State.IsActive).ThenBy(row => row.Job))
        {
            states[task] = state;
        }

        return states;
    }

    public void Submit(StepFolder step, IReadOnlyList<int> tasks)
    {
        string scriptPath = WriteTaskScript(step);
        string[] arguments =
        [
            FormattableString.Invariant($"--cpus-per-task={command.ThreadCount}"), "--output=/dev/null", .. sbatchOptions,
            $"--job-name={step.JobName}", $"--array={string.Join(',', tasks)}", "--ntasks=1", "--no-requeue", scriptPath,
        ];
        (int exitCode, string answer, string error) = RunProgram("sbatch", arguments);
        if (exitCode != 0)
        {
            throw new InputException(
                "sbatch", $"it refused the jobs ({error})", "check the partition, the account and the limits");
        }

        clusters.AddFromAnswer(answer);
    }

    public IReadOnlyDictionary<int, TaskState>? Poll(StepFolder step)
    {
        (int exitCode, string listing, string error) = RunProgram(
            "squeue", ["--all", "--states=all", "--array", "--noheader", "--format=%F %K %T", .. JobFilter(step)]);
        if (exitCode == 0)
        {
            sinceLastResponse = Stopwatch.StartNew();
            return ParseSqueue(listing);
        }

        if (sinceLastResponse is not null && sinceLastResponse.Elapsed < MaxOutage)
        {
            return null;
        }

        throw new InputException("squeue", $"Slurm does not answer ({error})", "check it with 'sinfo', and repeat the command");
    }

    public void Cancel(StepFolder step)
    {
        // Tasks are submitted only after squeue has answered, so before that this run has nothing to cancel.
        if (sinceLastResponse is null)
        {
            return;
        }

        string[] filter = JobFilter(step);
        if (TryCancel(filter) is { } failure)
        {
            Warn?.Invoke($"the jobs may still be queued or running ({failure}); run 'scancel {string.Join(' ', filter)}'.");
        }
    }

    // A user's environment settings for squeue and scancel could hide jobs or make the programs ask questions. Settings for
    // sbatch are wanted, except the one that makes it wait for the job to end.
    private static bool IsUnwantedVariable(string name) =>
        name.StartsWith("SQUEUE_", StringComparison.Ordinal)
        || name.StartsWith("SCANCEL_", StringComparison.Ordinal)
        || name == "SBATCH_WAIT";

    // The arguments that select a step's jobs in squeue and scancel. Before Slurm 22.05, scancel has no --me. A user who is not
    // in the password file has no name, and the job name then has to do.
    private string[] JobFilter(StepFolder step)
    {
        string[] user = Environment.UserName is { Length: > 0 } name ? [$"--user={name}"] : [];
        return [.. clusters.Arguments, .. user, $"--name={step.JobName}"];
    }

    // Returns why scancel failed, or null. It does not throw, which would hide the reason for cancelling.
    private string? TryCancel(string[] filter)
    {
        try
        {
            (int exitCode, _, string error) = RunProgram("scancel", filter);
            return exitCode == 0 ? null : $"scancel failed: {error}";
        }
        catch (InputException)
        {
            return "scancel is not on PATH";
        }
    }

    private (int ExitCode, string Output, string Error) RunProgram(string program, string[] arguments)
    {
        var startInfo = new ProcessStartInfo(Path.Combine(ProgramFolder, program), arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (string name in startInfo.Environment.Keys.Where(IsUnwantedVariable).ToArray())
        {
            startInfo.Environment.Remove(name);
        }

        try
        {
            using Process process = Process.Start(startInfo)!;
            Task<string> stderr = process.StandardError.ReadToEndAsync();
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            string errorOnOneLine = stderr.GetAwaiter().GetResult().Trim().ReplaceLineEndings("; ");
            return (process.ExitCode, output, errorOnOneLine);
        }
        catch (Win32Exception error)
        {
            throw new InputException(
                new Problem(program, "it is not on PATH", "run this on a machine that can submit to Slurm"), error);
        }
    }

    // Returns the script's path. The script opens the task's log itself, since sbatch would treat a % in the folder's name as a
    // file name pattern.
    private string WriteTaskScript(StepFolder step)
    {
        const string TaskNumber = "\"$SLURM_ARRAY_TASK_ID\"";
        string logPath = $"{TaskCommand.ShellQuote(step.Path)}/{TaskNumber}.log";
        string script = $"#!/bin/sh\nexec {command.ShellLine(step)} {TaskNumber} >>{logPath} 2>&1\n";
        string scriptPath = step.PathOf("task.sh");
        AtomicFile.WriteText(scriptPath, writer => writer.Write(script));
        return scriptPath;
    }
}
