using System.Diagnostics;
using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.Svm;
using static Sonant.Benchmarks.MarkdownTable;

namespace Sonant.Benchmarks;

/// <summary>Measures and prints the tables of the SVM/HMM recogniser of Bolaños (2008).</summary>
internal static class SvmTables
{
    /// <summary>Table <c>svm</c>: the SVM/HMM, with and without its context-dependent SVMs, beside Gaussian monophones.</summary>
    public static void PrintRecipes(Experiment experiment)
    {
        PrintHeader("Model", "Training", "File", "Phone error", "Recognising", "Word error", "Recognising");
        MeasureRecipeRow(experiment, "mono");
        MeasureRecipeRow(experiment, "svm");
        MeasureRecipeRow(experiment, "svm", "--svm-context none");
    }

    /// <summary>Table <c>svm-sweeps</c>: one model with several settings of context, tying and pruning.</summary>
    public static void PrintSweeps(Experiment experiment)
    {
        SpeechModel model = experiment.Train("svm").Load();
        var contextIndependent = new SvmScoringOptions { Context = SvmContext.None };

        PrintHeader("Options", "Phone error", "SVMs evaluated", "Times real time");
        MeasurePhoneRow(experiment, "none", model);
        MeasurePhoneRow(experiment, "`--svm-context product`", model, new SvmScoringOptions { Context = SvmContext.Product });
        MeasurePhoneRow(experiment, "`--svm-context none`", model, contextIndependent);
        foreach (double tying in new[] { 0.7, 0.8, 0.85, 0.9 })
        {
            SvmScoringOptions tied = contextIndependent with { Tying = tying };
            MeasurePhoneRow(experiment, $"`--svm-context none --tying {tying}`", model, tied);
        }

        foreach (double pruning in new[] { 30, 300, 1000 })
        {
            MeasurePhoneRow(experiment, $"`--prune {pruning}`", model, new SvmScoringOptions { Pruning = pruning });
        }
    }

    /// <summary>Table <c>svm-variants</c>: SVMs that are trained from a <c>sat</c> model, beside Gaussian models.</summary>
    public static void PrintVariants(Experiment experiment)
    {
        PrintHeader("Model", "Phone error", "SVMs evaluated", "Times real time");
        MeasurePhoneRow(experiment, "`mono`", experiment.Train("mono").Load());
        MeasurePhoneRow(experiment, "`sat`", experiment.Train("sat").Load());
        foreach (string recipe in new[] { "svm", "svm --states 1 --frames-per-class 3000 --context-pairs 0" })
        {
            MeasurePhoneRow(experiment, $"`{recipe} --from sat`", experiment.Train(recipe, experiment.Train("sat")).Load());
        }
    }

    private static void MeasureRecipeRow(Experiment experiment, string recipe, string options = "")
    {
        TrainedModel model = experiment.Train(recipe);
        string name = $"{recipe} {options}".Trim();
        double megabytes = new FileInfo(model.Path).Length / 1e6;
        TestResult phones = experiment.RecognizePhones(model, experiment.TestSet, options);
        TestResult? words = experiment.HasLexicon ? experiment.RecognizeWords(model, experiment.TestSet, options) : null;
        PrintRow(
            $"`{name}`", $"{model.Cost}", $"{megabytes:0} MB", $"{phones:0.00}", $"{phones.Cost}", $"{words:0.00}",
            $"{words?.Cost}");
    }

    // Recognises the phones of a quarter of the test set. It runs inside this process, so that it can ask the scorer how many
    // SVMs were evaluated.
    private static void MeasurePhoneRow(Experiment experiment, string name, SpeechModel model, SvmScoringOptions? scoring = null)
    {
        DataSet set = experiment.EveryNth(experiment.TestSet, 4);
        Corpus corpus = set.Corpus;
        RecognitionOptions options = experiment.PhoneRecognition with { Svm = scoring ?? new SvmScoringOptions() };
        var stopwatch = Stopwatch.StartNew();
        var recognizer = new Recognizer(model, options);
        IReadOnlyList<Annotation> hypothesis = recognizer.Recognize(corpus).Annotations;
        double timesRealTime = hypothesis.Sum(annotation => annotation.Duration) / stopwatch.Elapsed.TotalSeconds;

        string evaluatedShare = recognizer.Model.Acoustics.Scorer is SvmScorer scorer
            ? $"{scorer.EvaluationCounter.SvmsPerFrame / scorer.Model.Store.Svms.Length:0.0%}"
            : "";
        PrintRow(name, $"{experiment.ScorePhones(set, hypothesis):0.00}", evaluatedShare, $"{timesRealTime:0}");
    }
}
