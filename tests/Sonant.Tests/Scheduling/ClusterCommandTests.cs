using System.Text.RegularExpressions;
using Sonant.Cli;
using Sonant.Corpora;
using Sonant.Execution;
using Sonant.Recipes;
using Sonant.Scheduling;
using Sonant.Text;

namespace Sonant.Tests.Scheduling;

public sealed class ClusterCommandTests(ToyModel toy) : IClassFixture<ToyModel>, IDisposable
{
    private readonly Scratch scratch = new();

    private string Work => scratch.PathOf("work it's");

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(Recipe.Sat, Estimator.Viterbi, 5, 1)]
    [InlineData(Recipe.Mono, Estimator.BaumWelch, 2, 0)]
    public void ShardsGiveTheSameModelAsOneMachine(Recipe recipe, Estimator estimator, int jobs, int copies)
    {
        var options = new TrainingOptions
        {
            Recipe = recipe,
            Estimator = estimator,
            Lexicon = Lexicon.Load(toy.Lexicon),
            Gaussians = 60,
            TiedStates = 30,
            AugmentedCopies = copies,
        };
        var scheduler = new InProcess((shared, own, result) =>
        {
            Assert.Equal(RemotePasses.StepKind, shared.ReadString());
            RemotePasses.RunTask(shared, own, result, new Workers(1));
        });

        new Trainer(options).Train(Corpus.Load(toy.Train)).Model.Save(scratch.PathOf("local"));
        new Trainer(options) { Cluster = new JobArrayRunner(scheduler, Work, jobs, default) }
            .Train(Corpus.Load(toy.Train)).Model.Save(scratch.PathOf("sharded"));

        Assert.InRange(scheduler.Started.Count, 19 * jobs, 50 * jobs);
        Assert.Equal(File.ReadAllBytes(scratch.PathOf("local")), File.ReadAllBytes(scratch.PathOf("sharded")));
    }

    [Theory]
    [InlineData("align", "--format", "json")]
    [InlineData("recognize", "--lm", "WORDS", "--nbest", "11", "--format", "ctm")]
    [InlineData("search", "--query", "SPAN", "--top", "12")]
    public void TasksPrintWhatOneProcessDoesAndSkipTheSameFiles(params string[] words)
    {
        ToySpeech.WriteCorpus(scratch, "corpus", 8, seed: 4);
        scratch.Write("corpus/speaker2/broken.wav", "RIFF");
        scratch.Write("corpus/speaker2/broken.lab", "ab");
        scratch.Write("corpus/speaker1/u01.lab", "ab zzz cad");
        string span = scratch.PathOf("corpus/speaker0/u00.wav") + ":0.2-0.8";
        string[] line =
            [.. words.Select(word => word == "WORDS" ? toy.WordModel : word == "SPAN" ? span : word), scratch.PathOf("corpus"),
                "--model", toy.Model];

        Outcome local = Outcome.OfSonant(line);
        Outcome sharded =
            Outcome.OfSonant([.. line, "--cluster", "command", "--launcher", "env X=1", "--jobs", "9", "--work-dir", Work]);

        Assert.Equal(3, local.ExitCode);
        Assert.Equal(local with { Error = Untimed(local.Error) }, sharded with { Error = Untimed(sharded.Error) });
        Assert.Empty(Directory.GetFileSystemEntries(Work));
    }

    [Fact]
    public async Task TasksRunByHandAndABadResultIsAskedForAgain()
    {
        string[] line = ["align", toy.Test, "--model", toy.Model];
        using StringWriter output = new() { NewLine = "\n" }, log = new();
        var error = TextWriter.Synchronized(log);
        Task<int> waiting = Task.Factory.StartNew(
            () => Program.Run([.. line, "--cluster", "manual", "--jobs", "2", "--work-dir", Work], output, error),
            TaskCreationOptions.LongRunning);
        string[] Asked()
        {
            lock (error)
            {
                return [.. log.ToString().Split('\n').Where(each => each.Contains(" shard ", StringComparison.Ordinal))];
            }
        }

        Waiting.Until(() => Asked().Length == 2);
        string step = Directory.GetDirectories(Work, "step-*", SearchOption.AllDirectories).Single();
        File.WriteAllText(Path.Combine(step, "1.result"), "half a result");
        Waiting.Until(() => Asked().Length == 3);
        Array.ForEach([Asked()[0], Asked()[2]], command => Outcome.OfTool("sh", "-c", command));

        Assert.Equal(0, await waiting);
        Assert.Equal(Outcome.OfSonant(line).Output, output.ToString());
        Assert.Contains("the step is over", Outcome.OfSonant("shard", step, "0").Error);
    }

    [Fact]
    public void AFailingLauncherLeavesNoModel()
    {
        Outcome outcome = Outcome.OfSonant(toy.TrainingArguments(
            scratch.PathOf("m.sonant"), "--cluster", "command", "--launcher", "false", "--jobs", "1", "--retries", "0",
            "--work-dir", Work));

        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains("task 0 failed 1 time (exit code 1)", outcome.Error);
        Assert.False(File.Exists(scratch.PathOf("m.sonant")));
    }

    [Theory]
    [InlineData("goes only with --cluster", "--jobs", "2")]
    [InlineData("needs --jobs", "--cluster", "slurm")]
    [InlineData("goes only with --cluster slurm", "--cluster", "manual", "--jobs", "2", "--partition", "p")]
    [InlineData("from 1 to 1000", "--cluster", "slurm", "--jobs", "1001")]
    [InlineData("goes only with mono, tri and sat", "--cluster", "slurm", "--jobs", "2", "--recipe", "svm")]
    public void WrongUsageIsExplained(string reason, params string[] options)
    {
        Outcome outcome = Outcome.OfSonant(["train", toy.Train, "--graphemes", "-o", scratch.PathOf("m.sonant"), .. options]);

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(reason, outcome.Error);
    }

    // On a slow machine there are lines of progress too.
    private static string Untimed(string log) => Regex.Replace(log, @"(?m)^[A-Za-z ,0-9]+ \d+%.*\n", "");
}
