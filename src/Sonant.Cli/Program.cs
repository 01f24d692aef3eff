using System.CommandLine;
using System.CommandLine.Help;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using Sonant.Cli.Commands;

namespace Sonant.Cli;

internal static class Program
{
    /// <summary>Runs one command line and returns its exit code.</summary>
    public static int Run(string[] args, TextWriter output, TextWriter error, CancellationToken cancellation = default)
    {
        ParseResult parsed = Parse(args.Length == 0 ? ["--help"] : args);
        var terminal = new Terminal(output, error, cancellation);
        if (parsed.Errors.Count > 0)
        {
            return terminal.WrongUsage(parsed.CommandResult.Command, [.. parsed.Errors.Select(each => each.Message)]);
        }

        if (parsed is { Action: null, CommandResult.Command: SonantCommand chosen })
        {
            return chosen.Execute(parsed, terminal);
        }

        int code = parsed.Invoke(new() { Output = output, Error = error });
        if (parsed.Action is HelpAction)
        {
            Examples.Write(output, parsed.CommandResult.Command.Name);
        }

        return code;
    }

    public static ParseResult Parse(string[] args)
    {
        var root = new Command("sonant", "Train acoustic models, recognise speech and align transcripts.");
        foreach (Option option in new RootCommand().Options)
        {
            root.Options.Add(option);
        }

        foreach (SonantCommand command in CommandList.Create(args.FirstOrDefault("")))
        {
            root.Subcommands.Add(command);
        }

        return root.Parse(args, new() { ResponseFileTokenReplacer = null });
    }

    private static int Main(string[] args)
    {
        CultureInfo.DefaultThreadCurrentCulture = CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        using var cancellation = new CancellationTokenSource();
        void Stop(PosixSignalContext signal)
        {
            // The first Ctrl-C or kill stops cleanly, and cancels any jobs; a second one ends the process.
            signal.Cancel = !cancellation.IsCancellationRequested;
            cancellation.Cancel();
            if (signal.Signal == PosixSignal.SIGTERM)
            {
                // Whatever sent it may not send another, and some steps cannot be interrupted.
                _ = Task.Delay(TimeSpan.FromSeconds(10))
                    .ContinueWith(_ => Environment.Exit(ExitCode.Failed), TaskScheduler.Default);
            }
        }

        using PosixSignalRegistration interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop),
            terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
        using var output = new StreamWriter(Console.OpenStandardOutput(), Console.OutputEncoding) { NewLine = "\n" };
        return Run(args, output, Console.Error, cancellation.Token);
    }
}
