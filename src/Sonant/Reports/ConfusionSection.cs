using System.Text.Json.Nodes;
using Sonant.Corpora;
using Sonant.Evaluation;
using Sonant.IO;
using static System.FormattableString;

namespace Sonant.Reports;

/// <summary>The errors of a hypothesis: their totals, a confusion matrix, and the commonest substitutions.</summary>
internal sealed class ConfusionSection : ISection
{
    // Enough for a set of phones. A matrix of words would be nearly empty.
    private const int MostLabelsInMatrix = 80;

    private readonly ErrorScore score;
    private readonly ExampleRow[] rows;

    /// <param name="score">The errors.</param>
    /// <param name="located">The utterances that can be heard, with their errors.</param>
    /// <param name="most">How many substitutions to list.</param>
    /// <param name="examples">How many examples to give of each.</param>
    public ConfusionSection(ErrorScore score, IEnumerable<(Utterance Audio, TimedError[] Errors)> located, int most, int examples)
    {
        this.score = score;
        var tokens = located.SelectMany(each => each.Errors, (each, error) => (each.Audio, error))
            .ToLookup(each => each.error.Labels, each => (each.Audio, each.Audio.Speaker, each.error.Place));
        rows =
        [
            .. score.Confusions.Take(most).Select(each => new ExampleRow(
                $"{each.Reference} → {each.Hypothesis}",
                Wording.Count(each.Count, "time"),
                Example.Typical([.. tokens[new AlignedToken(each.Reference, each.Hypothesis)]], examples))),
        ];
    }

    public IEnumerable<Clip> Clips => ExampleRow.Clips(rows);

    public JsonObject Describe(Soundtrack soundtrack)
    {
        ErrorCounts counts = score.Counts;
        JsonObject section = PageData.Section(
            "confusions",
            "Confusions",
            Invariant($"The error rate is {score.ErrorRate:0.0}% of {Wording.Count(counts.Tokens, "label")}:"),
            $"{Wording.Count(counts.Substitutions, "substitution")}, {Wording.Count(counts.Deletions, "deletion")} and "
            + $"{Wording.Count(counts.Insertions, "insertion")}.",
            PageData.LeftOut(rows.Length, score.Confusions.Count, "kind of substitution", "kinds of substitution"));
        section["matrix"] = Matrix();
        section["rows"] = PageData.List(rows, row => row.Describe(soundtrack));
        return section;
    }

    // Rows are the reference's labels and columns the hypothesis's. The last of each is for no label.
    private JsonObject? Matrix()
    {
        var counts = score.Utterances.SelectMany(each => each.Alignment).CountBy(token => token).ToDictionary();
        string?[] labels =
        [
            .. counts.Keys.SelectMany(token => new[] { token.Reference, token.Hypothesis }).OfType<string>().Distinct()
                .Order(StringComparer.Ordinal),
            null,
        ];
        return labels.Length - 1 > MostLabelsInMatrix ? null : new JsonObject
        {
            ["labels"] = PageData.List(labels, label => PageData.Text(label ?? TimedError.Nothing)),
            ["counts"] = PageData.List(
                labels, right => PageData.List(labels, given => counts.GetValueOrDefault(new AlignedToken(right, given)))),
        };
    }
}
