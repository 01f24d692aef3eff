using static Sonant.Benchmarks.MarkdownTable;
using static Sonant.Benchmarks.Processes;

namespace Sonant.Benchmarks.Peers;

/// <summary>
/// Measures and prints the tables that compare Sonant with the other toolkits that are installed. A table measures all of its
/// toolkits in one run, so that their times are comparable.
/// </summary>
internal static class PeerTables
{
    /// <summary>Table <c>peers-training</c>: the cost of training a speaker-adapted model on <c>libri/train</c>.</summary>
    public static void PrintTraining(Bench bench)
    {
        PrintHeader("Toolkit", "Time and memory", "Times as long");
        bench.TrainedModel("sat");
        JobCost sonantCost = bench.TrainingCost("sat");
        PrintRow("Sonant", $"{sonantCost}", "");
        if (Kaldi.IsInstalled)
        {
            JobCost kaldiCost = new Kaldi(bench).Train();
            PrintRow("Kaldi", $"{kaldiCost}", TimeRatio(kaldiCost, sonantCost));
        }
    }

    /// <summary>
    /// Table <c>peers-aligning</c>: the boundary error on TIMIT, and the cost of aligning LibriSpeech. Every toolkit gives
    /// whole frames, and Sonant's fine boundaries have a row of their own. If <c>SONANT_STANDALONE</c> is the path of a
    /// standalone build of the command, that build gets a row too.
    /// </summary>
    public static void PrintAligning(Bench bench)
    {
        PrintHeader(
            "Toolkit", "Boundary error", "`dev`, 1.2 h", "Kaldi's time ÷ this", "`train`, 5.3 h", "Kaldi's time ÷ this");
        List<Toolkit> toolkits = [SonantToolkit(bench, "Sonant, frames", SonantPath, "--keep-frames")];
        if (Environment.GetEnvironmentVariable("SONANT_STANDALONE") is { Length: > 0 } standalonePath)
        {
            toolkits.Add(SonantToolkit(bench, "its standalone build, frames", standalonePath, "--keep-frames"));
        }

        Toolkit? kaldi = Kaldi.IsInstalled ? KaldiToolkit(bench) : null;
        if (kaldi is not null)
        {
            toolkits.Add(kaldi);
        }

        toolkits.Add(SonantToolkit(bench, "Sonant, fine boundaries", SonantPath));

        Dictionary<Toolkit, JobCost> devCosts = MedianAlignmentCosts(toolkits, "dev", rounds: 5);
        Dictionary<Toolkit, JobCost> trainCosts = MedianAlignmentCosts(toolkits, "train", rounds: 1);
        foreach (Toolkit toolkit in toolkits)
        {
            string boundaryError = $"{toolkit.BoundaryError:0.0} ms";
            PrintRow([toolkit.Name, boundaryError, .. CostCells(toolkit, devCosts), .. CostCells(toolkit, trainCosts)]);
        }

        string[] CostCells(Toolkit toolkit, Dictionary<Toolkit, JobCost> costs)
        {
            string kaldiRatio = kaldi is null || toolkit == kaldi ? "" : TimeRatio(costs[kaldi], costs[toolkit]);
            return [$"{costs[toolkit]}", kaldiRatio];
        }
    }

    /// <summary>Table <c>peers-words</c>: the word error on <c>libri/dev</c>, and the cost of recognising it.</summary>
    public static void PrintWords(Bench bench)
    {
        PrintHeader("Toolkit", "Word error", "Time and memory", "Times as long");
        string hypothesis = bench.WorkPath("peers.txt");
        JobCost sonantCost = RunSonant(
            "recognize", bench.WavCorpus("libri/dev"), "--model", bench.TrainedModel("sat"), "--lm", bench.WordTrigramPath,
            "-o", hypothesis);
        PrintRow("Sonant", $"{bench.ErrorRate("libri/dev.words.txt", hypothesis):0.0}", $"{sonantCost}", "");

        if (Kaldi.IsInstalled)
        {
            var kaldi = new Kaldi(bench);
            kaldi.EnsureTrained();
            JobCost graph = kaldi.Run("graph", bench.WordTrigramPath);
            JobCost decoding = kaldi.Run("decode", "dev");
            var total = new JobCost(graph.Seconds + decoding.Seconds, Math.Max(graph.PeakBytes, decoding.PeakBytes));
            PrintRow("Kaldi", $"{kaldi.MeasureWordError():0.0}", $"{decoding}", TimeRatio(decoding, sonantCost));
            PrintRow("Kaldi, with building its graph", "", $"{total}", TimeRatio(total, sonantCost));
        }

        if (PocketSphinx.IsInstalled)
        {
            (JobCost cost, double wordError) = PocketSphinx.RecognizeDev(bench);
            PrintRow("PocketSphinx", $"{wordError:0.0}", $"{cost}", TimeRatio(cost, sonantCost));
        }
    }

    private static string TimeRatio(JobCost peer, JobCost sonant) => $"{peer.Seconds / sonant.Seconds:0.0}";

    // The time of a short job varies with the load on a shared computer, so the toolkits take turns and each gets its median.
    private static Dictionary<Toolkit, JobCost> MedianAlignmentCosts(List<Toolkit> toolkits, string set, int rounds)
    {
        Dictionary<Toolkit, List<JobCost>> costs = toolkits.ToDictionary(toolkit => toolkit, _ => new List<JobCost>());
        for (int round = 0; round < rounds; round++)
        {
            foreach (Toolkit toolkit in toolkits)
            {
                costs[toolkit].Add(toolkit.AlignLibriSet(set));
            }
        }

        return toolkits.ToDictionary(
            toolkit => toolkit, toolkit => costs[toolkit].OrderBy(cost => cost.Seconds).ElementAt(rounds / 2));
    }

    private static Toolkit SonantToolkit(Bench bench, string name, string program, params string[] boundaryOptions)
    {
        string[] options = ["--model", bench.TrainedModel("sat"), .. boundaryOptions];
        string alignment = bench.WorkPath("peers.ctm");
        return new Toolkit(name, Align, TimitSample.AlignAndScore(bench, program, options).MeanError);

        JobCost Align(string set) => JobCost.Measure(
            [program, "align", bench.WavCorpus($"libri/{set}"), "--tier", "phones", "-q", "-o", alignment, .. options]);
    }

    private static Toolkit KaldiToolkit(Bench bench)
    {
        var kaldi = new Kaldi(bench);
        kaldi.EnsureTrained();
        return new Toolkit("Kaldi, frames", set => kaldi.Run("align", set), kaldi.MeasureBoundaryError());
    }

    /// <summary>A toolkit with a trained model, as a row of the table of alignment.</summary>
    /// <param name="Name">The row's heading.</param>
    /// <param name="AlignLibriSet">Aligns the set "dev" or "train", and returns the cost.</param>
    /// <param name="BoundaryError">The mean error of its phone boundaries on TIMIT, in milliseconds.</param>
    private sealed record Toolkit(string Name, Func<string, JobCost> AlignLibriSet, double BoundaryError);
}
