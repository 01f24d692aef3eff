namespace Sonant.Scheduling;

/// <summary>Says what is to be run, and leaves the running to the user.</summary>
internal sealed class ManualScheduler(TaskCommand command, Action<string> notify) : IScheduler
{
    private HashSet<int> requestedTasks = [];
    private StepFolder? currentStep;

    public void Submit(StepFolder step, IReadOnlyList<int> tasks)
    {
        requestedTasks.UnionWith(tasks);
        notify($"Waiting for these tasks:\n{string.Join('\n', tasks.Select(task => $"{command.ShellLine(step)} {task}"))}");
    }

    // A task is live until it has a result. If that proves to be bad, it is asked for again.
    public IReadOnlyDictionary<int, TaskState> Poll(StepFolder step)
    {
        (requestedTasks, currentStep) = (step == currentStep ? requestedTasks : [], step);
        return requestedTasks.ToDictionary(task => task, task => new TaskState(!step.RejectedTasks.Remove(task), "waiting"));
    }

    public void Cancel(StepFolder step)
    {
    }
}
