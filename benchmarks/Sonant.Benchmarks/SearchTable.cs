using Sonant.Annotations;
using Sonant.Evaluation;
using static Sonant.Benchmarks.MarkdownTable;
using static Sonant.Benchmarks.Processes;

namespace Sonant.Benchmarks;

/// <summary>
/// Table <c>search</c>: the accuracy and speed of search by spoken example in <c>libri/dev</c>, for each representation of the
/// frames and both kinds of dynamic time warping.
/// </summary>
internal static class SearchTable
{
    public static void Print(Bench bench)
    {
        string unitModel = bench.WorkPath("units.sonant");
        string mixtureModel = bench.WorkPath("mixture.sonant");
        JobCost discovery = RunSonant("discover", bench.WavCorpus("libri/train"), "-o", unitModel);
        RunSonant("discover", bench.WavCorpus("libri/train"), "--method", "mixture", "-o", mixtureModel);
        (string Name, string[] Options)[] representations =
        [
            ("MFCC", ["--mfcc"]),
            ("50 Gaussians", ["--model", mixtureModel]),
            ("discovered units", ["--model", unitModel]),
            ("`mono`", ["--model", bench.TrainedModel("mono")]),
            ("`sat`", ["--model", bench.TrainedModel("sat")]),
        ];

        PrintHeader("Frames", "P@N", "EER", "Segmental P@N", "EER", "Indexing", "One query");
        foreach ((int row, (string name, string[] options)) in representations.Index())
        {
            MeasureRow(bench, row, name, options);
        }

        Console.WriteLine($"\nDiscovering {SpeechModel.Load(unitModel).Phones.Count} units in `libri/train`: {discovery}.");
    }

    private static void MeasureRow(Bench bench, int row, string name, string[] representationOptions)
    {
        string corpus = bench.WavCorpus("libri/dev");
        string indexPath = bench.WorkPath($"{row}.index");
        string hitsPath = bench.WorkPath($"hits-{row}.tsv");

        // A search without queries only builds the index, which the later searches reuse.
        File.Delete(indexPath);
        JobCost indexing = Search();
        string[] examples = Directory.GetFiles(bench.DataPath("libri/queries/against"));
        JobCost oneQuery = Search([.. examples.Select(file => $"--query=q={file}")]);
        string[] segmentalCells = AccuracyCells("segmental");
        string[] subsequenceCells = AccuracyCells("subsequence");
        PrintRow([name, .. subsequenceCells, .. segmentalCells, $"{indexing.Seconds:0.0} s", $"{oneQuery.Seconds:0.00} s"]);

        JobCost Search(params string[] queryOptions) =>
            RunSonant(["search", corpus, "--index", indexPath, "-o", hitsPath, .. representationOptions, .. queryOptions]);

        string[] AccuracyCells(string dtw)
        {
            Search("--queries", bench.DataPath("libri/queries"), "--dtw", dtw);
            IReadOnlyList<Annotation> reference = AnnotationFile.Load(bench.DataPath("libri/dev.words.txt"));
            SearchScore score = Scoring.Search(reference, HitFile.Load(hitsPath));
            return [$"{score.PrecisionAtN:0.0}", $"{score.EqualErrorRate:0.0}"];
        }
    }
}
