using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using Sonant.IO;

namespace Sonant.Scheduling;

/// <summary>
/// Runs tasks as Slurm job arrays. They are found by the step's name and not by job id, so a run that was killed can be followed
/// by another, and one that is interrupted inside sbatch still cancels its jobs.
/// </summary>
/// <param name="command">What a task runs.</param>
/// <param name="sbatchOptions">Passed to sbatch as they are.</param>
internal sealed class SlurmScheduler(TaskCommand command, IReadOnlyList<string> sbatchOptions) : IScheduler
{
    // A controller that restarts is silent for a while.
    private static readonly TimeSpan MaxOutage = TimeSpan.FromMinutes(10);

    // Any other state, such as one of a later Slurm, may still lead to a result.
    private static readonly string[] TerminalStates =
    [
        "BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "REVOKED",
        "TIMEOUT",
    ];

    private Stopwatch? sinceLastResponse;

    /// <summary>Each task's state in the latest job that has it, from lines of job, task and state.</summary>
    public static Dictionary<int, TaskState> ParseSqueue(string listing)
    {
        static bool IsNumber(string field) => field.Length < 10 && field.All(char.IsAsciiDigit);
        IEnumerable<(int Task, TaskState State)> rows =
            from line in listing.Split('\n')
            let fields = line.Split(' ', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
            where fields.Length == 3 && IsNumber(fields[0]) && IsNumber(fields[1])
            let state = new TaskState(!TerminalStates.Contains(fields[2]), $"job {fields[0]}_{fields[1]}: {fields[2]}")
            orderby state.IsActive, int.Parse(fields[0], CultureInfo.InvariantCulture)
            select (int.Parse(fields[1], CultureInfo.InvariantCulture), state);
        return rows.GroupBy(row => row.Task).ToDictionary(same => same.Key, same => same.Last().State);
    }

    public void Submit(StepFolder step, IReadOnlyList<int> tasks)
    {
        // The script opens the log itself, since sbatch would take a % in the folder's name for a pattern.
        string script = step.PathOf("task.sh"), log = TaskCommand.ShellQuote(step.Path) + "/\"$SLURM_ARRAY_TASK_ID\".log";
        AtomicFile.WriteText(
            script, text => text.Write($"#!/bin/sh\nexec {command.ShellLine(step)} \"$SLURM_ARRAY_TASK_ID\" >>{log} 2>&1\n"));
        (int code, _, string error) = RunProgram(
            "sbatch",
            [
                FormattableString.Invariant($"--cpus-per-task={command.ThreadCount}"), "--output=/dev/null", .. sbatchOptions,
                $"--job-name={step.JobName}", $"--array={string.Join(',', tasks)}", "--ntasks=1", "--no-requeue", script,
            ]);
        if (code != 0)
        {
            throw new InputException(
                "sbatch", $"it refused the jobs ({error})", "check the partition, the account and the limits");
        }
    }

    public IReadOnlyDictionary<int, TaskState>? Poll(StepFolder step)
    {
        (int code, string listing, string error) = RunProgram(
            "squeue", ["--me", "--all", "--states=all", "--array", "--noheader", "--format=%F %K %T", $"--name={step.JobName}"]);
        sinceLastResponse = code == 0 ? Stopwatch.StartNew() : sinceLastResponse;
        return code == 0 ? ParseSqueue(listing)
            : sinceLastResponse?.Elapsed < MaxOutage ? null
            : throw new InputException(
                "squeue", $"Slurm does not answer ({error})", "check it with 'sinfo', and repeat the command");
    }

    public void Cancel(StepFolder step)
    {
        if (sinceLastResponse is not null)
        {
            RunProgram("scancel", ["--me", $"--name={step.JobName}"]);
        }
    }

    private static (int Code, string Output, string Error) RunProgram(string program, string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };

        // A user's habits for these two would hide jobs, or ask questions. Those for sbatch are wanted, but for waiting.
        foreach (string name in start.Environment.Keys.ToArray())
        {
            if (name.StartsWith("SQUEUE_", StringComparison.Ordinal) || name.StartsWith("SCANCEL_", StringComparison.Ordinal)
                || name == "SBATCH_WAIT")
            {
                start.Environment.Remove(name);
            }
        }

        try
        {
            using Process process = Process.Start(start)!;
            Task<string> error = process.StandardError.ReadToEndAsync();
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return (process.ExitCode, output, error.GetAwaiter().GetResult().Trim().ReplaceLineEndings("; "));
        }
        catch (Win32Exception error)
        {
            throw new InputException(
                new Problem(program, "it is not on PATH", "run this on a machine that can submit to Slurm"), error);
        }
    }
}
