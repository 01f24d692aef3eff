using System.CommandLine;
using System.CommandLine.Help;
using System.Globalization;
using System.Text;
using Sonant.Cli.Commands;

namespace Sonant.Cli;

internal static class Program
{
    /// <summary>Runs one command line and returns its exit code.</summary>
    public static int Run(string[] args, TextWriter output, TextWriter error, CancellationToken cancellation = default)
    {
        var root = new Command("sonant", "Train acoustic models, recognise speech and align transcripts.");
        foreach (Option option in new RootCommand().Options)
        {
            root.Options.Add(option);
        }

        foreach (SonantCommand command in CommandList.Create())
        {
            root.Subcommands.Add(command);
        }

        ParseResult parsed = root.Parse(args.Length == 0 ? ["--help"] : args, new() { ResponseFileTokenReplacer = null });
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

    private static int Main(string[] args)
    {
        CultureInfo.DefaultThreadCurrentCulture = CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        using var cancellation = new CancellationTokenSource();
        Console.CancelKeyPress += (_, press) =>
        {
            // The first Ctrl-C stops cleanly; a second one kills the process.
            press.Cancel = !cancellation.IsCancellationRequested;
            cancellation.Cancel();
        };

        using var output = new StreamWriter(Console.OpenStandardOutput(), Console.OutputEncoding) { NewLine = "\n" };
        return Run(args, output, Console.Error, cancellation.Token);
    }
}
