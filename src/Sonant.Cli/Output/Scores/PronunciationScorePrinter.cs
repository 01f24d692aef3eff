using System.Text;
using System.Text.Json.Nodes;
using Sonant.Evaluation;
using static System.FormattableString;
using static Sonant.Cli.Output.ScoreJson;

namespace Sonant.Cli.Output;

/// <summary>Formats how well pronunciation scores agree with experts' ratings, as text or as JSON.</summary>
internal static class PronunciationScorePrinter
{
    // The text shows the DET curve at these steps of the word score, from 0 to the maximum.
    private const double ThresholdStep = 0.5;
    private const double MaxWordScore = 10;

    public static string Text(PronunciationAgreement score, bool withCurve)
    {
        var text = new StringBuilder();
        if (withCurve && score.DetCurve.Count > 0)
        {
            AppendDetCurve(text, score);
        }

        string equalErrorRate = score.EqualErrorRate is { } rate ? Invariant($"{rate:F2}%") : "undefined";
        text.AppendRow(
            "Detection error", $"{score.DetectionErrorRate:F2}% (accepting everything: {score.MispronouncedRate:F2}%)");
        text.AppendRow("Equal error rate", $"{equalErrorRate}");
        AppendAgreement(text, "Words", score.Words);
        if (score.Phones is { } phones)
        {
            AppendAgreement(text, "Phones", phones);
        }

        text.AppendRow("Unscored words", $"{score.UnscoredWordCount}");
        return text.ToString();
    }

    public static string Json(PronunciationAgreement score, bool withCurve)
    {
        var json = new JsonObject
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
            json["curve"] = ArrayOf(score.DetCurve.Skip(1), point => new JsonObject
            {
                ["threshold"] = point.Threshold,
                ["false_rejections"] = Rounded(point.MissRate),
                ["false_acceptances"] = Rounded(point.FalseAlarmRate),
            });
        }

        return Serialize(json);
    }

    private static void AppendDetCurve(StringBuilder text, PronunciationAgreement score)
    {
        text.Append("Threshold  False rejections  False acceptances\n");
        for (double threshold = 0; threshold <= MaxWordScore; threshold += ThresholdStep)
        {
            DetPoint point = score.DetCurve.Last(candidate => candidate.Threshold >= threshold);
            text.Append(Invariant($"{threshold,9:F1}  {point.MissRate,15:F2}%  {point.FalseAlarmRate,16:F2}%\n"));
        }

        text.Append('\n');
    }

    private static void AppendAgreement(StringBuilder text, string name, ScoreAgreement agreement)
    {
        string correlation = agreement.Correlation is { } value ? Invariant($"{value:F3}") : "undefined";
        text.AppendRow(name, $"{agreement.Count}: correlation {correlation}, mean squared error {agreement.MeanSquaredError:F3}");
    }
}
