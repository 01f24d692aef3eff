using Sonant.Annotations;
using Sonant.Evaluation;
using static Sonant.Benchmarks.MarkdownTable;
using static Sonant.Benchmarks.Processes;

namespace Sonant.Benchmarks;

/// <summary>Measures and prints the tables that compare the Gaussian recipes on phone recognition and alignment.</summary>
internal static class RecipeTables
{
    public static readonly string[] GaussianRecipes = ["mono", "tri", "sat"];

    // A phone that is longer than this has probably absorbed a pause.
    private const double MaxPlausiblePhoneSeconds = 0.5;

    /// <summary>Table <c>phones</c>: each model's size, training cost and phone error.</summary>
    public static void PrintPhones(Bench bench)
    {
        PrintHeader("Recipe", "States", "Gaussians", "Training", "Phone error, `dev`", "`dev-mp3`", "Recognising `dev`");
        foreach (string recipe in GaussianRecipes)
        {
            (double devErrorRate, JobCost devCost) = RecognizePhones(bench, recipe, "dev");
            (double mp3ErrorRate, _) = RecognizePhones(bench, recipe, "dev-mp3");
            var description = SpeechModel.Load(bench.TrainedModel(recipe)).Describe().ToDictionary();
            PrintRow(
                $"`{recipe}`", description["states"], description["gaussians"], $"{bench.TrainingCost(recipe)}",
                $"{devErrorRate:0.0}", $"{mp3ErrorRate:0.0}", $"{devCost}");
        }
    }

    /// <summary>Table <c>alignment</c>: each model's boundary error on TIMIT, and the cost of aligning <c>dev</c>.</summary>
    public static void PrintAlignment(Bench bench)
    {
        PrintHeader("Recipe", "Boundaries", "Mean error", "Within 10 ms", "25 ms", "50 ms", "Aligning `dev`");
        foreach (string recipe in GaussianRecipes)
        {
            foreach ((string name, string[] boundaryOptions) in TimitSample.BoundaryKinds)
            {
                string[] options = ["--model", bench.TrainedModel(recipe), .. boundaryOptions];
                BoundaryScore score = TimitSample.AlignAndScore(bench, SonantPath, options);
                JobCost cost = RunSonant(["align", bench.WavCorpus("libri/dev"), "-o", bench.WorkPath("dev.tsv"), .. options]);
                PrintRow([$"`{recipe}`", name, .. BoundaryCells(score), $"{cost}"]);
            }
        }
    }

    /// <summary>Table <c>graphemes</c>: a model of Mboshi is trained without a lexicon, and aligns its own corpus.</summary>
    public static void PrintGraphemes(Bench bench)
    {
        PrintHeader("Recipe", "Training", "Files aligned", "Phones longer than 0.5 s");
        string corpus = bench.WavCorpus("mboshi/train");
        string model = bench.WorkPath("mboshi.sonant");
        string alignment = bench.WorkPath("mboshi.ctm");
        int fileCount = Directory.GetFiles(corpus, "*.wav", SearchOption.AllDirectories).Length;
        foreach (string recipe in new[] { "mono", "sat" })
        {
            JobCost training = RunSonant("train", corpus, "--graphemes", "--recipe", recipe, "-o", model);
            RunSonant("align", corpus, "--model", model, "--tier", "phones", "-o", alignment);
            IReadOnlyList<Annotation> aligned = AnnotationFile.Load(alignment);
            Interval[] phones = [.. aligned.SelectMany(annotation => annotation.Tiers[0].Intervals)];
            int overlongCount = phones.Count(phone => phone.Duration > MaxPlausiblePhoneSeconds);
            PrintRow($"`{recipe}`", $"{training}", $"{aligned.Count} of {fileCount}", $"{overlongCount} of {phones.Length}");
        }
    }

    /// <summary>Formats the mean boundary error, and the shares of boundaries that are within 10, 25 and 50 ms.</summary>
    public static string[] BoundaryCells(BoundaryScore score) =>
        [$"{score.MeanError:0.0} ms", $"{score.Within(10):0.0}%", $"{score.Within(25):0.0}%", $"{score.Within(50):0.0}%"];

    private static (double ErrorRate, JobCost Cost) RecognizePhones(Bench bench, string recipe, string set)
    {
        string hypothesis = bench.WorkPath($"{recipe}.{set}.phones.txt");
        JobCost cost = RunSonant(
            "recognize", bench.WavCorpus($"libri/{set}"), "--model", bench.TrainedModel(recipe), "--phones",
            "--lm", bench.PhoneBigramPath, "-o", hypothesis);
        return (bench.ErrorRate($"libri/{set}.phones.txt", hypothesis), cost);
    }
}
