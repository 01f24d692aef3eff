using System.Text;
using System.Text.Json.Nodes;
using Sonant.Evaluation;
using static System.FormattableString;
using static Sonant.Cli.Commands.ScoreJson;
using static Sonant.Cli.Commands.ScoreText;

namespace Sonant.Cli.Commands;

/// <summary>Prints a <see cref="PronunciationScore"/>.</summary>
internal static class PronunciationReport
{
    public static string Text(PronunciationScore score, bool withCurve)
    {
        var text = new StringBuilder();
        if (withCurve && score.Curve.Count > 0)
        {
            text.Append("Threshold  False rejections  False acceptances\n");
            foreach (double threshold in Enumerable.Range(0, 21).Select(step => step / 2.0))
            {
                DetectionPoint point = score.Curve.Last(each => each.Threshold >= threshold);
                text.Append(Invariant($"{threshold,9:F1}  {point.Misses,15:F2}%  {point.FalseAlarms,16:F2}%\n"));
            }

            text.Append('\n');
        }

        Row(text, "Detection error", $"{score.DetectionError:F2}% (accepting everything: {score.Mispronounced:F2}%)");
        Row(text, "Equal error rate", $"{(score.EqualErrorRate is { } rate ? Invariant($"{rate:F2}%") : "undefined")}");
        foreach ((string name, Agreement? agreement) in new[] { ("Words", score.Words), ("Phones", score.Phones) })
        {
            if (agreement is var (count, correlation, error))
            {
                string shown = correlation is null ? "undefined" : Invariant($"{correlation:F3}");
                Row(text, name, $"{count}: correlation {shown}, mean squared error {error:F3}");
            }
        }

        Row(text, "Unscored words", $"{score.Unscored}");
        return text.ToString();
    }

    public static string Json(PronunciationScore score, bool withCurve)
    {
        var result = new JsonObject
        {
            ["measure"] = "pronunciation",
            ["detection_error"] = Rounded(score.DetectionError),
            ["mispronounced"] = Rounded(score.Mispronounced),
            ["word_eer"] = Rounded(score.EqualErrorRate),
            ["word_pcc"] = Rounded(score.Words.Correlation),
            ["word_mse"] = Rounded(score.Words.MeanSquaredError),
            ["phone_pcc"] = Rounded(score.Phones?.Correlation),
            ["phone_mse"] = Rounded(score.Phones?.MeanSquaredError),
            ["words"] = score.Words.Count,
            ["unscored_words"] = score.Unscored,
        };
        if (withCurve)
        {
            result["curve"] = ListOf(score.Curve.Skip(1), point => new JsonObject
            {
                ["threshold"] = point.Threshold,
                ["false_rejections"] = Rounded(point.Misses),
                ["false_acceptances"] = Rounded(point.FalseAlarms),
            });
        }

        return Printed(result);
    }
}
