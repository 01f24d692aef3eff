using System.CommandLine;
using Sonant.Cli.Options;
using Sonant.Cli.Output;
using Sonant.Cli.Presets;
using Sonant.IO;

namespace Sonant.Cli.Commands;

/// <summary>
/// The base of every command. It adds the options that all commands have, and turns the outcome of a run into an exit code.
/// A command only reads its options, calls the library, and prints.
/// </summary>
internal abstract class SonantCommand(string name, string description) : Command(name, description)
{
    private readonly Option<int?> threads = OptionFactory.Number<int>(
        "--threads", "The number of threads; one for each core by default. Results do not depend on it.", 1, 1024);

    private readonly Option<int> seed = new("--seed")
    {
        Description = "The seed of any random choices; 0 by default.",
        HelpName = "N",
    };

    private readonly Option<bool> quiet = new("--quiet", "-q") { Description = "Print no progress and no warnings." };
    private readonly PresetOption preset = new(name);

    /// <summary>The command's options under their headings, in the order that help lists them.</summary>
    public IReadOnlyList<OptionGroup> OptionGroups { get; private set; } = [];

    /// <summary>Runs the command, prints any error, and returns the exit code.</summary>
    public int Execute(string[] args, ParseResult parsed, Terminal terminal)
    {
        terminal.Quiet = parsed.GetValue(quiet);
        try
        {
            parsed = preset.Expand(args, parsed, terminal);
            AtomicFile.Guard = new ReplacementGuard(parsed, terminal);
            OutputGuard.CheckAll(parsed);
            Run(parsed, terminal);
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
        finally
        {
            AtomicFile.Guard = null;
        }
    }

    protected abstract void Run(ParseResult parsed, Terminal terminal);

    /// <summary>Declares the command's positional arguments and its groups of options, the everyday ones first.</summary>
    protected void Declare(Argument[] arguments, params OptionGroup[] groups)
    {
        foreach (Argument argument in arguments)
        {
            argument.Validators.Add(UsageChecks.RefuseUnknownOptions);
            Arguments.Add(argument);
        }

        var common = new OptionGroup("Options of every command", [threads, seed, quiet]);
        OptionGroups = [.. groups.Take(1), .. preset.Declare(), .. groups.Skip(1), common];
        foreach (Option option in OptionGroups.SelectMany(group => group.Options))
        {
            Options.Add(option);
        }
    }

    protected int Threads(ParseResult parsed) => parsed.GetValue(threads) ?? Environment.ProcessorCount;

    protected int Seed(ParseResult parsed) => parsed.GetValue(seed);
}
