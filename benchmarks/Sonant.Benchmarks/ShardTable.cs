using System.Diagnostics;
using Sonant.Corpora;
using Sonant.Execution;
using Sonant.IO;
using Sonant.Scheduling;
using Sonant.Text;
using static Sonant.Benchmarks.Table;

namespace Sonant.Benchmarks;

/// <summary>
/// The parts of a sharded training's time, from one run with four tasks in a step and one with one task and twice the speech; and
/// what they come to on a cluster.
/// </summary>
internal sealed class ShardTable : IScheduler, IProgress<ProgressReport>
{
    private const int Nodes = 64, Hours = 1000;

    private readonly Stopwatch whole = new(), inTasks = new(), sinceReport = new();
    private readonly List<double> merges = [];
    private int steps, reports;

    public static void Print(Bench bench)
    {
        (ShardTable four, ShardTable twice) = (new(), new());
        double hours = four.Train(bench, copies: 1, jobs: 4);
        twice.Train(bench, copies: 2, jobs: 1);
        (int steps, double merge) = (four.steps, four.merges.Order().ElementAt(four.merges.Count / 2));
        double start = ((2 * four.inTasks.Elapsed.TotalSeconds) - twice.inTasks.Elapsed.TotalSeconds) / (7 * steps);
        double work = (four.inTasks.Elapsed.TotalSeconds - (4 * steps * start)) / hours;
        double Rest(ShardTable run, int jobs) => (run.whole.Elapsed - run.inTasks.Elapsed).TotalSeconds - (jobs * steps * merge);
        double serial = (Rest(twice, 1) - Rest(four, 4)) / hours, once = Rest(four, 4) - (serial * hours);

        Header("Part", "Measured", $"Estimate for {Hours} h on {Nodes} nodes");
        (string Name, string Measured, double Seconds)[] parts =
        [
            ("the tasks' work", $"{work:0.0} s an hour", work * Hours / Nodes),
            ($"starting a task, in each of {steps} steps", $"{start:0.00} s", steps * start),
            ("checking and merging a result", $"{1000 * merge:0} ms", steps * Nodes * merge),
            ("features, the tree and task files, on one node", $"{serial:0.00} s an hour", serial * Hours),
            ("the small models and the updates, on one node", $"{once:0} s", once),
        ];
        Array.ForEach(parts, part => Row(part.Name, part.Measured, $"{part.Seconds:0} s"));
        Row("in all", "", $"{parts.Sum(part => part.Seconds) / 60:0} min");
    }

    public void Submit(StepFolder step, IReadOnlyList<int> tasks)
    {
        inTasks.Start();
        foreach (int task in tasks)
        {
            Bench.Output("shard", step.Path, $"{task}");
        }

        inTasks.Stop();
        (steps, reports) = (steps + 1, 0);
    }

    public IReadOnlyDictionary<int, TaskState> Poll(StepFolder step) => new Dictionary<int, TaskState>();

    public void Cancel(StepFolder step)
    {
    }

    // Each merge ends with a report.
    public void Report(ProgressReport value)
    {
        merges.AddRange(steps > 0 && ++reports == 2 ? [sinceReport.Elapsed.TotalSeconds] : []);
        sinceReport.Restart();
    }

    // Returns the hours of speech.
    private double Train(Bench bench, int copies, int jobs)
    {
        var options = new TrainingOptions
        {
            Lexicon = Lexicon.Load(bench.Data("english/cmudict.dict")),
            TiedStates = ScaleTables.TiedStates,
            Gaussians = ScaleTables.Gaussians,
        };
        Corpus corpus = Corpus.Load(ScaleTables.Repeated(bench, copies));
        using var folder = new WorkFolder(bench.Work("shards"));
        whole.Start();
        SpeechModel model =
            new Trainer(options) { Cluster = new JobArrayRunner(this, folder.Path, jobs, default) }.Train(corpus, this).Model;
        whole.Stop();
        folder.Remove();
        return model.Contents.Provenance.Seconds / 3600;
    }
}
