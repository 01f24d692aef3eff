using Sonant.Cli.Output;
using Sonant.IO;
using Sonant.Scheduling;

namespace Sonant.Cli.Cluster;

/// <summary>
/// One run of a command on a cluster. Its work folder is named after the command line, so that repeating an interrupted command
/// finds the finished tasks again, even with other cluster options. The folder is deleted when the work succeeds.
/// </summary>
internal sealed class ClusterRun(Terminal terminal)
{
    public const string DefaultSharedFolder = "sonant-work";

    public required RecordedCommandLine CommandLine { get; init; }

    public required IScheduler Scheduler { get; init; }

    /// <summary>The maximum number of tasks in a step.</summary>
    public required int MaxTasks { get; init; }

    /// <summary>How many times a failed or lost task is retried.</summary>
    public required int MaxRetries { get; init; }

    /// <summary>The folder that holds the work folder. Null means the default one, which is deleted once it is empty.</summary>
    public required string? SharedFolder { get; init; }

    /// <summary>Calls <paramref name="work"/> with a runner of job arrays, and returns its result.</summary>
    public T Run<T>(Func<JobArrayRunner, T> work)
    {
        string sharedFolder = Path.GetFullPath(SharedFolder ?? DefaultSharedFolder);
        using var folder = new WorkFolder(Path.Combine(sharedFolder, $"{CommandLine.CommandName}-{CommandLine.Hash():x16}"));
        try
        {
            T result = work(new JobArrayRunner(Scheduler, folder.Path, MaxTasks, terminal.Cancellation)
            {
                MaxRetries = MaxRetries,
                Warn = warning => terminal.Note($"warning: {warning}"),
            });
            folder.Remove();
            if (SharedFolder is null)
            {
                WorkFolder.IgnoreFileErrors(() => Directory.Delete(sharedFolder, recursive: false));
            }

            return result;
        }
        catch (Exception error) when (error is OperationCanceledException or InputException or IOException)
        {
            terminal.Note($"The work so far is in {folder.Path}, for the same command to go on from. Delete it if none will.");
            throw;
        }
    }
}
