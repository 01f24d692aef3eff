using System.Text;
using System.Text.Json.Nodes;
using Sonant.Evaluation;
using static System.FormattableString;
using static Sonant.Cli.Commands.ScoreJson;
using static Sonant.Cli.Commands.ScoreText;

namespace Sonant.Cli.Commands;

/// <summary>Prints a <see cref="UnitDiscoveryScore"/>.</summary>
internal static class UnitReport
{
    private const int PhonesShown = 5;

    public static string Text(UnitDiscoveryScore score, bool withTable)
    {
        var text = new StringBuilder();
        IEnumerable<IGrouping<string, UnitOverlap>> units = withTable ? score.Overlaps.GroupBy(each => each.Unit) : [];
        foreach (IGrouping<string, UnitOverlap> unit in units.OrderBy(unit => unit.First().Phone, StringComparer.Ordinal))
        {
            long frames = unit.Sum(each => each.FrameCount);
            IEnumerable<string> phones =
                unit.Take(PhonesShown).Select(each => Invariant($"{each.Phone} {100.0 * each.FrameCount / frames:F0}%"));
            text.Append(Invariant($"{unit.Key,-6}{frames,8} frames  {string.Join(", ", phones)}\n"));
        }

        text.Append(withTable ? "\n" : "");
        Row(text, "Precision", $"{score.Precision:F2}% of {score.ProposedBoundaryCount} boundaries");
        Row(text, "Recall", $"{score.Recall:F2}% of {score.ReferenceBoundaryCount}");
        Row(text, "F", $"{score.FScore:F2}");
        Row(text, "R-value", $"{score.RValue:F2}");
        Row(text, "NMI", $"{score.NormalizedMutualInformation:F2}");
        Row(text, "Purity", $"{score.Purity:F2}%");
        Row(text, "Units", $"{score.UnitCount}");
        AppendCoverage(text, score.Coverage);
        return text.ToString();
    }

    public static string Json(UnitDiscoveryScore score, bool withTable)
    {
        var result = new JsonObject
        {
            ["measure"] = "units",
            ["precision"] = Rounded(score.Precision),
            ["recall"] = Rounded(score.Recall),
            ["f"] = Rounded(score.FScore),
            ["r_value"] = Rounded(score.RValue),
            ["nmi"] = Rounded(score.NormalizedMutualInformation),
            ["purity"] = Rounded(score.Purity),
            ["units"] = score.UnitCount,
        };
        if (withTable)
        {
            result["table"] = ListOf(
                score.Overlaps,
                each => new JsonObject { ["unit"] = each.Unit, ["phone"] = each.Phone, ["frames"] = each.FrameCount });
        }

        return Finish(result, score.Coverage);
    }
}
