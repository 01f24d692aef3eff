namespace Sonant.Benchmarks;

/// <summary>The tables that reproduce the papers, which run on any data. The manual cites them by these names.</summary>
internal static class PaperTables
{
    public static readonly PaperTable[] All =
    [
        // Sha and Saul (2006)
        new("sha-2006", "margin", MarginTables.PrintHmms),
        new("sha-2006", "margin-settings", MarginTables.PrintSettings),
        new("sha-2006", "voices", VoicesTable.Print),
        new("sha-2006", "margin-sat", TriphoneMarginTable.Print),

        // Kim, Yun and Yoo (2011)
        new("kim-2011", "semi-markov", MarginTables.PrintSemiMarkov),
        new("kim-2011", "ablations", MarginTables.PrintAblations),

        // Padmanabhan, Saon and Zweig (2000)
        new("padmanabhan-2000", "lattices", WordTables.PrintLattices),
        new("padmanabhan-2000", "adaptation", AdaptationTable.Print),

        // Bolaños (2008): recognition
        new("bolanos-2008", "svm", SvmTables.PrintRecipes),
        new("bolanos-2008", "svm-sweeps", SvmTables.PrintSweeps),

        // Bolaños (2008): pronunciation
        new("bolanos-2008", "evidence", PhoneFeatureTable.Print),

        // Lee and Glass (2012)
        new("lee-2012", "units", DiscoveryTables.PrintEnglish),
        new("lee-2012", "unit-methods", DiscoveryTables.PrintMethods),
        new("lee-2012", "search", SearchTable.Print),
    ];
}

/// <summary>A table, with the name of its paper's page in the manual.</summary>
internal sealed record PaperTable(string Paper, string Name, Action<Experiment> Print);
