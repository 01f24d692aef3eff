using static Sonant.Benchmarks.Table;

namespace Sonant.Benchmarks;

/// <summary>How the cost of a job goes with the threads, the hours and the machines.</summary>
internal static class ScaleTables
{
    public const int TiedStates = 2000, Gaussians = 19_000;

    public static void Threads(Bench bench)
    {
        Header("Job", "One thread", "Two", "Ratio", "Two jobs of one thread");
        (string model, string dev) = (bench.Model("sat"), bench.Wav("libri/dev"));
        (string Name, string[] Words)[] jobs =
        [
            ("training on 5.3 h", Training(bench, bench.Wav("libri/train"), "threads.sonant")),
            ("aligning 5.3 h", ["align", bench.Wav("libri/train"), "--model", model, "-o", bench.Work("threads.ctm")]),
            ("recognising the words of 1.2 h",
                ["recognize", dev, "--model", model, "--lm", bench.Data(WordTables.Trigram), "-o", bench.Work("threads.ctm")]),
        ];
        foreach ((string name, string[] words) in jobs)
        {
            (Cost one, Cost two) = (Bench.Sonant([.. words, "--threads", "1"]), Bench.Sonant([.. words, "--threads", "2"]));

            // Jobs that share nothing show the most that this machine's second core can give.
            string[] Copy(int i) =>
                [Bench.Command, .. words.Select(word => word.Replace("threads.", $"threads-{i}.")), "--threads", "1", "-q"];
            Cost pair = Cost.Of(Copy(1), Copy(2));
            Row(name, $"{one}", $"{two}", $"{one.Seconds / two.Seconds:0.00}", $"{2 * one.Seconds / pair.Seconds:0.00}");
        }
    }

    public static void Hours(Bench bench)
    {
        Header("Copies", "Training", "Times as long", "Aligning");
        double? first = null;
        foreach (int copies in new[] { 1, 10 })
        {
            string corpus = Repeated(bench, copies);
            Cost training = Bench.Sonant(Training(bench, corpus, "hours.sonant"));
            Cost aligning = Bench.Sonant("align", corpus, "--model", bench.Work("hours.sonant"), "-o", bench.Work("hours.ctm"));
            Row($"{copies}", $"{training}", $"{training.Seconds / (first ??= training.Seconds):0.0}", $"{aligning}");
        }
    }

    /// <summary>It submits jobs, so it runs only beside the Slurm of <c>.ci/slurm</c>.</summary>
    public static void Slurm(Bench bench)
    {
        if (Environment.GetEnvironmentVariable("SONANT_TEST_SLURM") != "1")
        {
            Console.Error.WriteLine("The table 'slurm' is left out; run it under .ci/slurm.");
            return;
        }

        Header("Training", "Time", "The same file");
        string local = bench.Model("sat"), model = bench.Work("slurm.sonant");
        Cost cost = Bench.Sonant(
            "train", bench.Wav("libri/train"), "--lexicon", bench.Data("english/cmudict.dict"), "-o", model,
            "--cluster", "slurm", "--jobs", "2", "--work-dir", bench.Work("cluster"));
        Row("local", $"{bench.TrainingCost("sat").Seconds:0} s", "");
        Row("`--cluster slurm --jobs 2`", $"{cost.Seconds:0} s", File.ReadAllBytes(local).AsSpan()
            .SequenceEqual(File.ReadAllBytes(model)) ? "yes" : "no");
    }

    /// <summary><c>libri/train</c> several times over, as links under new ids and speakers.</summary>
    public static string Repeated(Bench bench, int copies)
    {
        string folder = bench.Work($"train-{copies}-times");
        foreach (Corpora.Utterance utterance in Corpora.Corpus.Load(bench.Wav("libri/train")).Utterances)
        {
            for (int copy = 0; copy < copies; copy++)
            {
                string stem =
                    Path.Combine(Directory.CreateDirectory(Path.Combine(folder, $"{copy}-{utterance.Speaker}")).FullName,
                        $"{copy}-{utterance.Id}");
                File.WriteAllText(stem + ".lab", utterance.Text);
                File.Delete(stem + ".wav");
                File.CreateSymbolicLink(stem + ".wav", utterance.Recording.Name);
            }
        }

        return folder;
    }

    private static string[] Training(Bench bench, string corpus, string model) =>
    [
        "train", corpus, "--lexicon", bench.Data("english/cmudict.dict"), "--tied-states", $"{TiedStates}", "--gaussians",
        $"{Gaussians}",
        "-o", bench.Work(model),
    ];
}
