using Sonant.Benchmarks.Peers;

namespace Sonant.Benchmarks;

/// <summary>All the tables of the manual, as they are measured on the published corpora.</summary>
internal static class PublishedTables
{
    /// <summary>The tables that compare Sonant with other toolkits.</summary>
    public static readonly string[] PeerNames = ["peers-training", "peers-aligning", "peers-words", "libsvm"];

    // The tables that need particular corpora. The manual cites them by these names.
    private static readonly OrderedDictionary<string, Action<Bench>> Tables = new()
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
        ["margin-costs"] = bench => MarginTables.PrintCosts(bench.Libri),
        ["classifier"] = ClassifierTable.Print,
        ["libsvm"] = SolverTables.PrintBesideLibSvm,
        ["svm-scaling"] = SolverTables.PrintScaling,
        ["mboshi"] = DiscoveryTables.PrintMboshi,
        ["assess"] = AssessmentTable.Print,
        ["g2p"] = G2PTable.Print,
        ["bundled-boundaries"] = BundledTables.PrintBoundaries,
        ["bundled-conditions"] = BundledTables.PrintConditions,
        ["long"] = LongRecordingTable.Print,
        ["start-up"] = BundledTables.PrintStartUp,
    };

    public static string[] Names => [.. Tables.Keys, .. PaperTables.All.Select(table => table.Name)];

    /// <summary>Prints the named tables, and returns an exit code.</summary>
    public static int Print(Bench bench, string[] names) =>
        TableRunner.Print(names.Select(name => (name, new Action(() => Print(bench, name)))));

    private static void Print(Bench bench, string name)
    {
        if (Tables.TryGetValue(name, out Action<Bench>? print))
        {
            print(bench);
        }
        else
        {
            PaperTables.All.Single(table => table.Name == name).Print(bench.Libri);
        }
    }
}
