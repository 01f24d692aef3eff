using System.Text;
using System.Text.Json.Nodes;
using Sonant.Evaluation;
using static System.FormattableString;
using static Sonant.Cli.Output.ScoreJson;

namespace Sonant.Cli.Output;

/// <summary>
/// Formats the accuracy of a spoken search as text or as JSON. P@N is the precision of a query's N best hits, where N is the
/// number of times that the query really occurs.
/// </summary>
internal static class SearchScorePrinter
{
    public static string Text(SearchScore score, bool byQuery)
    {
        var text = new StringBuilder();
        if (byQuery)
        {
            foreach ((string query, int occurrences, double precision, double equalErrorRate) in score.Queries)
            {
                text.Append(Invariant($"{query,-16} N {occurrences,-5} P@N {precision,6:F2}%  EER {equalErrorRate,6:F2}%\n"));
            }

            text.Append('\n');
        }

        text.AppendRow("P@N", $"{score.PrecisionAtN:F2}%");
        text.AppendRow("Equal error rate", $"{score.EqualErrorRate:F2}%");
        text.AppendRow("Queries", $"{score.Queries.Count}");
        return text.ToString();
    }

    public static string Json(SearchScore score) => Serialize(new JsonObject
    {
        ["measure"] = "search",
        ["p_at_n"] = Rounded(score.PrecisionAtN),
        ["eer"] = Rounded(score.EqualErrorRate),
        ["queries"] = ArrayOf(score.Queries, query => new JsonObject
        {
            ["query"] = query.Query,
            ["occurrences"] = query.TargetCount,
            ["p_at_n"] = Rounded(query.PrecisionAtN),
            ["eer"] = Rounded(query.EqualErrorRate),
        }),
    });
}
