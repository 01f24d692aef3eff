using System.Text;
using System.Text.Json.Nodes;
using Sonant.Evaluation;
using static System.FormattableString;
using static Sonant.Cli.Output.ScoreJson;

namespace Sonant.Cli.Output;

/// <summary>Formats the timing errors of aligned boundaries as text or as JSON.</summary>
internal static class BoundaryScorePrinter
{
    private static readonly int[] TolerancesInMilliseconds = [10, 20, 25, 50];

    public static string Text(BoundaryScore score)
    {
        var text = new StringBuilder();
        text.AppendRow("Mean error", $"{score.MeanError:F2} ms");
        text.AppendRow("Median error", $"{score.MedianError:F2} ms");
        text.AppendRow("Signed mean", $"{ScoreText.Number(score.SignedMean, ScoreText.SignedFormat)} ms (positive is late)");
        foreach (int tolerance in TolerancesInMilliseconds)
        {
            text.AppendRow(Invariant($"Within {tolerance} ms"), $"{score.Within(tolerance):F2}%");
        }

        text.AppendRow("Segments", $"{score.Segments}");
        text.AppendCountRow("Matched", score.Matched, score.Segments);
        text.AppendCoverage(score.Coverage);
        return text.ToString();
    }

    public static string Json(BoundaryScore score)
    {
        var json = new JsonObject
        {
            ["measure"] = "boundaries",
            ["mean_ms"] = Rounded(score.MeanError),
            ["median_ms"] = Rounded(score.MedianError),
            ["signed_mean_ms"] = Rounded(score.SignedMean),
        };
        foreach (int tolerance in TolerancesInMilliseconds)
        {
            json[$"within_{tolerance}ms"] = Rounded(score.Within(tolerance));
        }

        json["segments"] = score.Segments;
        json["matched_segments"] = score.Matched;
        json["matched"] = Rounded(100.0 * score.Matched / score.Segments);
        return SerializeWithCoverage(json, score.Coverage);
    }
}
