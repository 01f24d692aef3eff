using System.Text;
using System.Text.Json.Nodes;
using Sonant.Evaluation;
using static System.FormattableString;
using static Sonant.Cli.Commands.ScoreJson;
using static Sonant.Cli.Commands.ScoreText;

namespace Sonant.Cli.Commands;

/// <summary>Prints a <see cref="PronunciationAgreement"/>.</summary>
internal static class PronunciationReport
{
    public static string Text(PronunciationAgreement score, bool withCurve)
    {
        var text = new StringBuilder();
        if (withCurve && score.DetCurve.Count > 0)
        {
            text.Append("Threshold  False rejections  False acceptances\n");
            foreach (double threshold in Enumerable.Range(0, 21).Select(step => step / 2.0))
            {
                DetPoint point = score.DetCurve.Last(each => each.Threshold >= threshold);
                text.Append(Invariant($"{threshold,9:F1}  {point.MissRate,15:F2}%  {point.FalseAlarmRate,16:F2}%\n"));
            }

            text.Append('\n');
        }

        Row(text, "Detection error", $"{score.DetectionErrorRate:F2}% (accepting everything: {score.MispronouncedRate:F2}%)");
        Row(text, "Equal error rate", $"{(score.EqualErrorRate is { } rate ? Invariant($"{rate:F2}%") : "undefined")}");
        foreach ((string name, ScoreAgreement? agreement) in new[] { ("Words", score.Words), ("Phones", score.Phones) })
        {
            if (agreement is var (count, correlation, error))
            {
                string shown = correlation is null ? "undefined" : Invariant($"{correlation:F3}");
                Row(text, name, $"{count}: correlation {shown}, mean squared error {error:F3}");
            }
        }

        Row(text, "Unscored words", $"{score.UnscoredWordCount}");
        return text.ToString();
    }

    public static string Json(PronunciationAgreement score, bool withCurve)
    {
        var result = new JsonObject
        {
            ["measure"] = "pronunciation",
            ["detection_error"] = Rounded(score.DetectionErrorRate),
            ["mispronounced"] = Rounded(score.MispronouncedRate),
            ["word_eer"] = Rounded(score.EqualErrorRate),
            ["word_pcc"] = Rounded(score.Words.Correlation),
            ["word_mse"] = Rounded(score.Words.MeanSquaredError),
            ["phone_pcc"] = Rounded(score.Phones?.Correlation),
            ["phone_mse"] = Rounded(score.Phones?.MeanSquaredError),
            ["words"] = score.Words.Count,
            ["unscored_words"] = score.UnscoredWordCount,
        };
        if (withCurve)
        {
            result["curve"] = ListOf(score.DetCurve.Skip(1), point => new JsonObject
            {
                ["threshold"] = point.Threshold,
                ["false_rejections"] = Rounded(point.MissRate),
                ["false_acceptances"] = Rounded(point.FalseAlarmRate),
            });
        }

        return Printed(result);
    }
}
