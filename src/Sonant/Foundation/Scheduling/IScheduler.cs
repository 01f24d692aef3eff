namespace Sonant.Scheduling;

/// <summary>A scheduler's report on one task.</summary>
/// <param name="IsActive">True if the task is queued or running.</param>
/// <param name="Description">The state in the scheduler's own words, for messages.</param>
internal readonly record struct TaskState(bool IsActive, string Description);

/// <summary>
/// Starts the tasks of a parallel step somewhere, as Kaldi's run.pl and slurm.pl do. Each task is one run of <c>sonant shard</c>.
/// </summary>
internal interface IScheduler
{
    /// <summary>Starts or queues the tasks with these numbers, and returns without waiting for them.</summary>
    void Submit(StepFolder step, IReadOnlyList<int> tasks);

    /// <summary>Returns the latest state of each task that the scheduler knows of, or null if it cannot answer now.</summary>
    IReadOnlyDictionary<int, TaskState>? Poll(StepFolder step);

    /// <summary>Stops the step's queued and running tasks.</summary>
    void Cancel(StepFolder step);
}
