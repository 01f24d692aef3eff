using Sonant.Annotations;
using Sonant.Evaluation;
using static Sonant.Benchmarks.Table;

namespace Sonant.Benchmarks;

/// <summary>The tables that compare the recipes on phones and boundaries.</summary>
internal static class RecipeTables
{
    public static readonly string[] Recipes = ["mono", "tri", "sat"];

    public static void Phones(Bench bench)
    {
        (string Errors, Cost Cost) Recognize(string recipe, string set)
        {
            string output = bench.Work($"{recipe}.{set}.phones.txt"), bigram = bench.Data("english/phones.2gram.arpa");
            Cost cost = Bench.Sonant(
                "recognize", bench.Wav($"libri/{set}"), "--model", bench.Model(recipe), "--phones", "--lm", bigram, "-o", output);
            return ($"{bench.Errors($"libri/{set}.phones.txt", output).ErrorRate:0.0}", cost);
        }

        Header("Recipe", "States", "Gaussians", "Training", "Phone error, `dev`", "`dev-mp3`", "Recognising `dev`");
        foreach (string recipe in Recipes)
        {
            (string errors, Cost cost) = Recognize(recipe, "dev");
            var facts = SpeechModel.Load(bench.Model(recipe)).Describe().ToDictionary();
            string[] model = [$"`{recipe}`", facts["states"], facts["gaussians"], $"{bench.TrainingCost(recipe)}"];
            Row([.. model, errors, Recognize(recipe, "dev-mp3").Errors, $"{cost}"]);
        }
    }

    public static void Alignment(Bench bench)
    {
        Header("Recipe", "Mean error", "Within 10 ms", "25 ms", "50 ms", "Aligning `dev`");
        foreach (string recipe in Recipes)
        {
            string model = bench.Model(recipe), output = bench.Work(recipe + ".timit.ctm");
            Bench.Sonant("align", bench.Data("timit/sample"), "--model", model, "--tier", "phones", "-o", output);
            BoundaryScore score = bench.Boundaries("timit/phones.ctm", output);
            Cost cost = Bench.Sonant("align", bench.Wav("libri/dev"), "--model", model, "-o", bench.Work("dev.tsv"));
            IEnumerable<string> shares = new[] { 10, 25, 50 }.Select(milliseconds => $"{score.Within(milliseconds):0.0}%");
            Row([$"`{recipe}`", $"{score.MeanError:0.0} ms", .. shares, $"{cost}"]);
        }
    }

    public static void Graphemes(Bench bench)
    {
        Header("Recipe", "Training", "Files aligned", "Phones longer than 0.5 s");
        string corpus = bench.Wav("mboshi/train"), model = bench.Work("mboshi.sonant"), output = bench.Work("mboshi.ctm");
        foreach (string recipe in new[] { "mono", "sat" })
        {
            Cost cost = Bench.Sonant("train", corpus, "--graphemes", "--recipe", recipe, "-o", model);
            Bench.Sonant("align", corpus, "--model", model, "--tier", "phones", "-o", output);
            IReadOnlyList<Annotation> aligned = AnnotationFile.Load(output);
            Interval[] phones = [.. aligned.SelectMany(annotation => annotation.Tiers[0].Intervals)];
            int files = Directory.GetFiles(corpus, "*.wav", SearchOption.AllDirectories).Length;
            int overlong = phones.Count(phone => phone.Duration > 0.5);
            Row($"`{recipe}`", $"{cost}", $"{aligned.Count} of {files}", $"{overlong} of {phones.Length}");
        }
    }
}
