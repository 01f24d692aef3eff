using System.Text.Json.Nodes;
using Sonant.Annotations;
using Sonant.Assessment;
using Sonant.Corpora;
using Sonant.IO;
using static System.FormattableString;

namespace Sonant.Reports;

/// <summary>The phones that were said least well over all, and the passages with the lowest scores.</summary>
internal sealed class PronunciationSection : ISection
{
    private const int PhonesListed = 10;

    private readonly UtteranceAssessment[] readings;
    private readonly (int Place, Passage Passage)[] worst;
    private readonly int count;

    public PronunciationSection((UtteranceAssessment Item, Utterance Audio)[] assessed, int most, ICollection<Problem> problems)
    {
        readings = [.. assessed.Select(each => each.Item)];
        Passage[] passages = [.. assessed.SelectMany(each => PassagesOf(each.Item, each.Audio, problems))];
        worst = [.. passages.Index().OrderBy(each => each.Item.Accuracy ?? double.PositiveInfinity).Take(most)];
        count = passages.Length;
    }

    public IEnumerable<Clip> Clips => worst.Select(each => each.Passage.Excerpt.Clip);

    public JsonObject? Describe(Soundtrack soundtrack)
    {
        (int Place, Passage Passage)[] shown = [.. worst.Where(each => soundtrack.Has(each.Passage.Excerpt.Clip))];
        AssessedWord[] words = [.. readings.SelectMany(each => each.Words)];
        JsonObject section = PageData.Section(
            "pronunciation",
            "Pronunciation",
            $"{Wording.Count(readings.Length, "reading")} of {Wording.Count(words.Length, "word")} in all.",
            Invariant($"Words score from 0 to 10, here {words.Average(word => word.Score) ?? 0:0.0} on average,"),
            "and phones from 0 to 2. The lowest mean score comes first.",
            readings.All(each => each.IsCalibrated) ? null : "The scores are uncalibrated: they are on no rater's scale.",
            PageData.LeftOut(shown.Length, count, "excerpt"));
        section["phones"] = WeakestPhones();
        section["cards"] = PageData.List(shown, each => Card(each.Passage, each.Place, soundtrack));
        return shown.Length > 0 ? section : null;
    }

    private static IEnumerable<Passage> PassagesOf(UtteranceAssessment reading, Utterance audio, ICollection<Problem> problems)
    {
        if (!reading.Words.Any(word => word.End > word.Start))
        {
            return [new Passage(reading, new Excerpt(new Clip(audio, 0, Excerpt.Longest), []), [.. reading.Words])];
        }

        Tier said = new(Tier.Words, [.. reading.Words.Where(word => word.End > word.Start).Select(IntervalOf)]);
        List<Excerpt> excerpts = Excerpt.Of(audio, [said], reading.Duration, problems);
        ILookup<int, AssessedWord> words = reading.Words.ToLookup(
            word => Math.Max(0, excerpts.FindLastIndex(each => each.Clip.Start <= (word.Start + word.End) / 2)));
        return excerpts.Select((excerpt, index) => new Passage(reading, excerpt, [.. words[index]]));
    }

    private static JsonObject Card(Passage passage, int place, Soundtrack soundtrack)
    {
        JsonObject card = passage.Excerpt.Card(place, soundtrack);
        AssessedWord[] said = [.. passage.Words.Where(word => word.End > word.Start)];
        card["verdict"] = (passage.Accuracy is { } accuracy ? Invariant($"accuracy {accuracy:0.0}") : "not scored")
            + (passage.Reading.Reason is { } reason ? $"; {reason}" : "");
        card["words"] = PageData.List(passage.Words, word =>
        {
            JsonObject mark = Mark(word);
            mark["score"] = word.Verdict == WordVerdict.Skipped ? "skipped" : Invariant($"{word.Score:0.0}");
            mark["phones"] = PageData.List(word.Phones, Mark);
            return mark;
        });
        card["tiers"] = said.Length == 0 ? [] : new JsonArray(
            PageData.Tier(Tier.Words, PageData.List(said, Mark)),
            PageData.Tier(Tier.Phones, PageData.List(said.SelectMany(word => word.Phones), Mark)));
        return card;
    }

    private static Interval IntervalOf(AssessedWord word) => new(word.Start, word.End, word.Word);

    private static JsonObject Mark(AssessedWord word) => PageData.Mark(
        IntervalOf(word),
        1 - ((word.Score ?? 10) / 10),
        word.Score is null ? "no score"
        : Invariant($"score {word.Score:0.0} of 10") + (word.Mispronunciation is { } heard ? $", said as {heard}" : ""));

    private static JsonObject Mark(AssessedPhone phone)
    {
        JsonObject mark = PageData.Mark(
            new Interval(phone.Start, phone.End, phone.Phone), 1 - (phone.Score / 2), Invariant($"score {phone.Score:0.0} of 2"));
        mark["substitute"] = SubstituteOf(phone);
        return mark;
    }

    private static string? SubstituteOf(AssessedPhone phone) =>
        phone.Score < AssessmentFile.DoubtfulScore ? phone.Substitute : null;

    // A word that was skipped, or a text that was not read, says nothing of its phones.
    private JsonArray WeakestPhones() => PageData.List(
        readings.Where(each => each.Verdict == ReadingVerdict.Read).SelectMany(each => each.Words)
            .Where(word => word.Verdict != WordVerdict.Skipped).SelectMany(word => word.Phones).GroupBy(phone => phone.Phone)
            .OrderBy(tokens => tokens.Average(each => each.Score)).Take(PhonesListed),
        tokens => new JsonObject
        {
            ["phone"] = PageData.Text(tokens.Key),
            ["count"] = tokens.Count(),
            ["score"] = Math.Round(tokens.Average(each => each.Score), 2),
            ["substitute"] = tokens.Select(SubstituteOf).OfType<string>().CountBy(each => each)
                .OrderByDescending(each => each.Value).Select(each => each.Key).FirstOrDefault(),
        });

    private sealed record Passage(UtteranceAssessment Reading, Excerpt Excerpt, AssessedWord[] Words)
    {
        public double? Accuracy => Words.Average(word => word.Score);
    }
}
