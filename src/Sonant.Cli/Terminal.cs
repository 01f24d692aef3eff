using System.CommandLine;
using Sonant.IO;

namespace Sonant.Cli;

/// <summary>Where a command prints: results on one stream, everything else on the other.</summary>
internal sealed class Terminal(TextWriter output, TextWriter error, CancellationToken cancellation)
{
    public TextWriter Output => output;

    public CancellationToken Cancellation => cancellation;

    /// <summary>Hides progress, notes and warnings. Errors and skipped inputs are always shown.</summary>
    public bool Quiet { get; set; }

    public bool AnySkipped { get; private set; }

    public void Note(string message)
    {
        if (!Quiet)
        {
            error.WriteLine(message);
        }
    }

    public void Report(IEnumerable<Problem> problems)
    {
        foreach (Problem problem in problems)
        {
            if (problem.IsWarning)
            {
                Note($"warning: {problem}");
            }
            else
            {
                AnySkipped = true;
                error.WriteLine($"skipped: {problem}");
            }
        }
    }

    public int Fail(string message)
    {
        error.WriteLine($"error: {message}");
        return ExitCode.Failed;
    }

    public int WrongUsage(Command command, params string[] messages)
    {
        foreach (string message in messages)
        {
            error.WriteLine($"error: {message}");
        }

        error.WriteLine($"See 'sonant {(command.Parents.Any() ? command.Name + " " : "")}--help'.");
        return ExitCode.WrongUsage;
    }
}
