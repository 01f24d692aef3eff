using Sonant.Scheduling;

namespace Sonant.Tests.Scheduling;

/// <summary>With shell scripts in the place of Slurm's programs. Each records its arguments.</summary>
public sealed class SlurmArgumentTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly List<string> warnings = [];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("--clusters=b", "--clusters=b")]
    [InlineData("--clusters=b", "--cluster=b")]
    [InlineData("--clusters=b", "--clusters", "b")]
    [InlineData("--clusters=b", "-Mb")]
    [InlineData("--clusters=b", "-M", "b", "--hold")]
    [InlineData("--clusters=b", "-M a", "--clusters=b")]
    [InlineData("--clusters=a,b", "--clusters=a,b")]
    [InlineData("--clusters=all", "-Mall")]
    public void TheClustersOfSbatchReachSqueueAndScancel(string expected, params string[] options)
    {
        RunStep(options, answer: "12;b");

        Assert.All(CallsOf("squeue").Concat(CallsOf("scancel")), call => Assert.Contains(expected, call));
        Assert.Contains(options[0].Split(' ')[0], Assert.Single(CallsOf("sbatch")));
    }

    [Theory]
    [InlineData("12;b")]
    [InlineData("Submitted batch job 12 on cluster b")]
    public void TheClusterInTheAnswerOfSbatchIsAskedFromThenOn(string answer)
    {
        RunStep([], answer);

        Assert.Contains("--clusters=b", CallsOf("squeue")[^1]);
        Assert.Contains("--clusters=b", Assert.Single(CallsOf("scancel")));
    }

    [Fact]
    public void JobsAreCancelledWithOptionsThatAnOldSlurmHas()
    {
        StepFolder step = RunStep(["--cluster-constraint=fast"], "Submitted batch job 12");

        Assert.Equal([$"--user={Environment.UserName}", $"--name={step.JobName}"], Assert.Single(CallsOf("scancel")));
        Assert.Empty(warnings);
    }

    [Fact]
    public void AFailureToCancelIsAWarningWithTheCommandToRun()
    {
        StepFolder step = RunStep([], "12", scancel: "echo 'Access denied' >&2; exit 1");

        Assert.Contains("scancel failed: Access denied", Assert.Single(warnings));
        Assert.Contains($"--name={step.JobName}", warnings[0]);
    }

    [Fact]
    public void JobIdsReachThoseOfAFederation()
    {
        Dictionary<int, TaskState> states =
            SlurmScheduler.ParseSqueue("4294967293 0 RUNNING\n2147483648 1 TIMEOUT\n2147483647 1 FAILED\n");

        Assert.Equal(new TaskState(true, "job 4294967293_0: RUNNING"), states[0]);
        Assert.Equal(new TaskState(false, "job 2147483648_1: TIMEOUT"), states[1]);
    }

    private StepFolder RunStep(string[] options, string answer, string scancel = "")
    {
        WriteProgram("sbatch", $"echo '{answer}'");
        WriteProgram("squeue", "");
        WriteProgram("scancel", scancel);
        var scheduler = new SlurmScheduler(new TaskCommand(["sonant"], 1), options)
        {
            ProgramFolder = scratch.Root,
            Warn = warnings.Add,
        };
        StepFolder step = StepFolder.Create(scratch.PathOf("work"), writer => writer.Write(1));
        scheduler.Poll(step);
        scheduler.Submit(step, [0]);
        scheduler.Poll(step);
        scheduler.Cancel(step);
        return step;
    }

    // Another process writes the program, since one that this process has just written may still be busy when it is started.
    private void WriteProgram(string name, string body) => Outcome.OfTool(
        "install", scratch.Write(name + ".sh", $"#!/bin/sh\necho \"$*\" >>\"$0.calls\"\n{body}\n"), scratch.PathOf(name));

    private string[][] CallsOf(string program) =>
        [.. File.ReadLines(scratch.PathOf(program + ".calls")).Select(line => line.Split(' '))];
}
