using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Sonant.Evaluation;

namespace Sonant.Cli.Output;

/// <summary>
/// The pieces that the JSON of every measure is built from. The manual lists the properties, which scripts read.
/// </summary>
internal static class ScoreJson
{
    private const int Decimals = 3;

    private static readonly JsonSerializerOptions Layout =
        new() { WriteIndented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static string Serialize(JsonObject json) => json.ToJsonString(Layout) + "\n";

    /// <summary>Adds the properties that say which tier and which utterances were scored, and then serialises.</summary>
    public static string SerializeWithCoverage(JsonObject json, Coverage coverage)
    {
        json["tier"] = coverage.Tier;
        json["utterances"] = coverage.Utterances;
        json["missing"] = ArrayOf(coverage.Missing, id => id);
        json["extra"] = ArrayOf(coverage.Extra, id => id);
        return Serialize(json);
    }

    public static JsonArray ArrayOf<T>(IEnumerable<T> items, Func<T, JsonNode?> convert) => new([.. items.Select(convert)]);

    /// <summary>Rounds a figure for printing. Adding zero turns -0 into 0.</summary>
    public static double? Rounded(double? value) => value is { } number ? Math.Round(number, Decimals) + 0.0 : null;
}
