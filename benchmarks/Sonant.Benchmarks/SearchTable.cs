using Sonant.Annotations;
using Sonant.Evaluation;
using static Sonant.Benchmarks.MarkdownTable;
using static Sonant.Benchmarks.Processes;

namespace Sonant.Benchmarks;

/// <summary>
/// Table <c>search</c>: the accuracy and speed of search by spoken example in the test set, for each representation of the
/// frames and both kinds of dynamic time warping.
/// </summary>
internal static class SearchTable
{
    public static void Print(Experiment experiment)
    {
        string queries = experiment.QueryFolder;
        TrainedModel units = experiment.Discover("");
        (string Name, string[] Options)[] representations =
        [
            ("MFCC", ["--mfcc"]),
            ("50 Gaussians", ["--model", experiment.Discover("--method mixture").Path]),
            ("discovered units", ["--model", units.Path]),
            ("`mono`", ["--model", experiment.Train("mono").Path]),
            ("`sat`", ["--model", experiment.Train("sat").Path]),
        ];

        PrintHeader("Frames", "P@N", "EER", "Segmental P@N", "EER", "Indexing", "One query");
        foreach ((int row, (string name, string[] options)) in representations.Index())
        {
            MeasureRow(experiment, queries, row, name, options);
        }

        Console.WriteLine($"\nDiscovering {units.Load().Phones.Count} units in `{experiment.TrainingSet.Name}`: {units.Cost}.");
    }

    private static void MeasureRow(Experiment experiment, string queries, int row, string name, string[] representationOptions)
    {
        string corpus = experiment.TestSet.Folder;
        string indexPath = experiment.WorkPath($"{row}.index");
        string hitsPath = experiment.WorkPath($"hits-{row}.tsv");

        // A search without queries only builds the index, which the later searches reuse.
        File.Delete(indexPath);
        JobCost indexing = Search();
        string[] examples = Directory.GetFiles(Directory.GetDirectories(queries).Min(StringComparer.Ordinal)!);
        JobCost oneQuery = Search([.. examples.Select(file => $"--query=q={file}")]);
        string[] segmentalCells = AccuracyCells("segmental");
        string[] subsequenceCells = AccuracyCells("subsequence");
        PrintRow([name, .. subsequenceCells, .. segmentalCells, $"{indexing.Seconds:0.0} s", $"{oneQuery.Seconds:0.00} s"]);

        JobCost Search(params string[] queryOptions) =>
            RunSonant(["search", corpus, "--index", indexPath, "-o", hitsPath, .. representationOptions, .. queryOptions]);

        string[] AccuracyCells(string dtw)
        {
            Search("--queries", queries, "--dtw", dtw);
            SearchScore score = Scoring.Search(References.Words(experiment.TestSet), HitFile.Load(hitsPath));
            return [$"{score.PrecisionAtN:0.0}", $"{score.EqualErrorRate:0.0}"];
        }
    }
}
