using System.Diagnostics;
using MathNet.Numerics.Distributions;
using Sonant.Lattices;
using Sonant.Svm;
using Sonant.Text;
using static Sonant.Benchmarks.MarkdownTable;

namespace Sonant.Benchmarks;

/// <summary>Measures and prints the tables of the SVM/HMM recogniser of Bolaños (2008).</summary>
internal static class SvmTables
{
    private const string ContextIndependent = "svm --context-pairs 0";

    // Table svm-sweeps has many rows, so it uses one utterance in so many.
    private const int SubsetStep = 4;

    // In the miscalibrated model, each SVM below this accuracy has an error of this standard deviation in its log-odds.
    private const float WeakAccuracy = 0.9f, CalibrationError = 5;

    private static readonly LinkWeights[] WeightGrid =
    [
        .. from weight in new[] { 4, 5, 6, 7, 8, 9, 11, 14 }
           from penalty in new[] { 0, 3, 6, 9 }
           select new LinkWeights(weight, penalty),
    ];

    /// <summary>Table <c>svm</c>: Gaussian monophones, the SVM/HMM without context, and its two rules for context.</summary>
    public static void PrintRecipes(Experiment experiment)
    {
        PrintHeader("Model", "Training", "File", "Phone error", "Change", "Word error", "Change", "Recognising words");
        (TestResult Phones, TestResult? Words) gaussians = MeasureRow("mono", "", baseline: default);
        (TestResult Phones, TestResult? Words) independent = MeasureRow(ContextIndependent, "", gaussians);
        MeasureRow("svm", "--svm-context product", independent);
        MeasureRow("svm", "--svm-context ratio", independent);

        (TestResult, TestResult?) MeasureRow(string recipe, string options, (TestResult? Phones, TestResult? Words) baseline)
        {
            TrainedModel model = experiment.Train(recipe);
            string name = options.Length == 0 ? $"`{recipe}`" : $"`{recipe}`, `{options}`";
            double megabytes = new FileInfo(model.Path).Length / 1e6;
            TestResult phones = experiment.RecognizePhones(model, experiment.TestSet, options);
            TestResult? words = experiment.HasLexicon ? experiment.RecognizeWords(model, experiment.TestSet, options) : null;
            PrintRow(
                name, $"{model.Cost}", $"{megabytes:0} MB", $"{phones:0.00}", Change(phones, baseline.Phones), $"{words:0.00}",
                Change(words, baseline.Words), $"{words?.Cost}");
            return (phones, words);
        }
    }

    /// <summary>Table <c>svm-sweeps</c>: word error with tying and with pruning, each at its own best weights.</summary>
    public static void PrintSweeps(Experiment experiment)
    {
        experiment.RequireLexicon();
        DataSet set = experiment.EveryNth(experiment.TestSet, SubsetStep);
        var options = new RecognitionOptions
        {
            LanguageModel = LanguageModel.Load(experiment.WordLanguageModel),
            KeepLattices = true,
        };
        SpeechModel trained = experiment.Train(ContextIndependent).Load();

        PrintHeader("Options", "Word error", "Change", "Weight, penalty", "SVMs evaluated", "Times real time");
        TestResult untied = MeasureRow("none", trained, new(), baseline: null);
        foreach (double tying in new[] { 0.8, 0.85, 0.9, 0.92, 0.95 })
        {
            MeasureRow($"`--tying {tying}`", trained, new() { Tying = tying }, untied);
        }

        SpeechModel miscalibrated = Miscalibrate(trained);
        TestResult miscalibratedUntied = MeasureRow("miscalibrated", miscalibrated, new(), untied);
        MeasureRow("miscalibrated, `--tying 0.9`", miscalibrated, new() { Tying = 0.9 }, miscalibratedUntied);
        foreach (double pruning in new[] { 300, 100_000 })
        {
            MeasureRow($"`--prune {pruning}`", trained, new() { Pruning = pruning }, untied);
        }

        // Recognition runs inside this process, so that the scorer can be asked how many SVMs it evaluated.
        TestResult MeasureRow(string name, SpeechModel model, SvmScoringOptions scoring, TestResult? baseline)
        {
            var stopwatch = Stopwatch.StartNew();
            var recognizer = new Recognizer(model, options with { Svm = scoring });
            CorpusResult recognized = recognizer.Recognize(set.Corpus);
            double timesRealTime = recognized.Annotations.Sum(annotation => annotation.Duration) / stopwatch.Elapsed.TotalSeconds;

            (LinkWeights weights, TestResult result) = WeightGrid
                .Select(weights => (Weights: weights, Result: ScoreWithWeights(set, recognized.Lattices, weights)))
                .MinBy(point => point.Result.ErrorRate);
            var scorer = (SvmScorer)recognizer.Model.Acoustics.Scorer;
            PrintRow(
                name, $"{result:0.00}", Change(result, baseline), $"{weights.LanguageWeight}, {weights.InsertionPenalty}",
                $"{scorer.EvaluationCounter.SvmsPerFrame / scorer.Model.Store.Svms.Length:0.0%}", $"{timesRealTime:0}");
            return result;
        }
    }

    private static string Change(TestResult? result, TestResult? baseline) =>
        result is null || baseline is null ? "" : result.ChangeFrom(baseline);

    private static TestResult ScoreWithWeights(DataSet set, IReadOnlyList<Lattice> lattices, LinkWeights weights)
    {
        Lattice Reweight(Lattice lattice) => lattice.WithWeights(weights.LanguageWeight, weights.InsertionPenalty);

        return Experiment.ScoreWords(set, [.. lattices.Select(lattice => Reweight(lattice).BestPath())]);
    }

    // Gives the inaccurate SVMs the unreliable probabilities that chapter 5 of the thesis reports.
    private static SpeechModel Miscalibrate(SpeechModel model)
    {
        var errors = new Normal(0, CalibrationError, new Random(1));
        BinarySvm AddError(BinarySvm svm) => svm.ValidationAccuracy < WeakAccuracy
            ? svm with { Sigmoid = svm.Sigmoid with { Offset = svm.Sigmoid.Offset + (float)errors.Sample() } }
            : svm;

        SvmHmmModel svms = ((SvmScorer)model.Acoustics.Scorer).Model;
        var store = new SupportVectorStore(svms.Store.Points, Array.ConvertAll(svms.Store.Svms, AddError));
        return new SpeechModel(model.Contents with { Parts = [new SvmPart(svms with { Store = store }, model.Acoustics.Hmms)] });
    }
}
