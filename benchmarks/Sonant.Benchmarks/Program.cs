using System.Globalization;
using Sonant.Benchmarks;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
OrderedDictionary<string, Action<Bench>> tables = new()
{
    ["phones"] = RecipeTables.Phones,
    ["alignment"] = RecipeTables.Alignment,
    ["graphemes"] = RecipeTables.Graphemes,
    ["words"] = WordTables.Words,
    ["an4"] = WordTables.An4,
    ["short"] = WordTables.ShortFiles,
    ["lattices"] = WordTables.Lattices,
    ["adaptation"] = AdaptationTable.Print,
    ["margin"] = MarginTables.Hmms,
    ["semi-markov"] = MarginTables.SemiMarkov,
    ["ablations"] = MarginTables.Ablations,
    ["margin-sat"] = MarginTables.FromSat,
    ["classifier"] = MarginTables.Classifier,
    ["svm"] = SvmTables.Recipes,
    ["svm-sweeps"] = SvmTables.Sweeps,
    ["svm-variants"] = SvmTables.Variants,
    ["libsvm"] = SolverTables.BesideLibSvm,
    ["svm-scaling"] = SolverTables.Scaling,
    ["units"] = DiscoveryTables.English,
    ["unit-methods"] = DiscoveryTables.Methods,
    ["mboshi"] = DiscoveryTables.Mboshi,
    ["search"] = DiscoveryTables.Search,
    ["assess"] = AssessmentTables.Models,
    ["evidence"] = AssessmentTables.Clues,
    ["g2p"] = SpellingTable.Print,
    ["bundled-boundaries"] = BundledTables.Boundaries,
    ["bundled-conditions"] = BundledTables.Conditions,
    ["bundled-words"] = BundledTables.Words,
    ["long"] = BundledTables.LongRecordings,
    ["start-up"] = BundledTables.StartUp,
};

switch (args)
{
    case ["kernels"]:
        KernelBenchmarks.Run();
        return 0;
    case ["jobs", var data, var work, .. var names] when names.All(tables.ContainsKey):
        var bench = new Bench(data, work);
        foreach (string name in names.Length > 0 ? names : [.. tables.Keys])
        {
            tables[name](bench);
            Console.WriteLine();
        }

        return 0;
    default:
        Console.Error.WriteLine($"Usage: kernels | jobs DATA_FOLDER WORK_FOLDER [{string.Join('|', tables.Keys)}]...");
        return 2;
}
