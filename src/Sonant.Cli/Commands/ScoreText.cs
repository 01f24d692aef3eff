using System.Globalization;
using System.Text;
using Sonant.Evaluation;
using Spectre.Console.Rendering;
using static System.FormattableString;

namespace Sonant.Cli.Commands;

/// <summary>Scores laid out for reading.</summary>
internal static class ScoreText
{
    /// <summary>The tolerances, in milliseconds, at which boundaries are reported.</summary>
    public static readonly int[] Tolerances = [10, 20, 25, 50];

    private const int LineWidth = 100;
    private const string Plain = "F2", Signed = "+0.00;-0.00;0.00";

    public static string Of(ScoreErrorReport report)
    {
        var text = new StringBuilder();
        foreach (UtteranceErrors utterance in report.Details ? report.Score.Utterances : [])
        {
            AppendAlignment(text, utterance);
        }

        ErrorCounts counts = report.Score.Counts;
        Row(text, "Error rate", $"{WithInterval(report.Rate, Plain, "%")}");
        Row(text, "Tokens", $"{counts.Tokens}");
        Share(text, "Correct", counts.Correct, counts.Tokens);
        Share(text, "Substitutions", counts.Substitutions, counts.Tokens);
        Share(text, "Deletions", counts.Deletions, counts.Tokens);
        Share(text, "Insertions", counts.Insertions, counts.Tokens);
        Share(text, "Sentence errors", report.Score.SentenceErrors, report.Score.Coverage.Utterances);
        AppendCoverage(text, report.Score.Coverage);
        text.Append(report.Confusions.Count > 0 ? "\nCommonest confusions (reference -> hypothesis)\n" : "");
        foreach (Confusion confusion in report.Confusions)
        {
            text.Append(Invariant($"{confusion.Count,7}  {confusion.Reference} -> {confusion.Hypothesis}\n"));
        }

        if (report.Baseline is var (path, rate, comparison))
        {
            AppendComparison(text, path, rate, comparison);
        }

        return text.ToString();
    }

    public static string Of(FrameErrorScore score)
    {
        var text = new StringBuilder();
        Row(text, "Frame error", $"{score.ErrorRate:F2}%");
        Row(text, "Frames", $"{score.FrameCount}");
        Row(text, "Wrong frames", $"{score.ErrorCount}");
        AppendCoverage(text, score.Coverage);
        return text.ToString();
    }

    public static string Of(BoundaryScore score)
    {
        var text = new StringBuilder();
        Row(text, "Mean error", $"{score.MeanError:F2} ms");
        Row(text, "Median error", $"{score.MedianError:F2} ms");
        Row(text, "Signed mean", $"{Number(score.SignedMean, Signed)} ms (positive is late)");
        foreach (int tolerance in Tolerances)
        {
            Row(text, Invariant($"Within {tolerance} ms"), $"{score.Within(tolerance):F2}%");
        }

        Row(text, "Segments", $"{score.Segments}");
        Share(text, "Matched", score.Matched, score.Segments);
        AppendCoverage(text, score.Coverage);
        return text.ToString();
    }

    private static void AppendComparison(StringBuilder text, string path, IntervalEstimate rate, BootstrapComparison comparison)
    {
        text.Append(Invariant($"\nAgainst {path}, over {comparison.ResampleCount} resamples of the utterances\n"));
        Row(text, "Its error rate", $"{WithInterval(rate, Plain, "%")}");
        Row(text, "Difference", $"{WithInterval(comparison.Difference, Signed, " points")}");
        if (comparison.RelativeChange is { } change)
        {
            Row(text, "Relative change", $"{WithInterval(change, Signed, "%")}");
        }

        Row(text, "Fewer errors in", $"{comparison.WinPercent:F2}% of resamples");
        Row(text, "More errors in", $"{comparison.LossPercent:F2}% of resamples");
    }

    public static void AppendCoverage(StringBuilder text, Coverage coverage)
    {
        string missing = coverage.Missing.Count > 0 ? Invariant($" ({coverage.Missing.Count} missing from the hypothesis)") : "";
        Row(text, "Utterances", $"{coverage.Utterances}{missing}");
        if (coverage.Tier is { } tier)
        {
            Row(text, "Tier", $"{tier}");
        }
    }

    private static void AppendAlignment(StringBuilder text, UtteranceErrors utterance)
    {
        (int correct, int substitutions, int deletions, int insertions) = utterance.Counts;
        text.Append(Invariant($"{utterance.Id}  (C {correct}, S {substitutions}, D {deletions}, I {insertions})\n"));
        string[] heads = ["REF:", "HYP:", "    "], lines = [.. heads];
        foreach ((string? reference, string? hypothesis) in utterance.Alignment)
        {
            string mark = reference is null ? "I" : hypothesis is null ? "D" : reference == hypothesis ? "" : "S";
            string[] cells = [reference ?? "*", hypothesis ?? "*", mark];
            int width = cells.Max(Width);
            if (lines[0] != heads[0] && lines[2].Length + 1 + width > LineWidth)
            {
                Flush();
            }

            lines = [.. lines.Zip(cells, (line, cell) => $"{line} {cell}{new string(' ', width - Width(cell))}")];
        }

        Flush();
        text.Append('\n');

        void Flush()
        {
            text.AppendJoin("", lines.Where(line => !string.IsNullOrWhiteSpace(line)).Select(line => line.TrimEnd() + "\n"));
            lines = [.. heads];
        }

        // Combining marks take no column, and Chinese characters two.
        static int Width(string cell) => new Segment(cell).CellCount();
    }

    private static string WithInterval(IntervalEstimate estimate, string format, string unit) => Number(estimate.Value, format) + unit
        + (estimate is (_, { } low, { } high) ? $" (95% interval {Number(low, format)} to {Number(high, format)})" : "");

    private static string Number(double value, string format) => value.ToString(format, CultureInfo.InvariantCulture);

    private static void Share(StringBuilder text, string name, int count, int whole) =>
        Row(text, name, $"{count} ({100.0 * count / whole:F2}%)");

    public static void Row(StringBuilder text, string name, FormattableString value) =>
        text.Append(name.PadRight(17)).Append(Invariant(value)).Append('\n');
}
