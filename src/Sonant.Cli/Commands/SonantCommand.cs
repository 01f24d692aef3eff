using System.CommandLine;
using Sonant.IO;

namespace Sonant.Cli.Commands;

/// <summary>What every command shares: the common options, and the mapping from outcomes to exit codes.</summary>
internal abstract class SonantCommand(string name, string description) : Command(name, description)
{
    private readonly Option<int?> threads = OptionChecks.Number<int>(
        "--threads", "Threads to use; all cores by default. Results do not depend on it.", 1, 1024);

    private readonly Option<int> seed = new("--seed")
    {
        Description = "Seed of any random choices; 0 by default.",
        HelpName = "N",
    };

    private readonly Option<bool> quiet = new("--quiet", "-q") { Description = "Print no progress and no warnings." };

    public int Execute(ParseResult parsed, Terminal terminal)
    {
        terminal.Quiet = parsed.GetValue(quiet);
        try
        {
            Run(parsed, terminal);
            terminal.Output.Flush();
            return terminal.AnySkipped ? ExitCode.SomeSkipped : ExitCode.Done;
        }
        catch (UsageException error)
        {
            return terminal.WrongUsage(this, error.Message);
        }
        catch (OperationCanceledException)
        {
            return terminal.Fail("interrupted.");
        }
        catch (OutOfMemoryException)
        {
            return terminal.Fail("there is not enough memory; use fewer threads or less audio at a time.");
        }
        catch (Exception error) when (error is InputException or IOException or UnauthorizedAccessException)
        {
            return terminal.Fail(error.Message);
        }
    }

    protected abstract void Run(ParseResult parsed, Terminal terminal);

    /// <summary>Declares the command's own arguments and options, then the common ones.</summary>
    protected void Declare(IEnumerable<Argument> arguments, IEnumerable<Option> options)
    {
        foreach (Argument argument in arguments)
        {
            Arguments.Add(argument.RefusingUnknownOptions());
        }

        foreach (Option option in options.Concat([threads, seed, quiet]))
        {
            Options.Add(option.RefusingEmptyPaths());
        }
    }

    protected int Threads(ParseResult parsed) => parsed.GetValue(threads) ?? Environment.ProcessorCount;

    protected int Seed(ParseResult parsed) => parsed.GetValue(seed);
}
