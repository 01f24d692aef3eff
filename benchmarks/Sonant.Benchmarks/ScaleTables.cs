using Sonant.Corpora;
using static Sonant.Benchmarks.MarkdownTable;
using static Sonant.Benchmarks.Processes;

namespace Sonant.Benchmarks;

/// <summary>Measures and prints the tables of how a job's cost scales with threads, hours of speech and a cluster.</summary>
internal static class ScaleTables
{
    // The model's size is fixed, so that it does not grow with the corpus.
    public const int TiedStates = 2000;
    public const int Gaussians = 19_000;

    /// <summary>Table <c>threads</c>: the speed-up of training, alignment and recognition from a second thread.</summary>
    public static void PrintThreads(Bench bench)
    {
        PrintHeader("Job", "One thread", "Two", "Ratio", "Two jobs of one thread");
        string model = bench.TrainedModel("sat");
        string train = bench.WavCorpus("libri/train");
        string dev = bench.WavCorpus("libri/dev");
        string output = bench.WorkPath("threads.ctm");
        (string Name, string[] Arguments)[] jobs =
        [
            ("training on 5.3 h", TrainingArguments(bench, train, bench.WorkPath("threads.sonant"))),
            ("aligning 5.3 h", ["align", train, "--model", model, "-o", output]),
            ("recognising the words of 1.2 h", ["recognize", dev, "--model", model, "--lm", bench.WordTrigramPath, "-o", output]),
        ];
        foreach ((string name, string[] arguments) in jobs)
        {
            JobCost oneThread = RunSonant([.. arguments, "--threads", "1"]);
            JobCost twoThreads = RunSonant([.. arguments, "--threads", "2"]);

            // Two jobs that share nothing show the greatest speed-up that this computer's second core can give.
            JobCost twoJobs = JobCost.Measure(IndependentCopy(arguments, 1), IndependentCopy(arguments, 2));
            double speedUp = oneThread.Seconds / twoThreads.Seconds;
            double maxSpeedUp = 2 * oneThread.Seconds / twoJobs.Seconds;
            PrintRow(name, $"{oneThread}", $"{twoThreads}", $"{speedUp:0.00}", $"{maxSpeedUp:0.00}");
        }
    }

    /// <summary>Table <c>hours</c>: the cost of training and aligning on one copy of <c>libri/train</c>, and on ten.</summary>
    public static void PrintHours(Bench bench)
    {
        PrintHeader("Copies", "Training", "Times as long", "Aligning");
        string model = bench.WorkPath("hours.sonant");
        double? oneCopySeconds = null;
        foreach (int copies in new[] { 1, 10 })
        {
            string corpus = RepeatedTrainingCorpus(bench, copies);
            JobCost training = RunSonant(TrainingArguments(bench, corpus, model));
            JobCost aligning = RunSonant("align", corpus, "--model", model, "-o", bench.WorkPath("hours.ctm"));
            oneCopySeconds ??= training.Seconds;
            PrintRow($"{copies}", $"{training}", $"{training.Seconds / oneCopySeconds:0.0}", $"{aligning}");
        }
    }

    /// <summary>
    /// Table <c>slurm</c>: training through Slurm beside local training. Because it submits jobs, it runs only with the private
    /// Slurm that <c>.ci/slurm</c> starts.
    /// </summary>
    public static void PrintSlurm(Bench bench)
    {
        if (Environment.GetEnvironmentVariable("SONANT_TEST_SLURM") != "1")
        {
            Console.Error.WriteLine("The table 'slurm' is left out; run it under .ci/slurm.");
            return;
        }

        PrintHeader("Training", "Time", "The same file");
        string localModel = bench.TrainedModel("sat");
        string clusterModel = bench.WorkPath("slurm.sonant");
        JobCost cost = RunSonant(
            "train", bench.WavCorpus("libri/train"), "--lexicon", bench.CmuDictPath, "-o", clusterModel,
            "--cluster", "slurm", "--jobs", "2", "--work-dir", bench.WorkPath("cluster"));
        bool isIdentical = File.ReadAllBytes(localModel).AsSpan().SequenceEqual(File.ReadAllBytes(clusterModel));
        PrintRow("local", $"{bench.TrainingCost("sat").Seconds:0} s", "");
        PrintRow("`--cluster slurm --jobs 2`", $"{cost.Seconds:0} s", isIdentical ? "yes" : "no");
    }

    /// <summary>
    /// Makes a corpus of several copies of <c>libri/train</c>, as symbolic links with new ids and speakers. Returns its folder.
    /// </summary>
    public static string RepeatedTrainingCorpus(Bench bench, int copies)
    {
        string corpus = bench.WorkPath($"train-{copies}-times");
        foreach (Utterance utterance in Corpus.Load(bench.WavCorpus("libri/train")).Utterances)
        {
            for (int copy = 0; copy < copies; copy++)
            {
                string speakerFolder = Directory.CreateDirectory(Path.Combine(corpus, $"{copy}-{utterance.Speaker}")).FullName;
                string stem = Path.Combine(speakerFolder, $"{copy}-{utterance.Id}");
                File.WriteAllText(stem + ".lab", utterance.Text);
                File.Delete(stem + ".wav");
                File.CreateSymbolicLink(stem + ".wav", utterance.Recording.Name);
            }
        }

        return corpus;
    }

    private static string[] TrainingArguments(Bench bench, string corpus, string model) =>
    [
        "train", corpus, "--lexicon", bench.CmuDictPath, "--tied-states", $"{TiedStates}", "--gaussians", $"{Gaussians}",
        "-o", model,
    ];

    // Returns a command that runs a job of the table "threads" on one thread, with an output file of its own.
    private static string[] IndependentCopy(string[] arguments, int copy) =>
        [SonantPath, .. arguments.Select(argument => argument.Replace("threads.", $"threads-{copy}.")), "--threads", "1", "-q"];
}
