namespace Sonant.Scheduling;

/// <summary>How a task stands.</summary>
/// <param name="IsActive">True if it is waiting or running.</param>
/// <param name="Description">In the scheduler's words.</param>
internal readonly record struct TaskState(bool IsActive, string Description);

/// <summary>Runs <c>sonant shard</c> somewhere, once for each task of a step.</summary>
internal interface IScheduler
{
    void Submit(StepFolder step, IReadOnlyList<int> tasks);

    /// <summary>The latest state of each task that it knows of; null if it cannot say just now.</summary>
    IReadOnlyDictionary<int, TaskState>? Poll(StepFolder step);

    /// <summary>Stops whatever is live.</summary>
    void Cancel(StepFolder step);
}

/// <summary>How a task is started.</summary>
/// <param name="Program">The words that start <c>sonant</c>, by a path that the nodes share.</param>
/// <param name="ThreadCount">Of each task.</param>
internal sealed record TaskCommand(IReadOnlyList<string> Program, int ThreadCount)
{
    /// <summary>The task's number comes after these.</summary>
    public string[] Arguments(StepFolder step) =>
        [.. Program, "shard", "--threads", FormattableString.Invariant($"{ThreadCount}"), step.Path];

    /// <summary>The same for a POSIX shell.</summary>
    public string ShellLine(StepFolder step) => string.Join(' ', Arguments(step).Select(ShellQuote));

    public static string ShellQuote(string word) =>
        word.Length > 0 && word.All(letter => char.IsAsciiLetterOrDigit(letter) || "/._-".Contains(letter))
            ? word
            : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";
}
