using System.CommandLine;
using Sonant.Cli.Cluster;
using Sonant.Cli.Output;
using Sonant.Scheduling;

namespace Sonant.Cli.Options;

/// <summary>The options that send a command's work to a cluster.</summary>
internal sealed class ClusterOptionSet
{
    private const int DefaultRetries = 2;

    private readonly ChoiceOption<SchedulerKind> scheduler = new(
        "--cluster", "Run the work as tasks: Slurm job arrays, processes that --launcher starts, or commands that you run.");

    private readonly Option<int?> maxTasks = OptionFactory.Number<int>(
        "--jobs", "The maximum number of tasks in a step. --cluster requires it.", 1, JobArrayRunner.MaxArraySize);

    private readonly Option<int?> taskThreads = OptionFactory.Number<int>(
        "--job-threads", "The number of cores for each task; 1 by default.", 1, 1024);

    private readonly Option<int?> retries = OptionFactory.Number<int>(
        "--retries", $"How many times a failed or lost task is retried; {DefaultRetries} by default.", 0, 100);

    private readonly PathOption sharedFolder = PathOption.Cache(
        "--work-dir", "DIR", $"A folder that all nodes share; ./{ClusterRun.DefaultSharedFolder} by default.");

    private readonly Option<string> launcher = OptionFactory.Text(
        "--launcher",
        "WORDS",
        "With --cluster command, the program that runs a task and waits for it, such as 'qrsh -V'; none by default.");

    // These options have the same names in sbatch, and are passed on as they are.
    private readonly Option<string>[] namedSbatchOptions =
    [
        OptionFactory.Text("--partition", "NAME", "Slurm's partition."),
        OptionFactory.Text("--account", "NAME", "Slurm's account."),
        OptionFactory.Text("--time", "LIMIT", "Slurm's time limit for a task."),
        OptionFactory.Text("--mem", "SIZE", "Slurm's memory for a task."),
    ];

    private readonly Option<string[]> otherSbatchOptions = OptionFactory.RepeatedText(
        "--sbatch", "OPTION", "Any other option of sbatch, as in --sbatch=--qos=long. It may be repeated.");

    private enum SchedulerKind
    {
        Slurm,
        Command,
        Manual,
    }

    public OptionGroup Group => new(
        "Running on a cluster", [scheduler, maxTasks, taskThreads, retries, sharedFolder, launcher, .. SlurmOptions]);

    /// <summary>The option <c>--cluster</c>, without which the others are refused.</summary>
    public Option SchedulerOption => scheduler;

    private IEnumerable<Option> SlurmOptions => [.. namedSbatchOptions, otherSbatchOptions];

    /// <summary>Returns the run that the options describe, or null if the work stays in this process.</summary>
    /// <exception cref="UsageException">An option is missing, or does not suit the scheduler.</exception>
    public ClusterRun? Read(ParseResult parsed, Terminal terminal)
    {
        if (parsed.GetValue(scheduler) is not { } kind)
        {
            parsed.Refuse(Group.Options, "goes only with --cluster");
            return null;
        }

        if (kind != SchedulerKind.Slurm)
        {
            parsed.Refuse(SlurmOptions, "goes only with --cluster slurm");
        }

        if (kind != SchedulerKind.Command)
        {
            parsed.Refuse([launcher], "goes only with --cluster command");
        }

        return new ClusterRun(terminal)
        {
            MaxTasks = parsed.GetValue(maxTasks) ?? throw new UsageException("--cluster needs --jobs."),
            MaxRetries = parsed.GetValue(retries) ?? DefaultRetries,
            SharedFolder = parsed.GetValue(sharedFolder),
            CommandLine = RecordedCommandLine.Of(parsed, Group.Options),
            Scheduler = CreateScheduler(kind, parsed, terminal),
        };
    }

    // The words that start this program again. Under the dotnet host, or inside another program, they name its assembly.
    private static string[] ThisProgram()
    {
        string assembly = Path.Combine(AppContext.BaseDirectory, "Sonant.Cli.dll");
        return Path.GetFileNameWithoutExtension(Environment.ProcessPath) switch
        {
            "sonant" or "Sonant.Cli" => [Environment.ProcessPath!],
            "dotnet" => [Environment.ProcessPath!, assembly],
            _ => ["dotnet", assembly],
        };
    }

    private IScheduler CreateScheduler(SchedulerKind kind, ParseResult parsed, Terminal terminal)
    {
        var command = new TaskCommand(ThisProgram(), parsed.GetValue(taskThreads) ?? 1);
        return kind switch
        {
            SchedulerKind.Slurm => new SlurmScheduler(command, SbatchArguments(parsed))
            {
                Warn = warning => terminal.Note($"warning: {warning}"),
            },
            SchedulerKind.Command => new ProcessScheduler(command, LauncherWords(parsed)),
            _ => new ManualScheduler(command, terminal.Instruct),
        };
    }

    private string[] SbatchArguments(ParseResult parsed) =>
    [
        .. namedSbatchOptions.Where(parsed.Has).Select(option => $"{option.Name}={parsed.GetValue(option)}"),
        .. parsed.GetValue(otherSbatchOptions) ?? [],
    ];

    private string[] LauncherWords(ParseResult parsed) =>
        parsed.GetValue(launcher)?.Split(' ', StringSplitOptions.RemoveEmptyEntries) ?? [];
}
