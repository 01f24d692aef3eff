using System.CommandLine;
using Sonant.Execution;
using Sonant.Recipes;
using Sonant.Scheduling;

namespace Sonant.Cli.Commands;

internal sealed class ShardCommand : SonantCommand
{
    private readonly Argument<string> folder = new("STEP") { Description = "The folder of a step, which --cluster made." };

    private readonly Argument<int[]> tasks = new("TASK")
    {
        Description = "The numbers of the tasks, from 0; by default all that are unfinished.",
        Arity = ArgumentArity.ZeroOrMore,
    };

    public ShardCommand()
        : base("shard", "Do tasks of a command that was given --cluster.") => Declare([folder, tasks], []);

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
        StepFolder step = StepFolder.Open(parsed.GetRequiredValue(folder));
        foreach (int task in parsed.GetValue(tasks) is { Length: > 0 } named ? named : step.UnfinishedTasks())
        {
            step.RunTask(task, (shared, own, result) =>
            {
                if (shared.ReadString() == RemotePasses.StepKind)
                {
                    RemotePasses.RunTask(shared, own, result, new Workers(Threads(parsed), null, terminal.Cancellation));
                }
                else
                {
                    // What is skipped is for the waiting command to say.
                    CorpusCommand.Work(shared, own, result, Threads(parsed), terminal.Silenced());
                }
            });
        }
    }
}
