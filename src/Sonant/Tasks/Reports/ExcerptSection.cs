using System.Text.Json.Nodes;
using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.IO;

namespace Sonant.Reports;

/// <summary>The worst excerpts of some annotations, each with its spectrogram and tiers.</summary>
internal sealed class ExcerptSection : IReportSection
{
    private readonly ExcerptRanking ranking;
    private readonly (int Place, Excerpt Excerpt)[] worstExcerpts;
    private readonly int excerptCount, doubtedCount, utteranceCount;

    public ExcerptSection((Annotation Item, Utterance Audio)[] annotations, int maxExcerpts, ICollection<Problem> problems)
    {
        ranking = new ExcerptRanking([.. annotations.Select(each => each.Item)]);
        List<Excerpt> excerpts = [];
        foreach ((Annotation annotation, Utterance audio) in annotations)
        {
            excerpts.AddRange(Excerpt.Split(audio, annotation.Tiers, annotation.Duration, problems));
        }

        worstExcerpts = [.. excerpts.Index().OrderByDescending(each => ranking.SeverityOf(each.Item)).Take(maxExcerpts)];
        (excerptCount, doubtedCount, utteranceCount) = (excerpts.Count, excerpts.Count(ExcerptRanking.IsDoubted), annotations.Length);
    }

    public IEnumerable<AudioClip> Clips => worstExcerpts.Select(each => each.Excerpt.Clip);

    public JsonObject? ToJson(PageAudio pageAudio)
    {
        (int Place, Excerpt Excerpt)[] shown = [.. worstExcerpts.Where(each => pageAudio.Contains(each.Excerpt.Clip))];
        JsonObject section = PageJson.CreateSection(
            "excerpts",
            ranking.Title,
            $"{MessageText.Count(excerptCount, "excerpt")} of {MessageText.Count(utteranceCount, "utterance")}"
            + (doubtedCount > 0 ? FormattableString.Invariant($", {doubtedCount:N0} with doubts.") : "."),
            excerptCount > 1 ? ranking.Explanation : null,
            PageJson.OmissionNote(shown.Length, excerptCount, "excerpt"));
        section["cards"] = PageJson.CreateArray(shown, each =>
        {
            JsonObject card = each.Excerpt.ToCardJson(each.Place, pageAudio);
            card["findings"] = new JsonArray([.. ranking.FindingsToJson(each.Excerpt)]);
            card["tiers"] = ranking.TiersToJson(each.Excerpt);
            return card;
        });
        return shown.Length > 0 ? section : null;
    }
}
