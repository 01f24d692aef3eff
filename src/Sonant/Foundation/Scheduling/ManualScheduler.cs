namespace Sonant.Scheduling;

/// <summary>A scheduler that starts nothing itself. It shows each task's command line, and the user runs it.</summary>
/// <param name="command">The command that runs a task.</param>
/// <param name="notify">Shows a message to the user.</param>
internal sealed class ManualScheduler(TaskCommand command, Action<string> notify) : IScheduler
{
    private readonly HashSet<int> requestedTasks = [];
    private StepFolder? currentStep;

    public void Submit(StepFolder step, IReadOnlyList<int> tasks)
    {
        requestedTasks.UnionWith(tasks);
        IEnumerable<string> commandLines = tasks.Select(task => $"{command.ShellLine(step)} {task}");
        notify($"Waiting for these tasks:\n{string.Join('\n', commandLines)}");
    }

    public IReadOnlyDictionary<int, TaskState> Poll(StepFolder step)
    {
        if (step != currentStep)
        {
            requestedTasks.Clear();
            currentStep = step;
        }

        // A requested task counts as active, except just after its result was rejected, so that it is then requested again.
        Dictionary<int, TaskState> states = [];
        foreach (int task in requestedTasks)
        {
            bool wasRejected = step.RejectedTasks.Remove(task);
            states[task] = new TaskState(IsActive: !wasRejected, "waiting");
        }

        return states;
    }

    public void Cancel(StepFolder step)
    {
        // The tasks are the user's own processes, so there is nothing to stop here.
    }
}
