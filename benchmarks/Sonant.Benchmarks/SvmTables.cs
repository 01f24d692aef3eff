using System.Diagnostics;
using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.Evaluation;
using Sonant.Svm;
using Sonant.Text;
using static Sonant.Benchmarks.Table;

namespace Sonant.Benchmarks;

/// <summary>The tables of the SVM/HMM.</summary>
internal static class SvmTables
{
    public static void Recipes(Bench bench)
    {
        Header("Model", "Training", "File", "Phone error", "Recognising", "Word error", "Recognising");
        foreach (string[] choice in new string[][] { ["mono"], ["svm"], ["svm", "--svm-context", "none"] })
        {
            (string model, string output) = (bench.Model(choice[0]), bench.Work("svm.txt"));
            string[] Recognize(string kind, params string[] grammar)
            {
                Cost cost = Bench.Sonant(
                    ["recognize", bench.Wav("libri/dev"), "--model", model, "-o", output, .. grammar, .. choice[1..]]);
                File.Copy(output, bench.Work($"{string.Concat(choice)}.dev.{kind}.txt"), overwrite: true);
                return [$"{bench.Errors($"libri/dev.{kind}.txt", output).ErrorRate:0.00}", $"{cost}"];
            }

            Row(
            [
                $"`{string.Join(' ', choice)}`", $"{bench.TrainingCost(choice[0])}", $"{new FileInfo(model).Length / 1e6:0} MB",
                .. Recognize("phones", "--phones", "--lm", bench.Data("english/phones.2gram.arpa")),
                .. Recognize("words", "--lm", bench.Data("english/words.3gram.arpa.gz")),
            ]);
        }
    }

    public static void Sweeps(Bench bench)
    {
        SpeechModel model = SpeechModel.Load(bench.Model("svm"));
        Header("Options", "Phone error", "Machines evaluated", "Times real time");
        Measure(bench, "none", model, new());
        Measure(bench, "`--svm-context product`", model, new() { Context = SvmContext.Product });
        Measure(bench, "`--svm-context none`", model, new() { Context = SvmContext.None });
        foreach (double tying in new[] { 0.7, 0.8, 0.85, 0.9 })
        {
            Measure(bench, $"`--svm-context none --tying {tying}`", model, new() { Context = SvmContext.None, Tying = tying });
        }

        foreach (double pruning in new[] { 30, 300, 1000 })
        {
            Measure(bench, $"`--prune {pruning}`", model, new() { Pruning = pruning });
        }
    }

    public static void Variants(Bench bench)
    {
        Header("Model", "Phone error", "Machines evaluated", "Times real time");
        Measure(bench, "`mono`", SpeechModel.Load(bench.Model("mono")), new());
        Measure(bench, "`sat`", SpeechModel.Load(bench.Model("sat")), new());
        foreach (string options in new[] { "", " --states 1 --frames-per-class 3000 --context-pairs 0" })
        {
            string model = bench.Work($"svm-from-sat{options.Replace(" ", "")}.sonant");
            string[] recipe = $"--recipe svm{options}".Split(' ');
            Bench.Sonant(["train", bench.Wav("libri/train"), "--from", bench.Model("sat"), "-o", model, .. recipe]);
            Measure(bench, $"`svm --from sat{options}`", SpeechModel.Load(model), new());
        }
    }

    // In this process, which can ask the scorer how much it evaluated.
    private static void Measure(Bench bench, string name, SpeechModel model, SvmScoringOptions scoring)
    {
        var clock = Stopwatch.StartNew();
        LanguageModel bigram = LanguageModel.Load(bench.Data("english/phones.2gram.arpa"));
        var recognizer = new Recognizer(model, new RecognitionOptions { Phones = true, LanguageModel = bigram, Svm = scoring });
        IReadOnlyList<Annotation> found = recognizer.Recognize(Corpus.Load(WordTables.Quarter(bench))).Annotations;
        double speed = found.Sum(each => each.Duration) / clock.Elapsed.TotalSeconds;
        HashSet<string> ids = [.. found.Select(each => each.Id)];
        Annotation[] reference =
            [.. AnnotationFile.Load(bench.Data("libri/dev.phones.txt")).Where(each => ids.Contains(each.Id))];
        string share = recognizer.Model.Acoustics.Scorer is SvmScorer scorer
            ? $"{scorer.EvaluationCounter.MachinesPerFrame / scorer.Model.Store.Machines.Length:0.0%}"
            : "";
        Row(name, $"{Scoring.Errors(reference, found).ErrorRate:0.00}", share, $"{speed:0}");
    }
}
