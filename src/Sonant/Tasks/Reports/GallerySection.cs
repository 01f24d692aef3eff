using System.Text.Json.Nodes;
using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.IO;
using static System.FormattableString;

namespace Sonant.Reports;

/// <summary>A section of a report with a row of playable examples for each acoustic unit, or for each search query.</summary>
/// <param name="Title">The section's heading.</param>
/// <param name="Summary">The text that says what the rows are and how they are ordered.</param>
/// <param name="Rows">The rows to show.</param>
/// <param name="CandidateCount">How many tokens or hits the examples were chosen from.</param>
/// <param name="CandidateNoun">What the page calls one of those: "token" or "hit".</param>
internal sealed record GallerySection(string Title, string Summary, ExampleRow[] Rows, int CandidateCount, string CandidateNoun)
    : IReportSection
{
    // A discovered model has fewer units than this.
    private const int MaxRows = 500;

    public IEnumerable<AudioClip> Clips => ExampleRow.InterleaveClips(Rows);

    /// <summary>Creates a row for each label of the annotations' finest tiers, commonest first.</summary>
    public static GallerySection FromUnits((Annotation Item, Utterance Audio)[] annotations, int examplesPerRow)
    {
        SpeakerToken[] tokens = [.. annotations.SelectMany(annotation => UnitTokensOf(annotation.Item, annotation.Audio))];
        SpeakerToken[][] units =
        [
            .. tokens.GroupBy(token => token.Interval.Label)
                .Select(unitTokens => unitTokens.ToArray())
                .OrderByDescending(unitTokens => unitTokens.Length),
        ];
        ExampleRow[] rows = [.. units.Take(MaxRows).Select(unitTokens => UnitRow(unitTokens, tokens.Length, examplesPerRow))];
        string summary = $"{MessageText.Count(units.Length, "unit")}, the commonest first{TruncationNote(units.Length)}. "
            + "The examples are of typical duration, from each speaker in turn.";
        return new GallerySection("Units", summary, rows, tokens.Length, "token");
    }

    /// <summary>Creates a row for each query, with its highest-scoring hits.</summary>
    public static GallerySection FromHits((SearchHit Item, Utterance Audio)[] hits, int examplesPerRow)
    {
        IGrouping<string, (SearchHit Item, Utterance Audio)>[] queries = [.. hits.GroupBy(hit => hit.Item.Query)];
        ExampleRow[] rows = [.. queries.Take(MaxRows).Select(queryHits => QueryRow(queryHits, examplesPerRow))];
        string summary = MessageText.Count(queries.Length, "query", "queries") + TruncationNote(queries.Length)
            + ", with the best hit first. A higher score is better, but the scores of different queries do not compare.";
        return new GallerySection("Search hits", summary, rows, hits.Length, "hit");
    }

    public JsonObject? ToJson(PageAudio pageAudio)
    {
        int shownCount = Rows.Sum(row => row.ExamplesWithAudio(pageAudio).Count());
        if (shownCount == 0)
        {
            return null;
        }

        string? omissionNote = PageJson.OmissionNote(shownCount, CandidateCount, CandidateNoun);
        JsonObject section = PageJson.CreateSection("gallery", Title, Summary, omissionNote);
        section["rows"] = PageJson.CreateArray(Rows, row => row.ToJson(pageAudio));
        return section;
    }

    private static IEnumerable<SpeakerToken> UnitTokensOf(Annotation annotation, Utterance audio)
    {
        foreach (Tier tier in ReportTiers.FinestTiers(annotation.Tiers))
        {
            string speaker = tier.Speaker ?? annotation.Speaker ?? audio.Speaker;
            foreach (Interval interval in tier.Intervals.Where(MedianDurations.IsMeasured))
            {
                yield return new SpeakerToken(audio, speaker, interval);
            }
        }
    }

    private static ExampleRow UnitRow(SpeakerToken[] tokens, int totalTokenCount, int examplesPerRow)
    {
        double percent = 100.0 * tokens.Length / totalTokenCount;
        int speakerCount = tokens.DistinctBy(token => token.Speaker).Count();
        double medianMilliseconds = 1000 * MedianDurations.MedianDurationOf(tokens.Select(token => token.Interval));
        string summary = Invariant($"{MessageText.Count(tokens.Length, "token")} ({percent:0.0}%)\n")
            + Invariant($"{MessageText.Count(speakerCount, "speaker")}\n")
            + Invariant($"median {medianMilliseconds:0} ms");
        return new ExampleRow(tokens[0].Interval.Label, summary, AudioExample.SelectTypical(tokens, examplesPerRow));
    }

    private static ExampleRow QueryRow(IGrouping<string, (SearchHit Item, Utterance Audio)> hits, int examplesPerRow)
    {
        List<AudioExample> examples = [];
        foreach ((SearchHit hit, Utterance audio) in hits.OrderByDescending(hit => hit.Item.Score).Take(examplesPerRow))
        {
            string caption = Invariant($"{hit.Score:0.000}\n{audio.Id}");
            examples.Add(new AudioExample(audio, new Interval(hit.Start, hit.End, caption)));
        }

        return new ExampleRow(hits.Key, MessageText.Count(hits.Count(), "hit"), examples);
    }

    private static string TruncationNote(int rowCount) => rowCount > MaxRows ? $" (only {MaxRows} are listed)" : "";
}
