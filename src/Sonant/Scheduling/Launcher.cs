using System.ComponentModel;
using System.Diagnostics;
using Sonant.IO;

namespace Sonant.Scheduling;

/// <summary>Runs each task as a process: by itself, or through a program that waits for it to end, such as qrsh or ssh.</summary>
/// <param name="command">What a task runs.</param>
/// <param name="launcher">The words that come before it; none to run it here.</param>
internal sealed class Launcher(TaskCommand command, IReadOnlyList<string> launcher) : IScheduler
{
    private readonly Dictionary<int, (Process Process, Task Logging)> started = [];
    private StepFolder? current;

    public void Submit(StepFolder step, IReadOnlyList<int> tasks)
    {
        foreach (int task in tasks)
        {
            string[] words = [.. launcher, .. command.Words(step), FormattableString.Invariant($"{task}")];
            var start = new ProcessStartInfo(words[0], words[1..]) { RedirectStandardInput = true, RedirectStandardError = true };
            try
            {
                Process process = Process.Start(start)!;
                process.StandardInput.Close();
                started[task] = (process, Log(process, step.LogOf(task)));
            }
            catch (Win32Exception error)
            {
                throw new InputException(new Problem(words[0], "it cannot be started", "check --launcher and PATH"), error);
            }
        }
    }

    public IReadOnlyDictionary<int, TaskState> Poll(StepFolder step)
    {
        if (step != current)
        {
            started.Clear();
            current = step;
        }

        return started.ToDictionary(each => each.Key, each => each.Value.Logging.IsCompleted && each.Value.Process.HasExited
            ? new TaskState(false, FormattableString.Invariant($"exit code {each.Value.Process.ExitCode}"))
            : new TaskState(true, "running"));
    }

    public void Cancel(StepFolder step)
    {
        foreach ((Process process, _) in started.Values)
        {
            process.Kill(entireProcessTree: true);
        }
    }

    private static async Task Log(Process process, string path)
    {
        if (await process.StandardError.ReadToEndAsync().ConfigureAwait(false) is { Length: > 0 } text)
        {
            WorkFolder.Tidy(() => File.AppendAllText(path, text));
        }
    }
}
