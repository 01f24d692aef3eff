using System.CommandLine;
using System.CommandLine.Parsing;
using System.IO.Hashing;
using Sonant.IO;
using Sonant.Scheduling;

namespace Sonant.Cli.Commands;

/// <summary>The options that send a command's work to a cluster.</summary>
internal sealed class ClusterInput
{
    private const string UsualFolder = "sonant-work";

    private readonly ChoiceOption<Kind> cluster = new(
        "--cluster", "Run the work as tasks: Slurm job arrays, processes that --launcher starts, or commands that you run.");

    private readonly Option<int?> jobs =
        OptionChecks.Number<int>("--jobs", "The most tasks in each step.", 1, JobArrayRunner.MaxArraySize);

    private readonly Option<int?> threads =
        OptionChecks.Number<int>("--job-threads", "The cores of each task; 1 by default.", 1, 1024);

    private readonly Option<int?> retries = OptionChecks.Number<int>(
        "--retries", "How often a failed or lost task is tried again; 2 by default.", 0, 100);

    private readonly Option<string> folder = OptionChecks.Text(
        "--work-dir", "DIR", $"A folder that all nodes share; ./{UsualFolder} by default.");

    private readonly Option<string> launcher = OptionChecks.Text(
        "--launcher", "WORDS", "With --cluster command: what runs a task and waits for it, such as 'qrsh -V'; none by default.");

    private readonly Option<string>[] passedOn =
    [
        OptionChecks.Text("--partition", "NAME", "Slurm's partition."),
        OptionChecks.Text("--account", "NAME", "Slurm's account."),
        OptionChecks.Text("--time", "LIMIT", "Slurm's time limit for a task."),
        OptionChecks.Text("--mem", "SIZE", "Slurm's memory for a task."),
    ];

    private readonly Option<string[]> sbatch = new("--sbatch")
    {
        Description = "Any other option of sbatch, as in --sbatch=--qos=long; repeat it for each.",
        HelpName = "OPTION",
    };

    private enum Kind
    {
        Slurm,
        Command,
        Manual,
    }

    public IEnumerable<Option> Options => [cluster, jobs, threads, retries, folder, launcher, .. passedOn, sbatch];

    public Option Switch => cluster;

    /// <summary>True if the work is to go to a cluster. Options that do not fit that are wrong usage.</summary>
    public bool Check(ParseResult parsed)
    {
        Kind? kind = parsed.GetValue(cluster);
        OptionChecks.Refuse(parsed, kind is null ? Options : [], "goes only with --cluster");
        OptionChecks.Refuse(parsed, kind == Kind.Slurm ? [] : [.. passedOn, sbatch], "goes only with --cluster slurm");
        OptionChecks.Refuse(parsed, kind == Kind.Command ? [] : [launcher], "goes only with --cluster command");
        if (kind is not null && parsed.GetValue(jobs) is null)
        {
            throw new UsageException("--cluster needs --jobs.");
        }

        return kind is not null;
    }

    /// <summary>
    /// Does the work in a folder that the same command finds again, whatever it then says of the cluster. The folder goes once
    /// the work is done.
    /// </summary>
    public T Run<T>(ParseResult parsed, Terminal terminal, Func<JobArrayRunner, T> work)
    {
        string parent = Path.GetFullPath(parsed.GetValue(folder) ?? UsualFolder);
        ulong name = XxHash64.HashToUInt64(BinaryFields.Serialize(writer => Write(writer, parsed)));
        using var run = new WorkFolder(Path.Combine(parent, $"{parsed.CommandResult.Command.Name}-{name:x16}"));
        try
        {
            T result = work(new(Scheduler(parsed, terminal), run.Path, parsed.GetValue(jobs)!.Value, terminal.Cancellation)
            {
                MaxRetries = parsed.GetValue(retries) ?? 2,
                Warn = warning => terminal.Note($"warning: {warning}"),
            });
            run.Remove();
            if (parsed.GetValue(folder) is null)
            {
                WorkFolder.IgnoreFileErrors(() => Directory.Delete(parent, recursive: false));
            }

            return result;
        }
        catch (Exception error) when (error is OperationCanceledException or InputException or IOException)
        {
            terminal.Note($"The work so far is in {run.Path}, for the same command to go on from. Delete it if none will.");
            throw;
        }
    }

    /// <summary>
    /// Stores the working directory, and the command line without what it says of the cluster or of how to run.
    /// </summary>
    public void Write(BinaryWriter writer, ParseResult parsed)
    {
        HashSet<string> dropped = [.. Options.Select(option => option.Name), "--threads", "--quiet"];
        writer.Write(Environment.CurrentDirectory);
        writer.WriteList<string>(
            [
                parsed.CommandResult.Command.Name,
                .. from option in parsed.CommandResult.Children.OfType<OptionResult>()
                   where !option.Implicit && !dropped.Contains(option.Option.Name)
                   from word in option.Tokens.Count == 0
                       ? [option.Option.Name]
                       : option.Tokens.SelectMany(token => new[] { option.Option.Name, token.Value })
                   select word,
                "--",
                .. from argument in parsed.CommandResult.Command.Arguments
                   from token in parsed.GetResult(argument)!.Tokens
                   select token.Value,
            ],
            writer.Write);
    }

    // Under the dotnet host, or inside another program, the command is its assembly.
    private static string[] ThisProgram() =>
        Path.GetFileNameWithoutExtension(Environment.ProcessPath) is var name && name is "sonant" or "Sonant.Cli"
            ? [Environment.ProcessPath!]
            : [name == "dotnet" ? Environment.ProcessPath! : "dotnet", Path.Combine(AppContext.BaseDirectory, "Sonant.Cli.dll")];

    private IScheduler Scheduler(ParseResult parsed, Terminal terminal)
    {
        var command = new TaskCommand(ThisProgram(), parsed.GetValue(threads) ?? 1);
        return parsed.GetValue(cluster) switch
        {
            Kind.Slurm => new SlurmScheduler(
                command,
                [
                    .. passedOn.Where(each => parsed.GetValue(each) is not null)
                        .Select(each => $"{each.Name}={parsed.GetValue(each)}"),
                    .. parsed.GetValue(sbatch) ?? [],
                ]),
            Kind.Command =>
                new ProcessScheduler(command, parsed.GetValue(launcher)?.Split(' ', StringSplitOptions.RemoveEmptyEntries) ?? []),
            _ => new ManualScheduler(command, terminal.Ask),
        };
    }
}
