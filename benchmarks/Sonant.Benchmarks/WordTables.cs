using Sonant.Annotations;
using Sonant.Audio;
using Sonant.Evaluation;
using Sonant.Lattices;
using static Sonant.Benchmarks.Table;

namespace Sonant.Benchmarks;

/// <summary>The tables of word recognition.</summary>
internal static class WordTables
{
    public const string Trigram = "english/words.3gram.arpa.gz";

    public static void An4(Bench bench)
    {
        Header("Recipe", "Training", "Word error");
        string model = bench.Work("an4.sonant"), output = bench.Work("an4.words.txt"), lexicon = bench.Data("an4/an4.dic");
        foreach (string recipe in RecipeTables.Recipes)
        {
            Cost cost = Bench.Sonant("train", bench.Wav("an4/train"), "--lexicon", lexicon, "--recipe", recipe, "-o", model);
            Bench.Sonant("recognize", bench.Wav("an4/test"), "--model", model, "--lm", bench.Data("an4/an4.arpa"), "-o", output);
            Row($"`{recipe}`", $"{cost}", $"{bench.Errors("an4/test.words.txt", output).ErrorRate:0.0}");
        }
    }

    public static void ShortFiles(Bench bench)
    {
        // A file that lies directly in a corpus folder is a speaker of its own.
        string[] files = [.. Recordings(bench, "dev-mp3").Where(file => AudioInfo.Read(file).Duration < 4)];
        string corpus = Copy(bench, files, "short", _ => ""), output = bench.Work("short.words.txt");
        Header("Model", "Files", "Word error");
        foreach ((string recipe, string method) in new[] { ("tri", "none"), ("sat", "none"), ("sat", "fmllr") })
        {
            Recognize(bench, corpus, recipe, output, "--adapt", method);
            double errors = Scoring.Errors(ReferenceFor(bench, "dev-mp3", files), AnnotationFile.Load(output)).ErrorRate;
            Row($"`{recipe}`, `--adapt {method}`", $"{files.Length}", $"{errors:0.0}");
        }
    }

    public static void Lattices(Bench bench)
    {
        (string corpus, Annotation[] reference) = (Quarter(bench), ReferenceFor(bench, "dev", QuarterFiles(bench)));
        Header("Kind", "Time and memory", "Word error", "Oracle error (density)", "Pruned at 0.001", "0.01", "0.1");
        foreach (string kind in new[] { "search", "map" })
        {
            string folder = bench.Work("lattices-" + kind), output = bench.Work("lattices.words.txt");
            Cost cost = Recognize(bench, corpus, "tri", output, "--lattice-kind", kind, "--lattices", folder);
            Lattice[] lattices = [.. LatticeFolder.FindFiles(folder).Select(Lattice.Load)];
            IEnumerable<string> oracles = new[] { 0, 0.001, 0.01, 0.1 }
                .Select(least => OracleScore.Compute(reference, [.. lattices.Select(lattice => lattice.Prune(least))]))
                .Select(score => $"{score.ErrorRate:0.0} ({score.Density:0.0})");
            Row([$"`{kind}`", $"{cost}", $"{Scoring.Errors(reference, AnnotationFile.Load(output)).ErrorRate:0.0}", .. oracles]);
        }
    }

    /// <summary>A corpus of every fourth file of <c>dev</c>, under their speakers' folders, for tables of many rows.</summary>
    public static string Quarter(Bench bench) => Copy(bench, QuarterFiles(bench), "dev-quarter", name => name.Split('-')[0]);

    /// <summary>Every sixteenth recording of <c>libri/train</c>, without transcripts.</summary>
    public static string Sixteenth(Bench bench) => Copy(
        bench, [.. Recordings(bench, "train").Where((_, index) => index % 16 == 0)], "train-part", name => name.Split('-')[0]);

    private static string[] QuarterFiles(Bench bench) => [.. Recordings(bench, "dev").Where((_, index) => index % 4 == 0)];

    private static string Copy(Bench bench, string[] files, string corpus, Func<string, string> folderOfName)
    {
        foreach (string file in files)
        {
            string name = Path.GetFileName(file), folder = Path.Combine(bench.Work(corpus), folderOfName(name));
            File.Copy(file, Path.Combine(Directory.CreateDirectory(folder).FullName, name), overwrite: true);
        }

        return bench.Work(corpus);
    }

    private static IEnumerable<string> Recordings(Bench bench, string set) =>
        Directory.GetFiles(bench.Wav($"libri/{set}"), "*.wav", SearchOption.AllDirectories).Order(StringComparer.Ordinal);

    private static Annotation[] ReferenceFor(Bench bench, string set, string[] files) =>
    [
        .. AnnotationFile.Load(bench.Data($"libri/{set}.words.txt"))
            .IntersectBy(files.Select(Path.GetFileNameWithoutExtension), each => each.Id),
    ];

    private static Cost Recognize(Bench bench, string corpus, string recipe, string output, params string[] options) =>
        Bench.Sonant(
            ["recognize", corpus, "--model", bench.Model(recipe), "--lm", bench.Data(Trigram), "-o", output, .. options]);
}
