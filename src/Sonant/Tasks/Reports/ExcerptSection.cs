using System.Text.Json.Nodes;
using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.IO;
using static System.FormattableString;

namespace Sonant.Reports;

/// <summary>
/// The section of a report that shows the worst excerpts of aligned or recognised speech, each with its spectrogram and tiers.
/// </summary>
internal sealed class ExcerptSection : IReportSection
{
    private readonly ExcerptRanking ranking;
    private readonly ExcerptMarks marks;

    // Index is an excerpt's position among all the excerpts, in the order of the recordings.
    private readonly (int Index, Excerpt Excerpt)[] worstExcerpts;
    private readonly int excerptCount;
    private readonly int doubtedCount;
    private readonly int utteranceCount;

    public ExcerptSection((Annotation Item, Utterance Audio)[] annotations, int maxExcerpts, ICollection<Problem> problems)
    {
        ranking = new ExcerptRanking([.. annotations.Select(annotation => annotation.Item)]);
        marks = new ExcerptMarks(ranking.Medians);
        List<Excerpt> excerpts = [];
        foreach ((Annotation annotation, Utterance audio) in annotations)
        {
            excerpts.AddRange(ExcerptSplitter.Split(audio, annotation.Tiers, annotation.Duration, problems));
        }

        worstExcerpts = [.. excerpts.Index().OrderByDescending(excerpt => ranking.SeverityOf(excerpt.Item)).Take(maxExcerpts)];
        excerptCount = excerpts.Count;
        doubtedCount = excerpts.Count(ExcerptRanking.IsDoubted);
        utteranceCount = annotations.Length;
    }

    public IEnumerable<AudioClip> Clips => worstExcerpts.Select(ranked => ranked.Excerpt.Clip);

    public JsonObject? ToJson(PageAudio pageAudio)
    {
        (int Index, Excerpt Excerpt)[] shown = [.. worstExcerpts.Where(ranked => pageAudio.Contains(ranked.Excerpt.Clip))];
        if (shown.Length == 0)
        {
            return null;
        }

        string doubts = doubtedCount > 0 ? Invariant($", {doubtedCount:N0} with doubts") : "";
        JsonObject section = PageJson.CreateSection(
            "excerpts",
            ranking.Title,
            $"{MessageText.Count(excerptCount, "excerpt")} of {MessageText.Count(utteranceCount, "utterance")}{doubts}.",
            excerptCount > 1 ? ranking.Explanation : null,
            PageJson.OmissionNote(shown.Length, excerptCount, "excerpt"));
        section["cards"] = PageJson.CreateArray(shown, ranked => ToCardJson(ranked.Excerpt, ranked.Index, pageAudio));
        return section;
    }

    private JsonObject ToCardJson(Excerpt excerpt, int index, PageAudio pageAudio)
    {
        JsonObject card = excerpt.ToCardJson(index, pageAudio);
        card["findings"] = marks.FindingsToJson(excerpt);
        card["tiers"] = marks.TiersToJson(excerpt);
        return card;
    }
}
