using System.Globalization;
using Sonant.Benchmarks;
using Sonant.Benchmarks.Peers;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
OrderedDictionary<string, Action<Bench>> tables = new()
{
    ["peers-training"] = PeerTables.Training,
    ["peers-aligning"] = PeerTables.Aligning,
    ["peers-words"] = PeerTables.Words,
    ["threads"] = ScaleTables.Threads,
    ["hours"] = ScaleTables.Hours,
    ["slurm"] = ScaleTables.Slurm,
    ["shards"] = ShardTable.Print,
    ["phones"] = RecipeTables.Phones,
    ["alignment"] = RecipeTables.Alignment,
    ["graphemes"] = RecipeTables.Graphemes,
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
    ["long"] = BundledTables.LongRecordings,
    ["start-up"] = BundledTables.StartUp,
};

switch (args)
{
    case ["kernels"]:
        KernelBenchmarks.Run();
        return 0;
    case ["peers", var data, var work]:
        Print(data, work, ["peers-training", "peers-aligning", "peers-words", "libsvm"]);
        return 0;
    case ["jobs", var data, var work, .. var names] when names.All(tables.ContainsKey):
        Print(data, work, names.Length > 0 ? names : [.. tables.Keys]);
        return 0;
    default:
        Console.Error.WriteLine($"Usage: kernels | peers DATA WORK | jobs DATA WORK [{string.Join('|', tables.Keys)}]...");
        return 2;
}

void Print(string data, string work, string[] names)
{
    var bench = new Bench(Path.GetFullPath(data), Path.GetFullPath(work));
    foreach (string name in names)
    {
        tables[name](bench);
        Console.WriteLine();
    }
}
