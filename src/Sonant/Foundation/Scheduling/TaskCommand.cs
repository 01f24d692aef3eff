namespace Sonant.Scheduling;

/// <summary>Builds the <c>sonant shard</c> command line that runs a task of a parallel step.</summary>
/// <param name="Program">The program and leading arguments that start <c>sonant</c>, by a path that all nodes share.</param>
/// <param name="ThreadCount">The number of threads for each task.</param>
internal sealed record TaskCommand(IReadOnlyList<string> Program, int ThreadCount)
{
    /// <summary>Returns the program and its arguments. The caller appends the task's number.</summary>
    public string[] Arguments(StepFolder step) =>
        [.. Program, "shard", "--threads", FormattableString.Invariant($"{ThreadCount}"), step.Path];

    /// <summary>Returns <see cref="Arguments"/> as one line for a POSIX shell.</summary>
    public string ShellLine(StepFolder step) => string.Join(' ', Arguments(step).Select(ShellQuote));

    /// <summary>Quotes a word for a POSIX shell, unless it is safe as it stands.</summary>
    public static string ShellQuote(string word)
    {
        bool isSafe = word.Length > 0 && word.All(letter => char.IsAsciiLetterOrDigit(letter) || "/._-".Contains(letter));
        return isSafe ? word : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";
    }
}
