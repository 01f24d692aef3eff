using Sonant.Scheduling;

namespace Sonant.Tests.Support;

/// <summary>A scheduler that does each task as it is submitted.</summary>
internal sealed class InProcess(ShardWork work) : IScheduler
{
    private readonly Dictionary<(string Step, int Task), (int Attempts, string? Ending)> endings = [];

    /// <summary>
    /// Given a task and the number of its attempt, may spoil its result. Returns its state, or null to lose it.
    /// </summary>
    public Func<StepFolder, int, int, string?> After { get; init; } = (_, _, _) => "COMPLETED";

    public List<int> Started { get; } = [];

    public int Cancellations { get; private set; }

    public void Submit(StepFolder step, IReadOnlyList<int> tasks)
    {
        foreach (int task in tasks)
        {
            Started.Add(task);
            StepFolder.Open(step.Path).RunTask(task, work);
            int attempt = endings.GetValueOrDefault((step.Path, task)).Attempts + 1;
            endings[(step.Path, task)] = (attempt, After(step, task, attempt));
        }
    }

    public IReadOnlyDictionary<int, TaskState> Poll(StepFolder step) => endings
        .Where(each => each.Key.Step == step.Path && each.Value.Ending is not null)
        .ToDictionary(each => each.Key.Task, each => new TaskState(false, each.Value.Ending!));

    public void Cancel(StepFolder step) => Cancellations++;
}
