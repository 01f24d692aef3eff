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

    // So short a job is at the mercy of a shared machine's moods, so the toolkits take turns, and each gets its median.
    public static void Aligning(Bench bench)
    {
        Header("Toolkit", "Boundary error", "`dev`, 1.2 h", "Kaldi's time over it", "`train`, 5.3 h", "Kaldi's time over it");
        List<Aligner> all = [Ours("Sonant", Bench.Command, bench)];
        if (Environment.GetEnvironmentVariable("SONANT_STANDALONE") is { Length: > 0 } standalone)
        {
            all.Add(Ours("its standalone build", standalone, bench));
        }

        if (Kaldi.IsBuilt && new Kaldi(bench).Trained() is var kaldi)
        {
            all.Add(new("Kaldi", set => kaldi.Run("align", set), kaldi.BoundaryError()));
        }

        Cost[] Medians(string set, int rounds)
        {
            Cost[][] runs = [.. Enumerable.Range(0, rounds).Select(_ => all.Select(each => each.Align(set)).ToArray())];
            return [.. all.Select((_, i) => runs.Select(round => round[i]).OrderBy(cost => cost.Seconds).ElementAt(rounds / 2))];
        }

        (Cost[] dev, Cost[] train) = (Medians("dev", 5), Medians("train", 1));
        foreach ((int i, Aligner each) in all.Index())
        {
            string Against(Cost[] costs) => Kaldi.IsBuilt && i < all.Count - 1 ? Ratio(costs[^1], costs[i]) : "";
            Row(each.Name, $"{each.BoundaryError:0.0} ms", $"{dev[i]}", Against(dev), $"{train[i]}", Against(train));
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

    private static string Ratio(Cost theirs, Cost ours) => $"{theirs.Seconds / ours.Seconds:0.0}";

    private static Aligner Ours(string name, string command, Bench bench)
    {
        (string model, string output) = (bench.Model("sat"), bench.Work("peers.ctm"));
        Cost Align(string corpus) =>
            Cost.Of([command, "align", bench.Wav(corpus), "--model", model, "--tier", "phones", "-q", "-o", output]);
        Align("timit/sample");
        return new(name, set => Align($"libri/{set}"), bench.Boundaries("timit/phones.ctm", output).MeanError);
    }

    private sealed record Aligner(string Name, Func<string, Cost> Align, double BoundaryError);
}
