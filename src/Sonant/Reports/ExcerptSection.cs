using System.Text.Json.Nodes;
using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.IO;

namespace Sonant.Reports;

/// <summary>The worst excerpts of some annotations, each with its spectrogram and tiers.</summary>
internal sealed class ExcerptSection : ISection
{
    private readonly Ranking ranking;
    private readonly (int Place, Excerpt Excerpt)[] worst;
    private readonly int count, doubted, utterances;

    public ExcerptSection((Annotation Item, Utterance Audio)[] annotations, int most, ICollection<Problem> problems)
    {
        ranking = new Ranking([.. annotations.Select(each => each.Item)]);
        List<Excerpt> excerpts = [];
        foreach ((Annotation annotation, Utterance audio) in annotations)
        {
            excerpts.AddRange(Excerpt.Of(audio, annotation.Tiers, annotation.Duration, problems));
        }

        worst = [.. excerpts.Index().OrderByDescending(each => ranking.Badness(each.Item)).Take(most)];
        (count, doubted, utterances) = (excerpts.Count, excerpts.Count(Ranking.IsDoubted), annotations.Length);
    }

    public IEnumerable<Clip> Clips => worst.Select(each => each.Excerpt.Clip);

    public JsonObject? Describe(Soundtrack soundtrack)
    {
        (int Place, Excerpt Excerpt)[] shown = [.. worst.Where(each => soundtrack.Has(each.Excerpt.Clip))];
        JsonObject section = PageData.Section(
            "excerpts",
            ranking.Title,
            $"{Wording.Count(count, "excerpt")} of {Wording.Count(utterances, "utterance")}"
            + (doubted > 0 ? FormattableString.Invariant($", {doubted:N0} with doubts.") : "."),
            count > 1 ? ranking.Explanation : null,
            PageData.LeftOut(shown.Length, count, "excerpt"));
        section["cards"] = PageData.List(shown, each =>
        {
            JsonObject card = each.Excerpt.Card(each.Place, soundtrack);
            card["findings"] = new JsonArray([.. ranking.Findings(each.Excerpt)]);
            card["tiers"] = ranking.Tiers(each.Excerpt);
            return card;
        });
        return shown.Length > 0 ? section : null;
    }
}
