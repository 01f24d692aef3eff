using Sonant.Annotations;
using Sonant.Evaluation;
using Sonant.Lattices;
using static Sonant.Benchmarks.MarkdownTable;
using static Sonant.Benchmarks.Processes;

namespace Sonant.Benchmarks;

/// <summary>Measures and prints the tables of word recognition.</summary>
internal static class WordTables
{
    /// <summary>Table <c>an4</c>: each Gaussian recipe is trained and tested on the small AN4 corpus.</summary>
    public static void PrintAn4(Bench bench)
    {
        PrintHeader("Recipe", "Training", "Word error");
        string lexicon = bench.DataPath("an4/an4.dic");
        string languageModel = bench.DataPath("an4/an4.arpa");
        string model = bench.WorkPath("an4.sonant");
        string hypothesis = bench.WorkPath("an4.words.txt");
        foreach (string recipe in RecipeTables.GaussianRecipes)
        {
            JobCost training =
                RunSonant("train", bench.WavCorpus("an4/train"), "--lexicon", lexicon, "--recipe", recipe, "-o", model);
            RunSonant("recognize", bench.WavCorpus("an4/test"), "--model", model, "--lm", languageModel, "-o", hypothesis);
            PrintRow($"`{recipe}`", $"{training}", $"{bench.ErrorRate("an4/test.words.txt", hypothesis):0.0}");
        }
    }

    /// <summary>Table <c>short</c>: the word error when a speaker has only one short file to adapt to.</summary>
    public static void PrintShortFiles(Bench bench)
    {
        string[] files = LibriSubsets.ShortFiles(bench, "dev-mp3");
        string corpus = bench.WorkPath("short");
        LibriSubsets.CopyWithoutSpeakers(files, corpus);
        Annotation[] reference = LibriSubsets.WordReferenceFor(bench, "dev-mp3", files);
        string hypothesis = bench.WorkPath("short.words.txt");

        PrintHeader("Model", "Files", "Word error");
        foreach ((string recipe, string adaptation) in new[] { ("tri", "none"), ("sat", "none"), ("sat", "fmllr") })
        {
            RecognizeWords(bench, corpus, recipe, hypothesis, "--adapt", adaptation);
            double errorRate = Scoring.Errors(reference, AnnotationFile.Load(hypothesis)).ErrorRate;
            PrintRow($"`{recipe}`, `--adapt {adaptation}`", $"{files.Length}", $"{errorRate:0.0}");
        }
    }

    /// <summary>Table <c>lattices</c>: the oracle error and density of each kind of lattice, before and after pruning.</summary>
    public static void PrintLattices(Experiment experiment)
    {
        experiment.RequireLexicon();
        DataSet set = experiment.EveryNth(experiment.TestSet, 4);
        Annotation[] reference = References.Words(set);

        PrintHeader("Kind", "Time and memory", "Word error", "Oracle error (density)", "Pruned at 0.001", "0.01", "0.1");
        foreach (string kind in new[] { "search", "map" })
        {
            string folder = experiment.WorkPath("lattices-" + kind);
            TestResult words =
                experiment.RecognizeWords(experiment.Train("tri"), set, $"--lattice-kind {kind}", "--lattices", folder);
            List<string> cells = [$"`{kind}`", $"{words.Cost}", $"{words}"];

            Lattice[] lattices = [.. LatticeFolder.FindFiles(folder).Select(Lattice.Load)];
            foreach (double minPosterior in new[] { 0, 0.001, 0.01, 0.1 })
            {
                var oracle = OracleScore.Compute(reference, [.. lattices.Select(lattice => lattice.Prune(minPosterior))]);
                cells.Add($"{oracle.ErrorRate:0.0} ({oracle.Density:0.0})");
            }

            PrintRow([.. cells]);
        }
    }

    private static JobCost RecognizeWords(Bench bench, string corpus, string recipe, string output, params string[] options)
    {
        string model = bench.TrainedModel(recipe);
        return RunSonant(["recognize", corpus, "--model", model, "--lm", bench.WordTrigramPath, "-o", output, .. options]);
    }
}
