using System.Globalization;
using System.Text;
using Sonant.Evaluation;
using static System.FormattableString;

namespace Sonant.Cli.Output;

/// <summary>The pieces that the text of every measure is built from. A row is a name and a value, in two columns.</summary>
internal static class ScoreText
{
    /// <summary>The number format for a difference: two decimals, with a sign unless it is zero.</summary>
    public const string SignedFormat = "+0.00;-0.00;0.00";

    private const int NameWidth = 17;

    public static void AppendRow(this StringBuilder text, string name, FormattableString value) =>
        text.Append(name.PadRight(NameWidth)).Append(Invariant(value)).Append('\n');

    /// <summary>Appends a row with a count and its percentage of a total.</summary>
    public static void AppendCountRow(this StringBuilder text, string name, int count, int total) =>
        text.AppendRow(name, $"{count} ({100.0 * count / total:F2}%)");

    /// <summary>Appends the rows that say which utterances and which tier were scored.</summary>
    public static void AppendCoverage(this StringBuilder text, Coverage coverage)
    {
        string missing = coverage.Missing.Count > 0 ? Invariant($" ({coverage.Missing.Count} missing from the hypothesis)") : "";
        text.AppendRow("Utterances", $"{coverage.Utterances}{missing}");
        if (coverage.Tier is { } tier)
        {
            text.AppendRow("Tier", $"{tier}");
        }
    }

    public static string Number(double value, string format) => value.ToString(format, CultureInfo.InvariantCulture);
}
