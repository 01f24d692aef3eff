using System.Text.Json.Nodes;
using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.IO;
using static System.FormattableString;

namespace Sonant.Reports;

/// <summary>Rows of examples to hear: of each unit, or of each query's hits.</summary>
/// <param name="Title">The section's heading.</param>
/// <param name="Summary">What the rows are, and their order.</param>
/// <param name="Rows">Those that are to be shown.</param>
/// <param name="Tokens">How many examples there were to choose from, and what one is called.</param>
internal sealed record GallerySection(string Title, string Summary, ExampleRow[] Rows, (int Count, string Name) Tokens) : IReportSection
{
    // A discovered model has fewer units than this.
    private const int MaxRows = 500;

    public IEnumerable<AudioClip> Clips => ExampleRow.InterleaveClips(Rows);

    public static GallerySection FromUnits((Annotation Item, Utterance Audio)[] annotations, int examplesPerRow)
    {
        (Utterance Audio, string Speaker, Interval Token)[][] units =
        [
            .. from each in annotations
               from tier in ReportTiers.FinestTiers(each.Item.Tiers)
               let speaker = tier.Speaker ?? each.Item.Speaker ?? each.Audio.Speaker
               from token in tier.Intervals.Where(MedianDurations.IsMeasured)
               group (each.Audio, speaker, token) by token.Label into unit
               orderby unit.Count() descending
               select unit.ToArray(),
        ];
        int all = units.Sum(unit => unit.Length);
        return new GallerySection(
            "Units",
            $"{MessageText.Count(units.Length, "unit")}, the commonest first{TruncationNote(units.Length)}. "
            + "The examples are of typical duration, from each speaker in turn.",
            [
                .. units.Take(MaxRows).Select(unit =>
                    new ExampleRow(unit[0].Token.Label, Facts(unit), AudioExample.SelectTypical(unit, examplesPerRow))),
            ],
            (all, "token"));

        string Facts((Utterance Audio, string Speaker, Interval Token)[] unit) =>
            Invariant($"{MessageText.Count(unit.Length, "token")} ({100.0 * unit.Length / all:0.0}%)\n")
            + Invariant($"{MessageText.Count(unit.DistinctBy(each => each.Speaker).Count(), "speaker")}\n")
            + Invariant($"median {1000 * MedianDurations.MedianDurationOf(unit.Select(each => each.Token)):0} ms");
    }

    public static GallerySection FromHits((SearchHit Item, Utterance Audio)[] hits, int examplesPerRow)
    {
        IGrouping<string, (SearchHit Item, Utterance Audio)>[] queries = [.. hits.GroupBy(each => each.Item.Query)];
        return new GallerySection(
            "Search hits",
            $"{MessageText.Count(queries.Length, "query", "queries")}{TruncationNote(queries.Length)}, with the best hit first. "
            + "A higher score is better, but the scores of different queries do not compare.",
            [
                .. queries.Take(MaxRows).Select(query => new ExampleRow(
                    query.Key,
                    MessageText.Count(query.Count(), "hit"),
                    [.. query.OrderByDescending(each => each.Item.Score).Take(examplesPerRow).Select(ExampleOf)])),
            ],
            (hits.Length, "hit"));

        static AudioExample ExampleOf((SearchHit Item, Utterance Audio) hit) => new(
            hit.Audio, new Interval(hit.Item.Start, hit.Item.End, Invariant($"{hit.Item.Score:0.000}\n{hit.Audio.Id}")));
    }

    public JsonObject? ToJson(PageAudio pageAudio)
    {
        int shown = Rows.Sum(row => row.ExamplesWithAudio(pageAudio).Count());
        JsonObject section = PageJson.CreateSection("gallery", Title, Summary, PageJson.OmissionNote(shown, Tokens.Count, Tokens.Name));
        section["rows"] = PageJson.CreateArray(Rows, row => row.ToJson(pageAudio));
        return shown > 0 ? section : null;
    }

    private static string TruncationNote(int rowCount) => rowCount > MaxRows ? $" (only {MaxRows} are listed)" : "";
}
