using System.ComponentModel;
using System.Diagnostics;
using Sonant.IO;

namespace Sonant.Scheduling;

/// <summary>Runs each task as a process: by itself, or through a program that waits for it to end, such as qrsh or ssh.</summary>
/// <param name="command">What a task runs.</param>
/// <param name="launcher">The words that come before it; none to run it here.</param>
internal sealed class ProcessScheduler(TaskCommand command, IReadOnlyList<string> launcher) : IScheduler
{
    private readonly Dictionary<int, (Process Process, Task Logging)> processes = [];
    private StepFolder? currentStep;

    public void Submit(StepFolder step, IReadOnlyList<int> tasks)
    {
        foreach (int task in tasks)
        {
            string[] words = [.. launcher, .. command.Arguments(step), FormattableString.Invariant($"{task}")];
            var start = new ProcessStartInfo(words[0], words[1..]) { RedirectStandardInput = true, RedirectStandardError = true };
            try
            {
                Process process = Process.Start(start)!;
                process.StandardInput.Close();
                processes[task] = (process, AppendStderrToLog(process, step.LogPathOf(task)));
            }
            catch (Win32Exception error)
            {
                throw new InputException(new Problem(words[0], "it cannot be started", "check --launcher and PATH"), error);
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

        return processes.ToDictionary(each => each.Key, each => each.Value.Logging.IsCompleted && each.Value.Process.HasExited
            ? new TaskState(false, FormattableString.Invariant($"exit code {each.Value.Process.ExitCode}"))
            : new TaskState(true, "running"));
    }

    public void Cancel(StepFolder step)
    {
        foreach ((Process process, _) in processes.Values)
        {
            process.Kill(entireProcessTree: true);
        }
    }

    private static async Task AppendStderrToLog(Process process, string path)
    {
        if (await process.StandardError.ReadToEndAsync().ConfigureAwait(false) is { Length: > 0 } text)
        {
            WorkFolder.IgnoreFileErrors(() => File.AppendAllText(path, text));
        }
    }
}
