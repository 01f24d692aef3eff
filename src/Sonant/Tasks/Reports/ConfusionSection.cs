using System.Text.Json.Nodes;
using Sonant.Corpora;
using Sonant.Evaluation;
using Sonant.IO;
using static System.FormattableString;

namespace Sonant.Reports;

/// <summary>
/// The section of a report that compares a hypothesis with its reference. It shows the error counts, a confusion matrix, and
/// the commonest substitutions with examples to play.
/// </summary>
internal sealed class ConfusionSection : IReportSection
{
    // This limit admits a phone set. A matrix of words would be nearly empty, so it is not drawn.
    private const int MaxLabelsInMatrix = 80;

    private readonly ErrorScore score;
    private readonly ExampleRow[] rows;

    /// <param name="score">The result of scoring the hypothesis.</param>
    /// <param name="errorsByUtterance">The utterances that have audio, with their errors.</param>
    /// <param name="maxConfusions">How many substitutions to list.</param>
    /// <param name="examplesPerRow">How many examples to give of each substitution.</param>
    public ConfusionSection(
        ErrorScore score, IEnumerable<(Utterance Audio, TimedError[] Errors)> errorsByUtterance, int maxConfusions,
        int examplesPerRow)
    {
        this.score = score;
        ILookup<AlignedToken, SpeakerToken> tokensByLabels = errorsByUtterance
            .SelectMany(utterance => utterance.Errors, (utterance, error) => (utterance.Audio, Error: error))
            .ToLookup(
                located => located.Error.Labels,
                located => new SpeakerToken(located.Audio, located.Audio.Speaker, located.Error.Location));
        rows =
        [
            .. score.Confusions.Take(maxConfusions).Select(confusion =>
            {
                SpeakerToken[] tokens = [.. tokensByLabels[new AlignedToken(confusion.Reference, confusion.Hypothesis)]];
                return new ExampleRow(
                    $"{confusion.Reference} → {confusion.Hypothesis}",
                    MessageText.Count(confusion.Count, "time"),
                    AudioExample.SelectTypical(tokens, examplesPerRow));
            }),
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
            $"{MessageText.Count(counts.Substitutions, "substitution")},",
            $"{MessageText.Count(counts.Deletions, "deletion")} and {MessageText.Count(counts.Insertions, "insertion")}.",
            PageJson.OmissionNote(rows.Length, score.Confusions.Count, "kind of substitution", "kinds of substitution"));
        section["matrix"] = ConfusionMatrixToJson();
        section["rows"] = PageJson.CreateArray(rows, row => row.ToJson(pageAudio));
        return section;
    }

    // Rows are reference labels and columns are hypothesis labels. Returns null if there are too many labels to draw.
    private JsonObject? ConfusionMatrixToJson()
    {
        var pairCounts = score.Utterances.SelectMany(utterance => utterance.Alignment).CountBy(pair => pair).ToDictionary();
        List<string?> labels =
        [
            .. pairCounts.Keys.SelectMany(pair => new[] { pair.Reference, pair.Hypothesis })
                .OfType<string>().Distinct().Order(StringComparer.Ordinal),
        ];
        if (labels.Count > MaxLabelsInMatrix)
        {
            return null;
        }

        // Null stands for no label, so the last row counts insertions and the last column counts deletions.
        labels.Add(null);
        return new JsonObject
        {
            ["labels"] = PageJson.CreateArray(labels, label => PageJson.Truncate(label ?? TimedError.EmptyLabel)),
            ["counts"] = PageJson.CreateArray(labels, RowOf),
        };

        JsonArray RowOf(string? reference) =>
            PageJson.CreateArray(labels, hypothesis => pairCounts.GetValueOrDefault(new AlignedToken(reference, hypothesis)));
    }
}
