using Sonant.Text;
using static Sonant.Benchmarks.Table;

namespace Sonant.Benchmarks.Peers;

/// <summary>Whole jobs beside the toolkits that are installed. Each table has all of its toolkits in one run.</summary>
internal static class PeerTables
{
    public static void Training(Bench bench)
    {
        Header("Toolkit", "Time and memory", "Times as long");
        bench.Model("sat");
        Cost ours = bench.TrainingCost("sat");
        Row("Sonant", $"{ours}", "");
        if (Kaldi.IsBuilt && new Kaldi(bench).Train() is var theirs)
        {
            Row("Kaldi", $"{theirs}", Ratio(theirs, ours));
        }
    }

    // So short a job gets the median of three runs.
    public static void Aligning(Bench bench)
    {
        Header("Toolkit", "Boundary error", "`dev`, 1.2 h", "Kaldi's time over it", "`train`, 5.3 h", "Kaldi's time over it");
        static Cost Median(Func<Cost> run) => new[] { run(), run(), run() }.OrderBy(cost => cost.Seconds).ElementAt(1);
        (string model, string output) = (bench.Model("sat"), bench.Work("peers.ctm"));
        (Cost? dev, Cost? train) = (null, null);
        if (Kaldi.IsBuilt && new Kaldi(bench).Trained() is var kaldi)
        {
            (dev, train) = (Median(() => kaldi.Run("align", "dev")), kaldi.Run("align", "train"));
            Row("Kaldi", $"{kaldi.BoundaryError():0.0} ms", $"{dev}", "", $"{train}", "");
        }

        (string Name, string? Command)[] builds =
            [("Sonant", Bench.Command), ("its standalone build", Environment.GetEnvironmentVariable("SONANT_STANDALONE"))];
        foreach ((string name, string? command) in builds.Where(build => !string.IsNullOrEmpty(build.Command)))
        {
            Cost Align(string set) =>
                Cost.Of([command!, "align", bench.Wav(set), "--model", model, "--tier", "phones", "-q", "-o", output]);
            (Cost small, Cost large) = (Median(() => Align("libri/dev")), Align("libri/train"));
            Align("timit/sample");
            string boundaries = $"{bench.Boundaries("timit/phones.ctm", output).MeanError:0.0} ms";
            Row(name, boundaries, $"{small}", Ratio(dev, small), $"{large}", Ratio(train, large));
        }
    }

    public static void Words(Bench bench)
    {
        Header("Toolkit", "Word error", "Time and memory", "Times as long");
        (string output, string trigram) = (bench.Work("peers.txt"), bench.Data(WordTables.Trigram));
        Cost ours =
            Bench.Sonant("recognize", bench.Wav("libri/dev"), "--model", bench.Model("sat"), "--lm", trigram, "-o", output);
        Row("Sonant", $"{bench.Errors("libri/dev.words.txt", output).ErrorRate:0.0}", $"{ours}", "");
        if (Kaldi.IsBuilt && new Kaldi(bench).Trained() is var kaldi)
        {
            (Cost graph, Cost search) = (kaldi.Run("graph", trigram), kaldi.Run("decode", "dev"));
            var both = new Cost(graph.Seconds + search.Seconds, Math.Max(graph.PeakBytes, search.PeakBytes));
            Row("Kaldi", $"{kaldi.WordError():0.0}", $"{search}", Ratio(search, ours));
            Row("Kaldi, with building its graph", "", $"{both}", Ratio(both, ours));
        }

        if (PocketSphinx.IsInstalled)
        {
            (Cost cost, double errors) = PocketSphinx.Decode(
                bench, Lexicon.Load(bench.Data("english/cmudict.dict")), LanguageModel.Load(trigram).Vocabulary);
            Row("PocketSphinx", $"{errors:0.0}", $"{cost}", Ratio(cost, ours));
        }
    }

    private static string Ratio(Cost? theirs, Cost ours) => $"{theirs?.Seconds / ours.Seconds:0.0}";
}
