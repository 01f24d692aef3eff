// Measures Sonant's published results again, and prints them as Markdown tables.
//
//   kernels                      times the matrix kernel and Gaussian scoring
//   peers DATA WORK              prints the tables that compare Sonant with other toolkits
//   jobs DATA WORK [TABLE...]    prints the named tables, or all of them
//
// DATA is the folder of corpora, and WORK is a folder for the models and other files that the tables make.

using System.Globalization;
using Sonant.Benchmarks;
using Sonant.Benchmarks.Peers;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;

// The manual cites the tables by these names.
OrderedDictionary<string, Action<Bench>> tables = new()
{
    ["peers-training"] = PeerTables.PrintTraining,
    ["peers-aligning"] = PeerTables.PrintAligning,
    ["peers-words"] = PeerTables.PrintWords,
    ["threads"] = ScaleTables.PrintThreads,
    ["hours"] = ScaleTables.PrintHours,
    ["slurm"] = ScaleTables.PrintSlurm,
    ["shards"] = ShardTable.Print,
    ["phones"] = RecipeTables.PrintPhones,
    ["alignment"] = RecipeTables.PrintAlignment,
    ["graphemes"] = RecipeTables.PrintGraphemes,
    ["an4"] = WordTables.PrintAn4,
    ["short"] = WordTables.PrintShortFiles,
    ["lattices"] = WordTables.PrintLattices,
    ["adaptation"] = AdaptationTable.Print,
    ["margin"] = MarginTables.PrintHmms,
    ["semi-markov"] = MarginTables.PrintSemiMarkov,
    ["ablations"] = MarginTables.PrintAblations,
    ["margin-sat"] = MarginTables.PrintFromSat,
    ["classifier"] = ClassifierTable.Print,
    ["svm"] = SvmTables.PrintRecipes,
    ["svm-sweeps"] = SvmTables.PrintSweeps,
    ["svm-variants"] = SvmTables.PrintVariants,
    ["libsvm"] = SolverTables.PrintBesideLibSvm,
    ["svm-scaling"] = SolverTables.PrintScaling,
    ["units"] = DiscoveryTables.PrintEnglish,
    ["unit-methods"] = DiscoveryTables.PrintMethods,
    ["mboshi"] = DiscoveryTables.PrintMboshi,
    ["search"] = SearchTable.Print,
    ["assess"] = AssessmentTable.Print,
    ["evidence"] = PhoneFeatureTable.Print,
    ["g2p"] = G2PTable.Print,
    ["bundled-boundaries"] = BundledTables.PrintBoundaries,
    ["bundled-conditions"] = BundledTables.PrintConditions,
    ["long"] = LongRecordingTable.Print,
    ["start-up"] = BundledTables.PrintStartUp,
};

switch (args)
{
    case ["kernels"]:
        KernelBenchmarks.Run();
        return 0;
    case ["peers", var dataFolder, var workFolder]:
        PrintTables(dataFolder, workFolder, ["peers-training", "peers-aligning", "peers-words", "libsvm"]);
        return 0;
    case ["jobs", var dataFolder, var workFolder, .. var names] when names.All(tables.ContainsKey):
        PrintTables(dataFolder, workFolder, names.Length > 0 ? names : [.. tables.Keys]);
        return 0;
    default:
        Console.Error.WriteLine($"Usage: kernels | peers DATA WORK | jobs DATA WORK [{string.Join('|', tables.Keys)}]...");
        return 2;
}

void PrintTables(string dataFolder, string workFolder, string[] names)
{
    var bench = new Bench(Path.GetFullPath(dataFolder), Path.GetFullPath(workFolder));
    foreach (string name in names)
    {
        tables[name](bench);
        Console.WriteLine();
    }
}
