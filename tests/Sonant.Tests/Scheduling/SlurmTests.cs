using System.Diagnostics;

namespace Sonant.Tests.Scheduling;

/// <summary>With the Slurm that <c>.ci/slurm</c> starts. The command is a process, as it is for a user.</summary>
public sealed class SlurmTests : IClassFixture<ToyModel>, IDisposable
{
    private readonly Scratch scratch;
    private readonly ToyModel toy;

    public SlurmTests(ToyModel toy)
    {
        Needs.OwnSlurm();
        (this.toy, scratch) = (toy, new Scratch());
    }

    private string Work => scratch.PathOf("work 100%a");

    private string[] Cluster => ["--cluster", "slurm", "--jobs", "2", "--work-dir", Work];

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void TrainingSurvivesAKilledTaskAndGivesTheLocalModel()
    {
        using Process training = Start(toy.TrainingArguments(scratch.PathOf("slurm.sonant"), Cluster));

        // A task may finish before the signal reaches it, so they are killed until one is seen to have died.
        Waiting.Until(() =>
        {
            foreach (string task in Queue("%i", "--states=running").Take(1))
            {
                Outcome.OfProcess(new("scancel", ["--batch", "--signal=KILL", task]));
                Waiting.Until(() => !Queue("%i").Contains(task));
            }

            return training.HasExited || Queue("%T", "--states=failed,cancelled", "--partition=main").Length > 0;
        });
        string log = training.StandardError.ReadToEnd();
        training.WaitForExit();

        Assert.True(training.ExitCode == 0, log);
        Assert.Contains("is tried again (job", log);
        Assert.Equal(File.ReadAllBytes(toy.Model), File.ReadAllBytes(scratch.PathOf("slurm.sonant")));
        Assert.Empty(Directory.GetFileSystemEntries(Work));
    }

    [Fact]
    public void LimitsArePassedOnCtrlCCancelsAndAFinishedTaskIsKept()
    {
        string[] line = ["align", toy.Test, "--model", toy.Model];
        string[] limits = ["--partition", "other", "--account", "lab", "--time", "7", "--mem", "300M", "--job-threads", "2"];
        using (Process held = Start([.. line, .. Cluster, .. limits, "--sbatch=--hold"]))
        {
            Waiting.Until(() => Queue("%i", "--partition=other").Length == 2);
            Assert.All(Queue("%a %l %m %c", "--partition=other"), task => Assert.Equal("lab 7:00 300M 2", task));
            Outcome.OfTool("scontrol", "release", Queue("%i", "--partition=other").Single(task => task.EndsWith('0')));
            Waiting.Until(() => Directory.GetFiles(Work, "0.result", SearchOption.AllDirectories).Length == 1);

            // A process that is started in the background ignores Ctrl-C's own signal, and this one is handled alike.
            Outcome.OfTool("sh", "-c", $"kill -TERM {held.Id}");
            Assert.Contains("interrupted", held.StandardError.ReadToEnd());
            Waiting.Until(() => Queue("%i", "--partition=other").Length == 0);
        }

        using Process again = Start([.. line, .. Cluster, "--partition", "other", "--sbatch=--comment=again"]);

        Assert.Equal(Outcome.OfSonant(line).Output, again.StandardOutput.ReadToEnd());
        Assert.Equal(["1 again"], Queue("%K %k", "--states=all").Where(task => task.EndsWith("again", StringComparison.Ordinal)));
    }

    [Fact]
    public void ARefusalIsPassedOn()
    {
        Outcome outcome = Outcome.OfSonant(["align", toy.Test, "--model", toy.Model, .. Cluster, "--partition", "none"]);

        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains("nvalid partition", outcome.Error);
    }

    private static string[] Queue(string format, params string[] filters) =>
        Outcome.OfTool("squeue", ["--noheader", "--array", $"--format={format}", .. filters]).Output
            .Split('\n', StringSplitOptions.RemoveEmptyEntries);

    private static Process Start(string[] arguments) => Process.Start(
        new ProcessStartInfo(Needs.Tool("dotnet"), [Path.Combine(AppContext.BaseDirectory, "Sonant.Cli.dll"), .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
}
