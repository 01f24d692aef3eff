using System.ComponentModel;
using System.Diagnostics;
using Sonant.IO;

namespace Sonant.Scheduling;

/// <summary>
/// Runs each task as a child process: either directly, or through a launcher that waits for the task to end, such as qrsh or ssh.
/// </summary>
/// <param name="command">The command that runs a task.</param>
/// <param name="launcher">The launcher and its arguments, which go before the command. Empty to run tasks locally.</param>
internal sealed class ProcessScheduler(TaskCommand command, IReadOnlyList<string> launcher) : IScheduler
{
    private readonly Dictionary<int, (Process Process, Task Logging)> processes = [];
    private StepFolder? currentStep;

    public void Submit(StepFolder step, IReadOnlyList<int> tasks)
    {
        foreach (int task in tasks)
        {
            string[] commandLine = [.. launcher, .. command.Arguments(step), FormattableString.Invariant($"{task}")];
            var startInfo = new ProcessStartInfo(commandLine[0], commandLine[1..])
            {
                RedirectStandardInput = true,
                RedirectStandardError = true,
            };
            try
            {
                Process process = Process.Start(startInfo)!;
                process.StandardInput.Close();
                processes[task] = (process, AppendStderrToLog(process, step.LogPathOf(task)));
            }
            catch (Win32Exception error)
            {
                var problem = new Problem(commandLine[0], "it cannot be started", "check --launcher and PATH");
                throw new InputException(problem, error);
            }
        }
    }

    public IReadOnlyDictionary<int, TaskState> Poll(StepFolder step)
    {
        if (step != currentStep)
        {
            processes.Clear();
            currentStep = step;
        }

        return processes.ToDictionary(entry => entry.Key, entry => StateOf(entry.Value.Process, entry.Value.Logging));
    }

    public void Cancel(StepFolder step)
    {
        foreach ((Process process, _) in processes.Values)
        {
            process.Kill(entireProcessTree: true);
        }
    }

    // A task has ended only when its log is written too, since a failure's message quotes the log.
    private static TaskState StateOf(Process process, Task logging) => logging.IsCompleted && process.HasExited
        ? new TaskState(IsActive: false, FormattableString.Invariant($"exit code {process.ExitCode}"))
        : new TaskState(IsActive: true, "running");

    private static async Task AppendStderrToLog(Process process, string logPath)
    {
        string stderr = await process.StandardError.ReadToEndAsync().ConfigureAwait(false);
        if (stderr.Length > 0)
        {
            WorkFolder.IgnoreFileErrors(() => File.AppendAllText(logPath, stderr));
        }
    }
}
