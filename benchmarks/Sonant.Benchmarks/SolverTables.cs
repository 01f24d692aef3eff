using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using static Sonant.Benchmarks.MarkdownTable;
using static Sonant.Benchmarks.Processes;

namespace Sonant.Benchmarks;

/// <summary>Measures and prints the tables of the solvers of two-class SVMs, on frames of speech and on one thread.</summary>
internal static class SolverTables
{
    // The SVM's C and the RBF kernel's gamma, as both programs take them on the command line.
    private const string Cost = "1";
    private const string Gamma = "0.08";

    private const string LibSvmCacheMegabytes = "240";
    private const int MiddleState = 1;

    /// <summary>Table <c>libsvm</c>: Sonant's SMO beside LIBSVM, on the middle states of IH and AH.</summary>
    public static void PrintBesideLibSvm(Bench bench)
    {
        string trainingPath = bench.WorkPath("pair.train");
        string testPath = bench.WorkPath("pair.test");
        int trainingCount = new SpeechFrames(bench, "libri/train").WriteLibSvmFile(trainingPath, 20_000, IhAgainstAh);
        int testCount = new SpeechFrames(bench, "libri/dev").WriteLibSvmFile(testPath, 20_000, IhAgainstAh);
        SolverResult libSvm = RunLibSvm(bench, trainingPath, testPath);
        SolverResult sonant = RunSonantSolver(bench, trainingPath, testPath, "smo");

        PrintHeader("", "Objective", "Support vectors", "Accuracy", $"Training on {trainingCount}", $"Predicting {testCount}");
        foreach ((string name, SolverResult result) in new[] { ("LIBSVM", libSvm), ("Sonant", sonant) })
        {
            PrintRow(
                name, $"{result.Objective:0.000}", result.SupportVectorCount, $"{Accuracy(result.Predictions, testPath):0.00}",
                $"{result.TrainingSeconds:0.00} s", $"{result.PredictionSeconds:0.00} s");
        }

        int agreementCount = libSvm.Predictions.Zip(sonant.Predictions).Count(pair => pair.First == pair.Second);
        Console.WriteLine($"\nThe same prediction: {agreementCount} of {testCount}.");
    }

    /// <summary>
    /// Table <c>svm-scaling</c>: the three solvers on up to 200,000 frames. No two HMM states have so many frames, so the classes
    /// are two sets of phones.
    /// </summary>
    public static void PrintScaling(Bench bench)
    {
        string trainingPath = bench.WorkPath("scaling.train");
        string testPath = bench.WorkPath("scaling.test");
        var trainingFrames = new SpeechFrames(bench, "libri/train");
        new SpeechFrames(bench, "libri/dev").WriteLibSvmFile(testPath, 40_000, OpenVowelsAgainstNasals);

        PrintHeader("Frames", "SMO", "CVM", "BVM");
        foreach (int maxFrames in new[] { 1000, 10_000, 50_000, 200_000 })
        {
            int frameCount = trainingFrames.WriteLibSvmFile(trainingPath, maxFrames, OpenVowelsAgainstNasals);
            PrintRow($"{frameCount}", MeasureCell("smo"), MeasureCell("cvm"), MeasureCell("bvm"));
        }

        string MeasureCell(string solver)
        {
            SolverResult result = RunSonantSolver(bench, trainingPath, testPath, solver);
            return $"{result.TrainingSeconds:0.0} s, {result.SupportVectorCount}, {Accuracy(result.Predictions, testPath):0.00}%";
        }
    }

    private static int IhAgainstAh(string phone, int state) => (phone, state) switch
    {
        ("IH", MiddleState) => 1,
        ("AH", MiddleState) => -1,
        _ => 0,
    };

    private static int OpenVowelsAgainstNasals(string phone, int state) => phone switch
    {
        "AA" or "AE" or "AO" or "AY" or "EH" => 1,
        "M" or "N" or "NG" => -1,
        _ => 0,
    };

    private static SolverResult RunLibSvm(Bench bench, string trainingPath, string testPath)
    {
        string model = bench.WorkPath("pair.libsvm");
        string predictionsPath = bench.WorkPath("pair.libsvm.labels");
        (string log, double trainingSeconds) =
            RunTimed("svm-train", "-c", Cost, "-g", Gamma, "-m", LibSvmCacheMegabytes, trainingPath, model);
        (_, double predictionSeconds) = RunTimed("svm-predict", testPath, model, predictionsPath);

        // LIBSVM minimises the negative of the dual objective that Sonant reports.
        double objective = -ParseNumber(Regex.Match(log, "obj = ([^,]+)").Groups[1].Value);
        string supportVectorCount = Regex.Match(log, @"Total nSV = (\d+)").Groups[1].Value;
        return new SolverResult(
            objective, supportVectorCount, File.ReadAllLines(predictionsPath), trainingSeconds, predictionSeconds);
    }

    private static SolverResult RunSonantSolver(Bench bench, string trainingPath, string testPath, string solver)
    {
        string model = bench.WorkPath("pair.classifier");
        string predictionsPath = bench.WorkPath("pair.labels");
        (_, double trainingSeconds) = RunTimed(
            SonantPath, "classify", trainingPath, "--method", "svm", "-o", model, "-q",
            "--svm-solver", solver, "--cost", Cost, "--gamma", Gamma, "--no-standardize", "--threads", "1");
        (_, double predictionSeconds) =
            RunTimed(SonantPath, "classify", testPath, "--model", model, "-o", predictionsPath, "--threads", "1");

        var description = Classifier.Load(model).Describe().ToDictionary();
        double objective = ParseNumber(description["objective"]);
        string supportVectorCount = description["support vectors"].Split(',')[0];
        return new SolverResult(
            objective, supportVectorCount, File.ReadAllLines(predictionsPath), trainingSeconds, predictionSeconds);
    }

    private static (string Output, double Seconds) RunTimed(string program, params string[] arguments)
    {
        var stopwatch = Stopwatch.StartNew();
        string output = OutputOf(program, arguments);
        return (output, stopwatch.Elapsed.TotalSeconds);
    }

    private static double ParseNumber(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    // Returns the percentage of the test file's lines whose label, which is their first field, was predicted.
    private static double Accuracy(string[] predictions, string testPath) =>
        File.ReadLines(testPath).Zip(predictions, (line, prediction) => line.Split(' ')[0] == prediction ? 100 : 0).Average();

    /// <summary>What a solver reported of its SVM, the SVM's label for each test vector, and the times of both steps.</summary>
    private sealed record SolverResult(
        double Objective, string SupportVectorCount, string[] Predictions, double TrainingSeconds, double PredictionSeconds);
}
