using System.CommandLine;
using Sonant.Cli.Cluster;
using Sonant.Cli.Output;
using Sonant.Execution;
using Sonant.IO;
using Sonant.Recipes;
using Sonant.Scheduling;

namespace Sonant.Cli.Commands;

/// <summary>
/// <c>sonant shard</c>: what a cluster's node runs. A step's input begins with its kind, which is either a pass of training or a
/// <see cref="ShardedCommand{TResult}"/>.
/// </summary>
internal sealed class ShardCommand : SonantCommand
{
    /// <summary>The kind of a step that belongs to a <see cref="ShardedCommand{TResult}"/>.</summary>
    public const string CommandStepKind = "command";

    private readonly Argument<string> stepFolder = new("STEP") { Description = "The folder of a step, which --cluster made." };

    private readonly Argument<int[]> taskNumbers = new("TASK")
    {
        Description = "The numbers of the tasks, from 0; by default all that are unfinished.",
        Arity = ArgumentArity.ZeroOrMore,
    };

    public ShardCommand()
        : base("shard", "Run tasks of a command that was given --cluster.") => Declare([stepFolder, taskNumbers]);

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
        StepFolder step = StepFolder.Open(parsed.GetRequiredValue(stepFolder));
        int threads = Threads(parsed);
        IEnumerable<int> tasks = parsed.GetValue(taskNumbers) is { Length: > 0 } named ? named : step.UnfinishedTasks();
        foreach (int task in tasks)
        {
            step.RunTask(task, (stepInput, taskInput, result) =>
            {
                if (stepInput.ReadString() == RemotePasses.StepKind)
                {
                    RemotePasses.RunTask(stepInput, taskInput, result, new Workers(threads, null, terminal.Cancellation));
                }
                else
                {
                    // The task prints nothing, since the waiting command reports what was skipped.
                    RunCommandTask(stepInput, taskInput, result, threads, terminal.Silenced());
                }
            });
        }
    }

    private static void RunCommandTask(
        BinaryReader stepInput, BinaryReader taskInput, BinaryWriter result, int threads, Terminal terminal)
    {
        var commandLine = RecordedCommandLine.Read(stepInput);
        Environment.CurrentDirectory = commandLine.WorkingDirectory;
        ParseResult parsed = Program.Parse(commandLine.WithThreads(threads));
        if (parsed is not { Errors.Count: 0, CommandResult.Command: IShardedCommand command })
        {
            string cause = $"its command is not understood here ({string.Join(' ', commandLine.Words)})";
            throw new InputException("the step", cause, "check its paths");
        }

        command.RunTask(parsed, stepInput, taskInput, result, terminal);
    }
}
