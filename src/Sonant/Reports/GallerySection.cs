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
internal sealed record GallerySection(string Title, string Summary, ExampleRow[] Rows, (int Count, string Name) Tokens) : ISection
{
    // A discovered model has fewer units than this.
    private const int MostRows = 500;

    public IEnumerable<Clip> Clips => ExampleRow.Clips(Rows);

    public static GallerySection OfUnits((Annotation Item, Utterance Audio)[] annotations, int examples)
    {
        (Utterance Audio, string Speaker, Interval Token)[][] units =
        [
            .. from each in annotations
               from tier in TierNames.Finest(each.Item.Tiers)
               let speaker = tier.Speaker ?? each.Item.Speaker ?? each.Audio.Speaker
               from token in tier.Intervals.Where(UsualDurations.IsMeasured)
               group (each.Audio, speaker, token) by token.Label into unit
               orderby unit.Count() descending
               select unit.ToArray(),
        ];
        int all = units.Sum(unit => unit.Length);
        return new GallerySection(
            "Units",
            $"{Wording.Count(units.Length, "unit")}, the commonest first{Cap(units.Length)}. "
            + "The examples are of typical duration, from each speaker in turn.",
            [
                .. units.Take(MostRows).Select(unit =>
                    new ExampleRow(unit[0].Token.Label, Facts(unit), Example.Typical(unit, examples))),
            ],
            (all, "token"));

        string Facts((Utterance Audio, string Speaker, Interval Token)[] unit) =>
            Invariant($"{Wording.Count(unit.Length, "token")} ({100.0 * unit.Length / all:0.0}%)\n")
            + Invariant($"{Wording.Count(unit.DistinctBy(each => each.Speaker).Count(), "speaker")}\n")
            + Invariant($"median {1000 * UsualDurations.Median(unit.Select(each => each.Token)):0} ms");
    }

    public static GallerySection OfHits((SearchHit Item, Utterance Audio)[] hits, int examples)
    {
        IGrouping<string, (SearchHit Item, Utterance Audio)>[] queries = [.. hits.GroupBy(each => each.Item.Query)];
        return new GallerySection(
            "Search hits",
            $"{Wording.Count(queries.Length, "query", "queries")}{Cap(queries.Length)}, with the best hit first. "
            + "A higher score is better, but the scores of different queries do not compare.",
            [
                .. queries.Take(MostRows).Select(query => new ExampleRow(
                    query.Key,
                    Wording.Count(query.Count(), "hit"),
                    [.. query.OrderByDescending(each => each.Item.Score).Take(examples).Select(ExampleOf)])),
            ],
            (hits.Length, "hit"));

        static Example ExampleOf((SearchHit Item, Utterance Audio) hit) => new(
            hit.Audio, new Interval(hit.Item.Start, hit.Item.End, Invariant($"{hit.Item.Score:0.000}\n{hit.Audio.Id}")));
    }

    public JsonObject? Describe(Soundtrack soundtrack)
    {
        int shown = Rows.Sum(row => row.Audible(soundtrack).Count());
        JsonObject section = PageData.Section("gallery", Title, Summary, PageData.LeftOut(shown, Tokens.Count, Tokens.Name));
        section["rows"] = PageData.List(Rows, row => row.Describe(soundtrack));
        return shown > 0 ? section : null;
    }

    private static string Cap(int rows) => rows > MostRows ? $" (only {MostRows} are listed)" : "";
}
