using System.Diagnostics;
using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.Evaluation;
using Sonant.Svm;
using Sonant.Text;
using static Sonant.Benchmarks.MarkdownTable;
using static Sonant.Benchmarks.Processes;

namespace Sonant.Benchmarks;

/// <summary>Measures and prints the tables of the SVM/HMM recogniser of Bolaños (2008), on <c>libri/dev</c>.</summary>
internal static class SvmTables
{
    /// <summary>Table <c>svm</c>: the SVM/HMM, with and without its context-dependent SVMs, beside Gaussian monophones.</summary>
    public static void PrintRecipes(Bench bench)
    {
        PrintHeader("Model", "Training", "File", "Phone error", "Recognising", "Word error", "Recognising");
        MeasureRecipeRow(bench, "mono");
        MeasureRecipeRow(bench, "svm");
        MeasureRecipeRow(bench, "svm", "--svm-context", "none");
    }

    /// <summary>Table <c>svm-sweeps</c>: one model with several settings of context, tying and pruning.</summary>
    public static void PrintSweeps(Bench bench)
    {
        SpeechModel model = SpeechModel.Load(bench.TrainedModel("svm"));
        var contextIndependent = new SvmScoringOptions { Context = SvmContext.None };

        PrintHeader("Options", "Phone error", "SVMs evaluated", "Times real time");
        MeasurePhoneRow(bench, "none", model);
        MeasurePhoneRow(bench, "`--svm-context product`", model, new SvmScoringOptions { Context = SvmContext.Product });
        MeasurePhoneRow(bench, "`--svm-context none`", model, contextIndependent);
        foreach (double tying in new[] { 0.7, 0.8, 0.85, 0.9 })
        {
            MeasurePhoneRow(bench, $"`--svm-context none --tying {tying}`", model, contextIndependent with { Tying = tying });
        }

        foreach (double pruning in new[] { 30, 300, 1000 })
        {
            MeasurePhoneRow(bench, $"`--prune {pruning}`", model, new SvmScoringOptions { Pruning = pruning });
        }
    }

    /// <summary>Table <c>svm-variants</c>: SVMs that are trained from a <c>sat</c> model, beside Gaussian models.</summary>
    public static void PrintVariants(Bench bench)
    {
        PrintHeader("Model", "Phone error", "SVMs evaluated", "Times real time");
        MeasurePhoneRow(bench, "`mono`", SpeechModel.Load(bench.TrainedModel("mono")));
        MeasurePhoneRow(bench, "`sat`", SpeechModel.Load(bench.TrainedModel("sat")));
        string[][] variants = [[], ["--states", "1", "--frames-per-class", "3000", "--context-pairs", "0"]];
        foreach (string[] options in variants)
        {
            string model = bench.WorkPath($"svm-from-sat{string.Concat(options)}.sonant");
            string corpus = bench.WavCorpus("libri/train");
            RunSonant(["train", corpus, "--from", bench.TrainedModel("sat"), "-o", model, "--recipe", "svm", .. options]);
            MeasurePhoneRow(bench, $"`{string.Join(' ', options.Prepend("svm --from sat"))}`", SpeechModel.Load(model));
        }
    }

    private static void MeasureRecipeRow(Bench bench, string recipe, params string[] recognitionOptions)
    {
        string model = bench.TrainedModel(recipe);
        string name = string.Join(' ', recognitionOptions.Prepend(recipe));
        double megabytes = new FileInfo(model).Length / 1e6;
        string[] phoneCells = RecognitionCells("phones", "--phones", "--lm", bench.PhoneBigramPath);
        string[] wordCells = RecognitionCells("words", "--lm", bench.WordTrigramPath);
        PrintRow([$"`{name}`", $"{bench.TrainingCost(recipe)}", $"{megabytes:0} MB", .. phoneCells, .. wordCells]);

        string[] RecognitionCells(string tier, params string[] grammarOptions)
        {
            string corpus = bench.WavCorpus("libri/dev");
            string hypothesis = bench.WorkPath($"{name.Replace(" ", "")}.dev.{tier}.txt");
            JobCost cost =
                RunSonant(["recognize", corpus, "--model", model, "-o", hypothesis, .. grammarOptions, .. recognitionOptions]);
            return [$"{bench.ErrorRate($"libri/dev.{tier}.txt", hypothesis):0.00}", $"{cost}"];
        }
    }

    // Recognises the phones of a quarter of libri/dev. It runs inside this process, so that it can ask the scorer how many SVMs
    // were evaluated.
    private static void MeasurePhoneRow(Bench bench, string name, SpeechModel model, SvmScoringOptions? scoring = null)
    {
        var stopwatch = Stopwatch.StartNew();
        var options = new RecognitionOptions
        {
            Phones = true,
            LanguageModel = LanguageModel.Load(bench.PhoneBigramPath),
            Svm = scoring ?? new SvmScoringOptions(),
        };
        var recognizer = new Recognizer(model, options);
        IReadOnlyList<Annotation> hypothesis = recognizer.Recognize(Corpus.Load(LibriSubsets.DevQuarter(bench))).Annotations;
        double timesRealTime = hypothesis.Sum(annotation => annotation.Duration) / stopwatch.Elapsed.TotalSeconds;

        HashSet<string> ids = [.. hypothesis.Select(annotation => annotation.Id)];
        Annotation[] reference =
            [.. AnnotationFile.Load(bench.DataPath("libri/dev.phones.txt")).Where(annotation => ids.Contains(annotation.Id))];
        string evaluatedShare = recognizer.Model.Acoustics.Scorer is SvmScorer scorer
            ? $"{scorer.EvaluationCounter.SvmsPerFrame / scorer.Model.Store.Svms.Length:0.0%}"
            : "";
        PrintRow(name, $"{Scoring.Errors(reference, hypothesis).ErrorRate:0.00}", evaluatedShare, $"{timesRealTime:0}");
    }
}
