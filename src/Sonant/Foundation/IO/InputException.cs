namespace Sonant.IO;

/// <summary>Thrown when a file or other input cannot be used. The message is written for the end user.</summary>
public sealed class InputException : Exception
{
    /// <summary>Creates the exception for <paramref name="problem"/>.</summary>
    public InputException(Problem problem, Exception? innerException = null)
        : base(problem.ToString(), innerException) => Problem = problem;

    internal InputException(string source, string cause, string fix, int? line = null)
        : this(new Problem(source, cause, fix, line))
    {
    }

    /// <summary>The place, the cause and the fix.</summary>
    public Problem Problem { get; }
}
