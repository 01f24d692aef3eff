using System.Text;
using System.Text.Json.Nodes;
using Sonant.Evaluation;
using static System.FormattableString;
using static Sonant.Cli.Output.ScoreJson;

namespace Sonant.Cli.Output;

/// <summary>The second hypothesis that <c>--compare</c> names, with its error rate and its comparison with the first.</summary>
internal sealed record BaselineScore(string Path, IntervalEstimate ErrorRate, BootstrapComparison Comparison);

/// <summary>Formats a word or phone error rate, with its confidence interval, as text or as JSON.</summary>
/// <param name="score">The errors.</param>
/// <param name="errorRate">The error rate in percent, with its bootstrap interval.</param>
/// <param name="maxConfusions">How many of the commonest substitutions to list.</param>
/// <param name="baseline">The baseline to compare with, or null.</param>
internal sealed class ErrorScorePrinter(ErrorScore score, IntervalEstimate errorRate, int maxConfusions, BaselineScore? baseline)
{
    private const string RateFormat = "F2";

    private readonly Confusion[] confusions = [.. score.Confusions.Take(maxConfusions)];

    public string Text(bool withAlignments)
    {
        var text = new StringBuilder();
        if (withAlignments)
        {
            foreach (UtteranceErrors utterance in score.Utterances)
            {
                EditAlignmentText.Append(text, utterance);
            }
        }

        ErrorCounts counts = score.Counts;
        text.AppendRow("Error rate", $"{WithInterval(errorRate, RateFormat, "%")}");
        text.AppendRow("Tokens", $"{counts.Tokens}");
        text.AppendCountRow("Correct", counts.Correct, counts.Tokens);
        text.AppendCountRow("Substitutions", counts.Substitutions, counts.Tokens);
        text.AppendCountRow("Deletions", counts.Deletions, counts.Tokens);
        text.AppendCountRow("Insertions", counts.Insertions, counts.Tokens);
        text.AppendCountRow("Sentence errors", score.SentenceErrors, score.Coverage.Utterances);
        text.AppendCoverage(score.Coverage);
        if (confusions.Length > 0)
        {
            text.Append("\nCommonest confusions (reference -> hypothesis)\n");
            foreach (Confusion confusion in confusions)
            {
                text.Append(Invariant($"{confusion.Count,7}  {confusion.Reference} -> {confusion.Hypothesis}\n"));
            }
        }

        if (baseline is not null)
        {
            AppendComparison(text, baseline);
        }

        return text.ToString();
    }

    public string Json(bool withAlignments)
    {
        var json = new JsonObject { ["measure"] = "errors" };
        AddEstimate(json, "error_rate", errorRate);
        AddCounts(json, score.Counts);
        json["sentence_errors"] = score.SentenceErrors;
        json["confusions"] = ArrayOf(confusions, confusion => new JsonObject
        {
            ["reference"] = confusion.Reference,
            ["hypothesis"] = confusion.Hypothesis,
            ["count"] = confusion.Count,
        });
        if (baseline is not null)
        {
            json["comparison"] = ComparisonJson(baseline);
        }

        if (withAlignments)
        {
            json["details"] = ArrayOf(score.Utterances, UtteranceJson);
        }

        return SerializeWithCoverage(json, score.Coverage);
    }

    private static void AppendComparison(StringBuilder text, BaselineScore baseline)
    {
        BootstrapComparison comparison = baseline.Comparison;
        text.Append(Invariant($"\nAgainst {baseline.Path}, over {comparison.ResampleCount} resamples of the utterances\n"));
        text.AppendRow("Its error rate", $"{WithInterval(baseline.ErrorRate, RateFormat, "%")}");
        text.AppendRow("Difference", $"{WithInterval(comparison.Difference, ScoreText.SignedFormat, " points")}");
        if (comparison.RelativeChange is { } change)
        {
            text.AppendRow("Relative change", $"{WithInterval(change, ScoreText.SignedFormat, "%")}");
        }

        text.AppendRow("Fewer errors in", $"{comparison.WinPercent:F2}% of resamples");
        text.AppendRow("More errors in", $"{comparison.LossPercent:F2}% of resamples");
    }

    private static string WithInterval(IntervalEstimate estimate, string format, string unit)
    {
        string value = ScoreText.Number(estimate.Value, format) + unit;
        return estimate is { Low: { } low, High: { } high }
            ? $"{value} (95% interval {ScoreText.Number(low, format)} to {ScoreText.Number(high, format)})"
            : value;
    }

    private static JsonObject ComparisonJson(BaselineScore baseline)
    {
        BootstrapComparison comparison = baseline.Comparison;
        var json = new JsonObject { ["path"] = baseline.Path };
        AddEstimate(json, "error_rate", baseline.ErrorRate);
        AddEstimate(json, "difference", comparison.Difference);
        AddEstimate(json, "relative_change", comparison.RelativeChange);
        json["wins"] = Rounded(comparison.WinPercent);
        json["losses"] = Rounded(comparison.LossPercent);
        json["resamples"] = comparison.ResampleCount;
        return json;
    }

    private static JsonObject UtteranceJson(UtteranceErrors utterance)
    {
        var json = new JsonObject { ["id"] = utterance.Id };
        AddCounts(json, utterance.Counts);
        json["reference"] = ArrayOf(utterance.Alignment, token => token.Reference);
        json["hypothesis"] = ArrayOf(utterance.Alignment, token => token.Hypothesis);
        return json;
    }

    private static void AddCounts(JsonObject json, ErrorCounts counts)
    {
        json["tokens"] = counts.Tokens;
        json["errors"] = counts.Errors;
        json["correct"] = counts.Correct;
        json["substitutions"] = counts.Substitutions;
        json["deletions"] = counts.Deletions;
        json["insertions"] = counts.Insertions;
    }

    private static void AddEstimate(JsonObject json, string name, IntervalEstimate? estimate)
    {
        json[name] = Rounded(estimate?.Value);
        json[name + "_low"] = Rounded(estimate?.Low);
        json[name + "_high"] = Rounded(estimate?.High);
    }
}
