using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using static Sonant.Benchmarks.Table;

namespace Sonant.Benchmarks;

/// <summary>The tables of two-class support vector machines on frames of speech, on one thread.</summary>
internal static class SolverTables
{
    private const string Cost = "1", Gamma = "0.08";

    public static void BesideLibSvm(Bench bench)
    {
        static int LabelOf(string phone, int position) => position != 1 ? 0 : phone == "IH" ? 1 : phone == "AH" ? -1 : 0;
        (string training, string test) = (bench.Work("pair.train"), bench.Work("pair.test"));
        int count = new SpeechFrames(bench, "libri/train").Write(training, 20_000, LabelOf);
        int tested = new SpeechFrames(bench, "libri/dev").Write(test, 20_000, LabelOf);
        (string theirs, string theirLabels) = (bench.Work("pair.libsvm"), bench.Work("pair.libsvm.labels"));
        (string log, double trainTime) = Run("svm-train", "-c", Cost, "-g", Gamma, "-m", "240", training, theirs);
        (_, double predictTime) = Run("svm-predict", test, theirs, theirLabels);
        Result ours = Train(bench, training, test, "smo");

        double objective = -Number(Regex.Match(log, "obj = ([^,]+)").Groups[1].Value);
        string[] labels = File.ReadAllLines(theirLabels);
        Header("", "Objective", "Support vectors", "Accuracy", $"Training on {count}", $"Predicting {tested}");
        Row(
            "LIBSVM",
            $"{objective:0.000}",
            Regex.Match(log, @"Total nSV = (\d+)").Groups[1].Value,
            $"{Accuracy(labels, test):0.00}",
            $"{trainTime:0.00} s",
            $"{predictTime:0.00} s");
        Row(
            "Sonant",
            $"{Number(ours.Facts["objective"]):0.000}",
            ours.SupportVectors,
            $"{Accuracy(ours.Labels, test):0.00}",
            $"{ours.Training:0.00} s",
            $"{ours.Predicting:0.00} s");
        Console.WriteLine(
            $"\nThe same prediction: {labels.Zip(ours.Labels).Count(pair => pair.First == pair.Second)} of {tested}.");
    }

    // No two states have so many frames, so the classes are two sets of phones.
    public static void Scaling(Bench bench)
    {
        static int LabelOf(string phone, int position) =>
            phone is "AA" or "AE" or "AO" or "AY" or "EH" ? 1 : phone is "M" or "N" or "NG" ? -1 : 0;
        (string training, string test) = (bench.Work("scaling.train"), bench.Work("scaling.test"));
        var frames = new SpeechFrames(bench, "libri/train");
        new SpeechFrames(bench, "libri/dev").Write(test, 40_000, LabelOf);
        Header("Frames", "SMO", "CVM", "BVM");
        foreach (int size in new[] { 1000, 10_000, 50_000, 200_000 })
        {
            string Cell(string solver)
            {
                Result result = Train(bench, training, test, solver);
                return $"{result.Training:0.0} s, {result.SupportVectors}, {Accuracy(result.Labels, test):0.00}%";
            }

            Row($"{frames.Write(training, size, LabelOf)}", Cell("smo"), Cell("cvm"), Cell("bvm"));
        }
    }

    private static Result Train(Bench bench, string training, string test, string solver)
    {
        (string model, string labels) = (bench.Work("pair.classifier"), bench.Work("pair.labels"));
        string[] settings = ["--svm-solver", solver, "--cost", Cost, "--gamma", Gamma, "--no-standardize", "--threads", "1"];
        double seconds = Run(Bench.Command, ["classify", training, "--method", "svm", "-o", model, "-q", .. settings]).Seconds;
        double predicting = Run(Bench.Command, "classify", test, "--model", model, "-o", labels, "--threads", "1").Seconds;
        return new Result(Classifier.Load(model).Describe().ToDictionary(), File.ReadAllLines(labels), seconds, predicting);
    }

    private static (string Output, double Seconds) Run(string program, params string[] arguments)
    {
        var clock = Stopwatch.StartNew();
        return (Bench.OutputOf(program, arguments), clock.Elapsed.TotalSeconds);
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static double Accuracy(string[] labels, string test) =>
        File.ReadLines(test).Zip(labels).Average(pair => pair.First.Split(' ')[0] == pair.Second ? 100 : 0);

    private sealed record Result(Dictionary<string, string> Facts, string[] Labels, double Training, double Predicting)
    {
        public string SupportVectors => Facts["support vectors"].Split(',')[0];
    }
}
