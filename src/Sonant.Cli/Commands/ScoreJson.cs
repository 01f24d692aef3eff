using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Sonant.Evaluation;

namespace Sonant.Cli.Commands;

/// <summary>Scores as one JSON object, with the properties that docs/scoring.md lists.</summary>
internal static class ScoreJson
{
    private static readonly JsonSerializerOptions Layout =
        new() { WriteIndented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static string Of(ScoreErrorReport report)
    {
        var result = new JsonObject { ["measure"] = "errors" };
        Add(result, "error_rate", report.Rate);
        Add(result, report.Score.Counts);
        result["sentence_errors"] = report.Score.SentenceErrors;
        result["confusions"] = ListOf(report.Confusions, each =>
            new JsonObject { ["reference"] = each.Reference, ["hypothesis"] = each.Hypothesis, ["count"] = each.Count });
        if (report.Baseline is var (path, rate, comparison))
        {
            var baseline = new JsonObject { ["path"] = path };
            Add(baseline, "error_rate", rate);
            Add(baseline, "difference", comparison.Difference);
            Add(baseline, "relative_change", comparison.RelativeChange);
            baseline["wins"] = Rounded(comparison.WinPercent);
            baseline["losses"] = Rounded(comparison.LossPercent);
            baseline["resamples"] = comparison.ResampleCount;
            result["comparison"] = baseline;
        }

        if (report.Details)
        {
            result["details"] = ListOf(report.Score.Utterances, Details);
        }

        return Finish(result, report.Score.Coverage);
    }

    public static string Of(FrameErrorScore score)
    {
        var result = new JsonObject
        {
            ["measure"] = "frames",
            ["error_rate"] = Rounded(score.ErrorRate),
            ["frames"] = score.FrameCount,
            ["errors"] = score.ErrorCount,
        };
        return Finish(result, score.Coverage);
    }

    public static string Of(BoundaryScore score)
    {
        var result = new JsonObject
        {
            ["measure"] = "boundaries",
            ["mean_ms"] = Rounded(score.MeanError),
            ["median_ms"] = Rounded(score.MedianError),
            ["signed_mean_ms"] = Rounded(score.SignedMean),
        };
        foreach (int tolerance in ScoreText.Tolerances)
        {
            result[$"within_{tolerance}ms"] = Rounded(score.Within(tolerance));
        }

        result["segments"] = score.Segments;
        result["matched_segments"] = score.Matched;
        result["matched"] = Rounded(100.0 * score.Matched / score.Segments);
        return Finish(result, score.Coverage);
    }

    private static JsonObject Details(UtteranceErrors utterance)
    {
        var result = new JsonObject { ["id"] = utterance.Id };
        Add(result, utterance.Counts);
        result["reference"] = ListOf(utterance.Alignment, token => token.Reference);
        result["hypothesis"] = ListOf(utterance.Alignment, token => token.Hypothesis);
        return result;
    }

    public static string Printed(JsonObject result) => result.ToJsonString(Layout) + "\n";

    public static string Finish(JsonObject result, Coverage coverage)
    {
        result["tier"] = coverage.Tier;
        result["utterances"] = coverage.Utterances;
        result["missing"] = ListOf(coverage.Missing, id => id);
        result["extra"] = ListOf(coverage.Extra, id => id);
        return Printed(result);
    }

    private static void Add(JsonObject result, ErrorCounts counts)
    {
        result["tokens"] = counts.Tokens;
        result["errors"] = counts.Errors;
        result["correct"] = counts.Correct;
        result["substitutions"] = counts.Substitutions;
        result["deletions"] = counts.Deletions;
        result["insertions"] = counts.Insertions;
    }

    private static void Add(JsonObject result, string name, IntervalEstimate? estimate)
    {
        result[name] = Rounded(estimate?.Value);
        result[name + "_low"] = Rounded(estimate?.Low);
        result[name + "_high"] = Rounded(estimate?.High);
    }

    public static JsonArray ListOf<T>(IEnumerable<T> items, Func<T, JsonNode?> convert) => new([.. items.Select(convert)]);

    // Adding zero turns -0 into 0.
    public static double? Rounded(double? value) => value is { } number ? Math.Round(number, 3) + 0.0 : null;
}
