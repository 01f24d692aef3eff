using Sonant.Annotations;
using Sonant.Evaluation;
using static Sonant.Benchmarks.MarkdownTable;
using static Sonant.Benchmarks.Processes;

namespace Sonant.Benchmarks;

/// <summary>
/// Table <c>search</c>: the accuracy and speed of search by spoken example in the test set, with both kinds of dynamic time
/// warping. A row differs from the one above either in its frames or in its use of fMLLR.
/// </summary>
internal static class SearchTable
{
    public static void Print(Experiment experiment)
    {
        // TIMIT's core test set is too small to hold the keywords.
        DataSet testSet = experiment.FullTimitTestSet ?? experiment.TestSet;
        (string queries, string note) = experiment.QueryFolder is { } given ? (given, "") : Keywords.Cut(experiment, testSet);
        Annotation[] reference = References.Words(testSet);
        string[] firstExamples = Directory.GetFiles(Directory.GetDirectories(queries).Min(StringComparer.Ordinal)!);
        string indexPath = experiment.WorkPath("search.index");
        string hitsPath = experiment.WorkPath("hits.tsv");

        PrintHeader("Frames", "fMLLR", "Segmental P@N", "Segmental EER", "P@N", "EER", "Indexing", "One query");
        MeasureRow("MFCC", model: null);
        MeasureRow("50 Gaussians", experiment.Discover("--method mixture"));
        MeasureRow("units, `--preset paper`", experiment.Discover("--preset paper"));
        MeasureRow("`mono`", experiment.Train("mono"));
        MeasureRow("`tri`", experiment.Train("tri"));
        MeasureRow("`sat`", experiment.Train("sat"));
        MeasureRow("`sat`", experiment.Train("sat"), usesFmllr: true);
        TrainedModel units = experiment.Discover("");
        MeasureRow("units, defaults", units, usesFmllr: true);
        MeasureRow("units, defaults", units);

        string discovery = $"Discovering {units.Load().Phones.Count} units in `{experiment.TrainingSet.Name}`: {units.Cost}.";
        Console.WriteLine($"\nThe search is in `{testSet.Name}`. {discovery} {note}".TrimEnd());

        void MeasureRow(string name, TrainedModel? model, bool usesFmllr = false)
        {
            string[] frames = model is null ? ["--mfcc"] : ["--model", model.Path];
            string[] options = usesFmllr ? frames : [.. frames, "--no-speaker-transforms"];

            // A search without queries only builds the index, which the later searches reuse.
            File.Delete(indexPath);
            JobCost indexing = Search(options);
            JobCost oneQuery = Search([.. options, .. firstExamples.Select(file => $"--query=q={file}")]);
            string[] accuracy = [.. AccuracyCells(options, "segmental"), .. AccuracyCells(options, "subsequence")];
            PrintRow([name, usesFmllr ? "yes" : "no", .. accuracy, $"{indexing.Seconds:0.0} s", $"{oneQuery.Seconds:0.00} s"]);
        }

        string[] AccuracyCells(string[] options, string dtw)
        {
            Search([.. options, "--queries", queries, "--dtw", dtw]);
            SearchScore score = Scoring.Search(reference, HitFile.Load(hitsPath));
            return [$"{score.PrecisionAtN:0.0}", $"{score.EqualErrorRate:0.0}"];
        }

        JobCost Search(string[] options) =>
            RunSonant(["search", testSet.Folder, "--index", indexPath, "-o", hitsPath, .. options]);
    }
}
