using System.Text.Json.Nodes;
using Sonant.Corpora;
using Sonant.Evaluation;
using Sonant.IO;
using static System.FormattableString;

namespace Sonant.Reports;

/// <summary>The errors of a hypothesis: their totals, a confusion matrix, and the commonest substitutions.</summary>
internal sealed class ConfusionSection : IReportSection
{
    // Enough for a set of phones. A matrix of words would be nearly empty.
    private const int MaxLabelsInMatrix = 80;

    private readonly ErrorScore score;
    private readonly ExampleRow[] rows;

    /// <param name="score">The errors.</param>
    /// <param name="errorsByUtterance">The utterances that can be heard, with their errors.</param>
    /// <param name="maxConfusions">How many substitutions to list.</param>
    /// <param name="examplesPerRow">How many examples to give of each.</param>
    public ConfusionSection(ErrorScore score, IEnumerable<(Utterance Audio, TimedError[] Errors)> errorsByUtterance, int maxConfusions, int examplesPerRow)
    {
        this.score = score;
        var tokens = errorsByUtterance.SelectMany(each => each.Errors, (each, error) => (each.Audio, error))
            .ToLookup(each => each.error.Labels, each => (each.Audio, each.Audio.Speaker, each.error.Location));
        rows =
        [
            .. score.Confusions.Take(maxConfusions).Select(each => new ExampleRow(
                $"{each.Reference} → {each.Hypothesis}",
                MessageText.Count(each.Count, "time"),
                AudioExample.SelectTypical([.. tokens[new AlignedToken(each.Reference, each.Hypothesis)]], examplesPerRow))),
        ];
    }

    public IEnumerable<AudioClip> Clips => ExampleRow.InterleaveClips(rows);

    public JsonObject ToJson(PageAudio pageAudio)
    {
        ErrorCounts counts = score.Counts;
        JsonObject section = PageJson.CreateSection(
            "confusions",
            "Confusions",
            Invariant($"The error rate is {score.ErrorRate:0.0}% of {MessageText.Count(counts.Tokens, "label")}:"),
            $"{MessageText.Count(counts.Substitutions, "substitution")}, {MessageText.Count(counts.Deletions, "deletion")} and "
            + $"{MessageText.Count(counts.Insertions, "insertion")}.",
            PageJson.OmissionNote(rows.Length, score.Confusions.Count, "kind of substitution", "kinds of substitution"));
        section["matrix"] = ConfusionMatrixToJson();
        section["rows"] = PageJson.CreateArray(rows, row => row.ToJson(pageAudio));
        return section;
    }

    // Rows are the reference's labels and columns the hypothesis's. The last of each is for no label.
    private JsonObject? ConfusionMatrixToJson()
    {
        var counts = score.Utterances.SelectMany(each => each.Alignment).CountBy(token => token).ToDictionary();
        string?[] labels =
        [
            .. counts.Keys.SelectMany(token => new[] { token.Reference, token.Hypothesis }).OfType<string>().Distinct()
                .Order(StringComparer.Ordinal),
            null,
        ];
        return labels.Length - 1 > MaxLabelsInMatrix ? null : new JsonObject
        {
            ["labels"] = PageJson.CreateArray(labels, label => PageJson.Truncate(label ?? TimedError.EmptyLabel)),
            ["counts"] = PageJson.CreateArray(
                labels, right => PageJson.CreateArray(labels, given => counts.GetValueOrDefault(new AlignedToken(right, given)))),
        };
    }
}
