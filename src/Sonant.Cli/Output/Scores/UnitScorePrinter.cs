using System.Text;
using System.Text.Json.Nodes;
using Sonant.Evaluation;
using static System.FormattableString;
using static Sonant.Cli.Output.ScoreJson;

namespace Sonant.Cli.Output;

/// <summary>Formats how well discovered units match the reference's phones, as text or as JSON.</summary>
internal static class UnitScorePrinter
{
    private const int MaxPhonesPerUnit = 5;

    public static string Text(UnitDiscoveryScore score, bool withTable)
    {
        var text = new StringBuilder();
        if (withTable)
        {
            AppendUnitTable(text, score);
        }

        text.AppendRow("Precision", $"{score.Precision:F2}% of {score.ProposedBoundaryCount} boundaries");
        text.AppendRow("Recall", $"{score.Recall:F2}% of {score.ReferenceBoundaryCount}");
        text.AppendRow("F", $"{score.FScore:F2}");
        text.AppendRow("R-value", $"{score.RValue:F2}");
        text.AppendRow("NMI", $"{score.NormalizedMutualInformation:F2}");
        text.AppendRow("Purity", $"{score.Purity:F2}%");
        text.AppendRow("Units", $"{score.UnitCount}");
        text.AppendRow(
            "Exact F", $"{score.ExactFScore:F2} (precision {score.ExactPrecision:F2}%, recall {score.ExactRecall:F2}%)");
        text.AppendCoverage(score.Coverage);
        return text.ToString();
    }

    public static string Json(UnitDiscoveryScore score, bool withTable)
    {
        var json = new JsonObject
        {
            ["measure"] = "units",
            ["precision"] = Rounded(score.Precision),
            ["recall"] = Rounded(score.Recall),
            ["f"] = Rounded(score.FScore),
            ["r_value"] = Rounded(score.RValue),
            ["nmi"] = Rounded(score.NormalizedMutualInformation),
            ["purity"] = Rounded(score.Purity),
            ["units"] = score.UnitCount,
            ["precision_20ms"] = Rounded(score.ExactPrecision),
            ["recall_20ms"] = Rounded(score.ExactRecall),
            ["f_20ms"] = Rounded(score.ExactFScore),
        };
        if (withTable)
        {
            json["table"] = ArrayOf(score.Overlaps, overlap => new JsonObject
            {
                ["unit"] = overlap.Unit,
                ["phone"] = overlap.Phone,
                ["frames"] = overlap.FrameCount,
            });
        }

        return SerializeWithCoverage(json, score.Coverage);
    }

    // Each unit gets a line with the phones that it overlaps most. The lines are sorted by their first phone.
    private static void AppendUnitTable(StringBuilder text, UnitDiscoveryScore score)
    {
        IEnumerable<IGrouping<string, UnitOverlap>> units = score.Overlaps
            .GroupBy(overlap => overlap.Unit)
            .OrderBy(unit => unit.First().Phone, StringComparer.Ordinal);
        foreach (IGrouping<string, UnitOverlap> unit in units)
        {
            long frameCount = unit.Sum(overlap => overlap.FrameCount);
            IEnumerable<string> phones = unit.Take(MaxPhonesPerUnit)
                .Select(overlap => Invariant($"{overlap.Phone} {100.0 * overlap.FrameCount / frameCount:F0}%"));
            text.Append(Invariant($"{unit.Key,-6}{frameCount,8} frames  {string.Join(", ", phones)}\n"));
        }

        text.Append('\n');
    }
}
