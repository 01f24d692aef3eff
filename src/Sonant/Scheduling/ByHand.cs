namespace Sonant.Scheduling;

/// <summary>Says what is to be run, and leaves the running to the user.</summary>
internal sealed class ByHand(TaskCommand command, Action<string> say) : IScheduler
{
    private HashSet<int> asked = [];
    private StepFolder? current;

    public void Submit(StepFolder step, IReadOnlyList<int> tasks)
    {
        asked.UnionWith(tasks);
        say($"Waiting for these tasks:\n{string.Join('\n', tasks.Select(task => $"{command.Line(step)} {task}"))}");
    }

    // A task is live until it has a result. If that proves to be bad, it is asked for again.
    public IReadOnlyDictionary<int, TaskState> Poll(StepFolder step)
    {
        (asked, current) = (step == current ? asked : [], step);
        return asked.ToDictionary(task => task, task => new TaskState(!step.Refused.Remove(task), "waiting"));
    }

    public void Cancel(StepFolder step)
    {
    }
}
