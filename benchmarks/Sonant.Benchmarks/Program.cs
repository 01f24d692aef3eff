// Measures Sonant's published results again, or the papers' tables on other data, and prints them as Markdown.

using System.CommandLine;
using System.Globalization;
using Sonant.Benchmarks;
using Sonant.Cli;
using Sonant.IO;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;

var data = new Argument<string>("DATA") { Description = "The folder of corpora that docs/papers/README.md describes." };
var work = new Argument<string>("WORK") { Description = "A folder of the tables' own, whose files are replaced." };
var tables = new Argument<string[]>("TABLE") { Description = "The tables to print; all of them by default.", HelpName = "TABLE" };
tables.AcceptOnlyFromAmong(PublishedTables.Names);

var jobs = new Command("jobs", "Print the manual's tables, measured on the published corpora.") { data, work, tables };
jobs.SetAction(parsed => PrintPublished(parsed, parsed.GetValue(tables) is [_, ..] names ? names : PublishedTables.Names));

var peers = new Command("peers", "Print the tables that compare Sonant with other toolkits.") { data, work };
peers.SetAction(parsed => PrintPublished(parsed, PublishedTables.PeerNames));

var kernels = new Command("kernels", "Time the matrix kernel and Gaussian scoring.");
kernels.SetAction(_ => KernelBenchmarks.Run());

var root = new RootCommand("Measure Sonant's results.") { new PapersCommand(), jobs, peers, kernels };
ParseResult commandLine = root.Parse(args, new() { ResponseFileTokenReplacer = null });
if (commandLine.Errors.Count > 0)
{
    return Fail(ExitCode.WrongUsage, $"{commandLine.Errors[0].Message} See --help.");
}

if (args.Contains(""))
{
    return Fail(ExitCode.WrongUsage, "An argument is empty.");
}

try
{
    return commandLine.Invoke(new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
}
catch (UsageException error)
{
    return Fail(ExitCode.WrongUsage, error.Message);
}
catch (Exception error) when (error is InputException or IOException or UnauthorizedAccessException)
{
    return Fail(ExitCode.Failed, error.Message);
}

int PrintPublished(ParseResult parsed, string[] names) => PublishedTables.Print(
    new Bench(Path.GetFullPath(parsed.GetRequiredValue(data)), Path.GetFullPath(parsed.GetRequiredValue(work))), names);

static int Fail(int exitCode, string message)
{
    Console.Error.WriteLine($"error: {message}");
    return exitCode;
}
