using Sonant.Annotations;
using Sonant.Evaluation;

namespace Sonant.Benchmarks;

/// <summary>Prints the tables of docs/results.md. Each model is trained once, when a table first needs it.</summary>
internal sealed class JobTables(Bench bench)
{
    public static readonly string[] Names = ["phones", "alignment", "graphemes"];

    private static readonly string[] Recipes = ["mono"];
    private readonly Dictionary<string, Cost> trained = [];

    public void Print(IEnumerable<string> tables)
    {
        foreach (string table in tables)
        {
            Action print = table switch { "phones" => Phones, "alignment" => Alignment, _ => Graphemes };
            print();
            Console.WriteLine();
        }
    }

    private static void Header(params string[] columns)
    {
        Row(columns);
        Console.WriteLine("|---|" + string.Concat(columns.Skip(1).Select(_ => "--:|")));
    }

    private static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    private string Model(string recipe)
    {
        string model = bench.Work(recipe + ".sonant"), lexicon = bench.Data("english/cmudict.dict");
        if (!trained.ContainsKey(recipe))
        {
            trained[recipe] = Bench.Sonant(
                "train", bench.Wav("libri/train"), "--lexicon", lexicon, "--recipe", recipe, "-o", model);
        }

        return model;
    }

    private (string Errors, Cost Cost) PhoneErrors(string recipe, string set)
    {
        string output = bench.Work($"{recipe}.{set}.phones.txt"), bigram = bench.Data("english/phones.2gram.arpa");
        Cost cost = Bench.Sonant(
            "recognize", bench.Wav($"libri/{set}"), "--model", Model(recipe), "--phones", "--lm", bigram, "-o", output);
        return ($"{bench.Errors($"libri/{set}.phones.txt", output).ErrorRate:0.0}", cost);
    }

    private void Phones()
    {
        Header("Recipe", "Gaussians", "Training", "Phone error, `dev`", "`dev-mp3`", "Recognising `dev`");
        foreach (string recipe in Recipes)
        {
            (string errors, Cost cost) = PhoneErrors(recipe, "dev");
            string gaussians = SpeechModel.Load(Model(recipe)).Describe().Single(fact => fact.Key == "gaussians").Value;
            Row($"`{recipe}`", gaussians, $"{trained[recipe]}", errors, PhoneErrors(recipe, "dev-mp3").Errors, $"{cost}");
        }
    }

    private void Alignment()
    {
        Header("Recipe", "Mean error", "Within 10 ms", "25 ms", "50 ms", "Aligning `dev`");
        foreach (string recipe in Recipes)
        {
            string output = bench.Work(recipe + ".timit.ctm");
            Bench.Sonant("align", bench.Data("timit/sample"), "--model", Model(recipe), "--tier", "phones", "-o", output);
            BoundaryScore score = bench.Boundaries("timit/phones.ctm", output);
            Cost cost = Bench.Sonant("align", bench.Wav("libri/dev"), "--model", Model(recipe), "-o", bench.Work("dev.tsv"));
            IEnumerable<string> shares = new[] { 10, 25, 50 }.Select(milliseconds => $"{score.Within(milliseconds):0.0}%");
            Row([$"`{recipe}`", $"{score.MeanError:0.0} ms", .. shares, $"{cost}"]);
        }
    }

    private void Graphemes()
    {
        Header("Recipe", "Training", "Files aligned", "Phones longer than 0.5 s");
        string corpus = bench.Wav("mboshi/train"), model = bench.Work("mboshi.sonant"), output = bench.Work("mboshi.ctm");
        foreach (string recipe in Recipes)
        {
            Cost cost = Bench.Sonant("train", corpus, "--graphemes", "--recipe", recipe, "-o", model);
            Bench.Sonant("align", corpus, "--model", model, "--tier", "phones", "-o", output);
            IReadOnlyList<Annotation> aligned = AnnotationFile.Load(output);
            Interval[] phones = [.. aligned.SelectMany(annotation => annotation.Tiers[0].Intervals)];
            int files = Directory.GetFiles(corpus, "*.wav", SearchOption.AllDirectories).Length;
            Row(
                $"`{recipe}`",
                $"{cost}",
                $"{aligned.Count} of {files}",
                $"{phones.Count(phone => phone.Duration > 0.5)} of {phones.Length}");
        }
    }
}
