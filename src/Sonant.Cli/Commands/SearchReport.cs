using System.Text;
using System.Text.Json.Nodes;
using Sonant.Evaluation;
using static System.FormattableString;
using static Sonant.Cli.Commands.ScoreJson;
using static Sonant.Cli.Commands.ScoreText;

namespace Sonant.Cli.Commands;

/// <summary>Prints a <see cref="SearchScore"/>.</summary>
internal static class SearchReport
{
    public static string Text(SearchScore score, bool byQuery)
    {
        var text = new StringBuilder();
        foreach ((string query, int occurrences, double precision, double errors) in byQuery ? score.Queries : [])
        {
            text.Append(Invariant($"{query,-16} N {occurrences,-5} P@N {precision,6:F2}%  EER {errors,6:F2}%\n"));
        }

        text.Append(byQuery ? "\n" : "");
        Row(text, "P@N", $"{score.PrecisionAtN:F2}%");
        Row(text, "Equal error rate", $"{score.EqualErrorRate:F2}%");
        Row(text, "Queries", $"{score.Queries.Count}");
        return text.ToString();
    }

    public static string Json(SearchScore score) => Printed(new JsonObject
    {
        ["measure"] = "search",
        ["p_at_n"] = Rounded(score.PrecisionAtN),
        ["eer"] = Rounded(score.EqualErrorRate),
        ["queries"] = ListOf(score.Queries, each => new JsonObject
        {
            ["query"] = each.Query,
            ["occurrences"] = each.TargetCount,
            ["p_at_n"] = Rounded(each.PrecisionAtN),
            ["eer"] = Rounded(each.EqualErrorRate),
        }),
    });
}
