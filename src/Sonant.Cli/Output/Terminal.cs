using System.CommandLine;
using Sonant.Execution;
using Sonant.IO;
using Sonant.Text;

namespace Sonant.Cli.Output;

/// <summary>Where a command prints: results to standard output, and progress, notes and problems to standard error.</summary>
internal sealed class Terminal(TextWriter output, TextWriter error, CancellationToken cancellation)
{
    private const int MaxWordsListed = 20;

    private readonly HashSet<Problem> reported = [];

    /// <summary>The writer for results.</summary>
    public TextWriter Output => output;

    /// <summary>Whether the results go to a screen.</summary>
    public bool IsInteractive => !Console.IsOutputRedirected && error == Console.Error;

    /// <summary>Cancelled when the user interrupts the command.</summary>
    public CancellationToken Cancellation => cancellation;

    /// <summary>Whether to hide progress, notes and warnings. Errors and skipped inputs are always shown.</summary>
    public bool Quiet { get; set; }

    /// <summary>Whether any input has been reported as skipped.</summary>
    public bool AnySkipped { get; private set; }

    /// <summary>Returns a terminal that prints nothing, and has the same cancellation.</summary>
    public Terminal Silenced() => new(TextWriter.Null, TextWriter.Null, cancellation) { Quiet = true };

    /// <summary>Prints a remark, unless the terminal is quiet.</summary>
    public void Note(string message)
    {
        if (!Quiet)
        {
            error.WriteLine(message);
        }
    }

    /// <summary>Prints something that the user must do or know, even if the terminal is quiet.</summary>
    public void Instruct(string message) => error.WriteLine(message);

    /// <summary>Prints a warning or a skipped input, unless the same problem has been printed before.</summary>
    public void Report(Problem problem)
    {
        if (!reported.Add(problem))
        {
            return;
        }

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

    public void Report(IEnumerable<Problem> problems)
    {
        foreach (Problem problem in problems)
        {
            Report(problem);
        }
    }

    /// <summary>Reports the problems of saving utterances, and says how many were written. Fails if none was.</summary>
    public void ReportWritten(string path, int utteranceCount, IReadOnlyList<Problem> problems)
    {
        Report(problems);
        int writtenCount = utteranceCount - problems.Count(problem => !problem.IsWarning);
        OutputGuard.RequireResults(writtenCount);

        // A single result may have been put beside a file that the user has edited.
        bool namesFile = !Directory.Exists(path) || (utteranceCount == 1 && problems.Count > 0);
        string destination = namesFile ? ReplacementGuard.Current?.LastWritten ?? path : path;
        Note($"Wrote {MessageText.Count(writtenCount, "utterance")} to {destination}.");
    }

    /// <summary>Lists the words that the lexicon lacks: those with no pronunciation, and those with a guessed one.</summary>
    public void ReportMissingWords(IReadOnlyList<WordCount> unknownWords, IReadOnlyList<WordCount> guessedWords)
    {
        if (guessedWords.Count > 0)
        {
            string count = MessageText.Count(guessedWords.Count, "word");
            Note($"The lexicon lacks {count}, pronounced from the spelling: {ListWords(guessedWords)}");
        }

        if (unknownWords.Count > 0)
        {
            string count = MessageText.Count(unknownWords.Count, "word");
            Note($"warning: the lexicon lacks {count}, which the filler 'spn' stands in for: {ListWords(unknownWords)}");
        }
    }

    /// <summary>Prints names and values as a result, in two columns.</summary>
    public void PrintFacts(IReadOnlyList<KeyValuePair<string, string>> facts)
    {
        int nameWidth = facts.Max(fact => fact.Key.Length);
        foreach ((string name, string value) in facts)
        {
            output.WriteLine($"{name.PadRight(nameWidth)}  {value}");
        }
    }

    /// <summary>Runs a long call, and shows its progress unless the terminal is quiet.</summary>
    public T ShowProgress<T>(Func<IProgress<ProgressReport>?, T> work)
    {
        if (Quiet)
        {
            return work(null);
        }

        bool errorIsScreen = error == Console.Error && !Console.IsErrorRedirected;
        return errorIsScreen ? ProgressDisplay.WithBar(error, work) : ProgressDisplay.WithLogLines(error, work);
    }

    /// <summary>Prints an error, and returns the exit code for it.</summary>
    public int Fail(string message)
    {
        error.WriteLine($"error: {message}");
        return ExitCode.Failed;
    }

    /// <summary>Prints usage errors with a pointer to the command's help, and returns the exit code for them.</summary>
    public int WrongUsage(Command command, params string[] messages)
    {
        foreach (string message in messages)
        {
            error.WriteLine($"error: {message}");
        }

        bool isSubcommand = command.Parents.Any();
        error.WriteLine(isSubcommand ? $"See 'sonant {command.Name} --help'." : "See 'sonant --help'.");
        return ExitCode.WrongUsage;
    }

    private static string ListWords(IReadOnlyList<WordCount> words)
    {
        string listed = string.Join(' ', words.Take(MaxWordsListed).Select(word => word.Word));
        return words.Count > MaxWordsListed ? $"{listed} ... ('sonant validate' lists them all)" : listed;
    }
}
