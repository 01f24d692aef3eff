using System.Text;
using System.Text.Json.Nodes;
using Sonant.Evaluation;
using static Sonant.Cli.Output.ScoreJson;

namespace Sonant.Cli.Output;

/// <summary>Formats a frame error rate as text or as JSON.</summary>
internal static class FrameScorePrinter
{
    public static string Text(FrameErrorScore score)
    {
        var text = new StringBuilder();
        text.AppendRow("Frame error", $"{score.ErrorRate:F2}%");
        text.AppendRow("Frames", $"{score.FrameCount}");
        text.AppendRow("Wrong frames", $"{score.ErrorCount}");
        text.AppendCoverage(score.Coverage);
        return text.ToString();
    }

    public static string Json(FrameErrorScore score)
    {
        var json = new JsonObject
        {
            ["measure"] = "frames",
            ["error_rate"] = Rounded(score.ErrorRate),
            ["frames"] = score.FrameCount,
            ["errors"] = score.ErrorCount,
        };
        return SerializeWithCoverage(json, score.Coverage);
    }
}
