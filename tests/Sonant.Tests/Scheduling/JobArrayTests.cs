using Sonant.IO;
using Sonant.Scheduling;

namespace Sonant.Tests.Scheduling;

/// <summary>Each task squares its number.</summary>
public sealed class JobArrayTests : IDisposable
{
    private const int Tasks = 4;

    private readonly Scratch scratch = new();
    private readonly List<(int Task, int Square)> merged = [];

    private static (int, int)[] Right => [(0, 0), (1, 1), (2, 4), (3, 9)];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("lost", "the scheduler lost it")]
    [InlineData("failed", "FAILED")]
    [InlineData("cut", "cut short")]
    [InlineData("altered", "checksum")]
    [InlineData("empty", "empty")]
    [InlineData("another's", "of another task")]
    public void OnlyATaskWithoutASoundResultIsTriedAgain(string mishap, string reason)
    {
        var scheduler = new InProcess(Square)
        {
            After = (step, task, attempt) =>
            {
                string result = step.PathOf($"{task}.result");
                if ((task, attempt) == (2, 1))
                {
                    byte[] bytes = File.ReadAllBytes(result);
                    File.Delete(result);
                    byte[]? left = mishap switch
                    {
                        "cut" => bytes[..^9],
                        "altered" => [.. bytes[..^5], (byte)~bytes[^5], .. bytes[^4..]],
                        "empty" => [],
                        "another's" => File.ReadAllBytes(step.PathOf("1.result")),
                        _ => null,
                    };
                    if (left is not null)
                    {
                        File.WriteAllBytes(result, left);
                    }
                }

                return mishap == "lost" ? null : "FAILED";
            },
        };
        List<string> warnings = [];

        Run(new JobArrayRunner(scheduler, scratch.Root, Tasks, default) { Warn = warnings.Add });

        Assert.Equal(Right, merged.Order());
        Assert.Equal([0, 1, 2, 3, 2], scheduler.Started);
        Assert.Contains(reason, Assert.Single(warnings));
        Assert.Empty(Directory.GetFileSystemEntries(scratch.Root));
    }

    [Fact]
    public void ATaskThatKeepsFailingIsNamedWithItsLogAndTheOthersAreKept()
    {
        var failing = new InProcess(Square)
        {
            After = (step, task, _) =>
            {
                File.Delete(step.PathOf("1.result"));
                File.WriteAllText(step.LogPathOf(task), "starting\nerror: no room\n\n");
                return "TIMEOUT";
            },
        };

        var error =
            Assert.Throws<InputException>(() =>
                Run(new JobArrayRunner(failing, scratch.Root, Tasks, default) { MaxRetries = 1 }));
        var sound = new InProcess(Square);
        Run(new JobArrayRunner(sound, scratch.Root, Tasks, default));

        Assert.Contains("1.log: task 1 failed 2 times (TIMEOUT); its log ends \"error: no room\"", error.Message);
        Assert.Equal((1, 0), (failing.Cancellations, sound.Cancellations));
        Assert.Equal([1], sound.Started);
        Assert.Equal(Right, merged.Order());
    }

    [Fact]
    public void AResultOfOtherInputsIsNotUsed()
    {
        using var interruption = new CancellationTokenSource();
        var first = new InProcess(Square) { After = (_, _, _) => Cancel(interruption) };
        Assert.Throws<OperationCanceledException>(
            () => Run(new JobArrayRunner(first, scratch.Root, Tasks, interruption.Token), offset: 5));

        Run(new JobArrayRunner(new InProcess(Square), scratch.Root, Tasks, default));

        Assert.Equal(1, first.Cancellations);
        Assert.Equal(Right, merged.Order());
    }

    [Fact]
    public void TheLatestJobOfATaskCountsUnlessAnEarlierOneIsLive()
    {
        Dictionary<int, TaskState> states =
            SlurmScheduler.ParseSqueue(
                "CLUSTER: x\n12 0 PENDING\n9 0 FAILED\n12 1 TIMEOUT\n9 1 COMPLETED\n9 2 SUSPENDED\n12 2 FAILED\n7 N/A RUNNING\n");

        Assert.Equal(
            [new(true, "job 12_0: PENDING"), new(false, "job 12_1: TIMEOUT"), new(true, "job 9_2: SUSPENDED")],
            states.OrderBy(each => each.Key).Select(each => each.Value));
    }

    [Theory]
    [InlineData("it's $HOME; `x` \"y\" %a\n*")]
    [InlineData("")]
    public void AShellGetsAWordBackAsItWas(string word) =>
        Assert.Equal($"[{word}]", Outcome.OfTool("sh", "-c", $"printf '[%s]' {TaskCommand.ShellQuote(word)}").Output);

    private static string Cancel(CancellationTokenSource source)
    {
        source.Cancel();
        return "CANCELLED";
    }

    private static void Square(BinaryReader shared, BinaryReader own, BinaryWriter result) =>
        result.Write((int)Math.Pow(own.ReadInt32(), 2));

    private void Run(JobArrayRunner jobs, int offset = 0)
    {
        merged.Clear();
        jobs.Run(shared => shared.Write(7), Tasks, (task, own) =>
            own.Write(task + offset), (task, result) => merged.Add((task, result.ReadInt32())));
    }
}
