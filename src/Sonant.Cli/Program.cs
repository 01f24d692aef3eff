using System.CommandLine;
using System.CommandLine.Help;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using Sonant.Cli.Commands;
using Sonant.Cli.Output;
using Sonant.IO;

namespace Sonant.Cli;

/// <summary>
/// The entry point of the <c>sonant</c> program: it parses the command line, and runs the command or prints help.
/// </summary>
internal static class Program
{
    // How long a command has to stop cleanly after SIGTERM.
    private static readonly TimeSpan TerminationGrace = TimeSpan.FromSeconds(10);

    /// <summary>Runs one command line and returns its exit code.</summary>
    public static int Run(string[] args, TextWriter output, TextWriter error, CancellationToken cancellation = default)
    {
        var terminal = new Terminal(output, error, cancellation);
        try
        {
            int exitCode = Dispatch(args.Length == 0 ? ["--help"] : args, terminal, error);
            output.Flush();
            return exitCode;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // If standard error cannot be written either, only the exit code is left to report the failure.
            WorkFolder.IgnoreFileErrors(() => terminal.Fail(StandardOutputFailure(failure)));
            return ExitCode.Failed;
        }
    }

    /// <summary>Parses a command line, declaring only the options of the command that it names.</summary>
    public static ParseResult Parse(string[] args)
    {
        // A RootCommand would be named after the executable, so only its --help and --version are taken.
        var root = new Command("sonant", "Train acoustic models, recognise speech and align transcripts.");
        foreach (Option option in new RootCommand().Options)
        {
            root.Options.Add(option);
        }

        foreach (SonantCommand command in CommandList.Create(args.FirstOrDefault("")))
        {
            root.Subcommands.Add(command);
        }

        // Response files are turned off, so that a path may begin with @.
        return root.Parse(args, new() { ResponseFileTokenReplacer = null });
    }

    private static string StandardOutputFailure(Exception failure) =>
        $"standard output cannot be written ({failure.Message.TrimEnd('.')}); check where it is redirected to.";

    private static int Dispatch(string[] args, Terminal terminal, TextWriter error)
    {
        ParseResult parsed = Parse(args);
        Command command = parsed.CommandResult.Command;
        if (parsed.Errors.Count > 0)
        {
            return terminal.WrongUsage(command, [.. parsed.Errors.Select(parseError => parseError.Message)]);
        }

        switch (command, parsed.Action)
        {
            case (SonantCommand subcommand, null):
                return subcommand.Execute(args, parsed, terminal);
            case (SonantCommand subcommand, HelpAction):
                new HelpWriter(terminal).Write(subcommand, subcommand.OptionGroups);
                return ExitCode.Done;
            default:
                return RunParserAction(parsed, terminal.Output, error);
        }
    }

    // The parser itself prints the version, and the list of commands.
    private static int RunParserAction(ParseResult parsed, TextWriter output, TextWriter error)
    {
        int exitCode = parsed.Invoke(new() { Output = output, Error = error, EnableDefaultExceptionHandler = false });
        if (parsed.Action is HelpAction)
        {
            HelpExamples.Write(output, parsed.CommandResult.Command.Name);
        }

        return exitCode;
    }

    private static int Main(string[] args)
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
        Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        using var cancellation = new CancellationTokenSource();
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal => Stop(signal, cancellation));
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, signal => Stop(signal, cancellation));

        // The writer is not disposed of, since that would flush it again. Run flushes it, and reports any failure.
        var output = new StreamWriter(Console.OpenStandardOutput(), Console.OutputEncoding) { NewLine = "\n" };
        return Run(args, output, Console.Error, cancellation.Token);
    }

    // The first Ctrl-C or kill stops the command cleanly, and cancels its cluster jobs. A second one ends the process.
    private static void Stop(PosixSignalContext signal, CancellationTokenSource cancellation)
    {
        signal.Cancel = !cancellation.IsCancellationRequested;
        cancellation.Cancel();
        if (signal.Signal == PosixSignal.SIGTERM)
        {
            // The sender may not send a second signal, and some steps cannot be interrupted.
            _ = Task.Delay(TerminationGrace).ContinueWith(_ => Environment.Exit(ExitCode.Failed), TaskScheduler.Default);
        }
    }
}
