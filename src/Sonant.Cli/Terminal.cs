using System.CommandLine;
using Sonant.Cli.Commands;
using Sonant.Execution;
using Sonant.IO;
using Sonant.Text;

namespace Sonant.Cli;

/// <summary>Where a command prints: results on one stream, everything else on the other.</summary>
internal sealed class Terminal(TextWriter output, TextWriter error, CancellationToken cancellation)
{
    private readonly HashSet<Problem> reported = [];

    public TextWriter Output => output;

    /// <summary>True when the results go to a screen.</summary>
    public bool IsInteractive => !Console.IsOutputRedirected && error == Console.Error;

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

    /// <summary>Says what the user must do, even when quiet.</summary>
    public void Ask(string message) => error.WriteLine(message);

    /// <summary>One that prints nothing, with the same cancellation.</summary>
    public Terminal Silenced() => new(TextWriter.Null, TextWriter.Null, cancellation) { Quiet = true };

    public void Report(IEnumerable<Problem> problems)
    {
        foreach (Problem problem in problems.Where(reported.Add))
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

    /// <summary>Says how many of the utterances were written, and fails if none was.</summary>
    public void ReportWritten(string path, int utterances, IReadOnlyList<Problem> problems)
    {
        Report(problems);
        int written = utterances - problems.Count(problem => !problem.IsWarning);
        OutputChecks.RequireAny(written);
        Note($"Wrote {MessageText.Count(written, "utterance")} to {path}.");
    }

    public void ReportUnknown(IReadOnlyList<WordCount> unknownWords, IReadOnlyList<WordCount> guessedWords)
    {
        const int Shown = 20;
        static string Listed(IReadOnlyList<WordCount> words) => string.Join(' ', words.Take(Shown).Select(word => word.Word))
            + (words.Count > Shown ? " ... ('sonant validate' lists them all)" : "");
        if (guessedWords.Count > 0)
        {
            Note($"The lexicon lacks {MessageText.Count(guessedWords.Count, "word")}, pronounced from the spelling: "
                + Listed(guessedWords));
        }

        if (unknownWords.Count > 0)
        {
            Note($"warning: the lexicon lacks {MessageText.Count(unknownWords.Count, "word")}, which the filler 'spn' stands in for: "
                + Listed(unknownWords));
        }
    }

    /// <summary>Prints names and values in two columns.</summary>
    public void Facts(IReadOnlyList<KeyValuePair<string, string>> facts)
    {
        int width = facts.Max(fact => fact.Key.Length);
        foreach ((string name, string value) in facts)
        {
            output.WriteLine($"{name.PadRight(width)}  {value}");
        }
    }

    public T ShowProgress<T>(Func<IProgress<ProgressReport>?, T> work) =>
        Quiet ? work(null)
        : error == Console.Error && !Console.IsErrorRedirected ? ProgressDisplay.WithBar(error, work)
        : ProgressDisplay.WithLines(error, work);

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
