using System.Text.Json.Nodes;
using Sonant.Annotations;
using Sonant.Assessment;
using Sonant.Corpora;
using Sonant.IO;
using static System.FormattableString;

namespace Sonant.Reports;

/// <summary>The phones that were said least well over all, and the passages with the lowest scores.</summary>
internal sealed class PronunciationSection : IReportSection
{
    private const int MaxWeakestPhones = 10;

    private readonly UtteranceAssessment[] assessments;
    private readonly (int Place, AssessedExcerpt Passage)[] worstPassages;
    private readonly int passageCount;

    public PronunciationSection((UtteranceAssessment Item, Utterance Audio)[] assessed, int maxPassages, ICollection<Problem> problems)
    {
        assessments = [.. assessed.Select(each => each.Item)];
        AssessedExcerpt[] passages = [.. assessed.SelectMany(each => PassagesOf(each.Item, each.Audio, problems))];
        worstPassages = [.. passages.Index().OrderBy(each => each.Item.Accuracy ?? double.PositiveInfinity).Take(maxPassages)];
        passageCount = passages.Length;
    }

    public IEnumerable<AudioClip> Clips => worstPassages.Select(each => each.Passage.Excerpt.Clip);

    public JsonObject? ToJson(PageAudio pageAudio)
    {
        (int Place, AssessedExcerpt Passage)[] shown = [.. worstPassages.Where(each => pageAudio.Contains(each.Passage.Excerpt.Clip))];
        AssessedWord[] words = [.. assessments.SelectMany(each => each.Words)];
        JsonObject section = PageJson.CreateSection(
            "pronunciation",
            "Pronunciation",
            $"{MessageText.Count(assessments.Length, "reading")} of {MessageText.Count(words.Length, "word")} in all.",
            Invariant($"Words score from 0 to 10, here {words.Average(word => word.Score) ?? 0:0.0} on average,"),
            "and phones from 0 to 2. The lowest mean score comes first.",
            assessments.All(each => each.IsCalibrated) ? null : "The scores are uncalibrated: they are on no rater's scale.",
            PageJson.OmissionNote(shown.Length, passageCount, "excerpt"));
        section["phones"] = WeakestPhonesToJson();
        section["cards"] = PageJson.CreateArray(shown, each => ToCardJson(each.Passage, each.Place, pageAudio));
        return shown.Length > 0 ? section : null;
    }

    private static IEnumerable<AssessedExcerpt> PassagesOf(UtteranceAssessment reading, Utterance audio, ICollection<Problem> problems)
    {
        if (!reading.Words.Any(word => word.End > word.Start))
        {
            return [new AssessedExcerpt(reading, new Excerpt(new AudioClip(audio, 0, Excerpt.MaxSeconds), []), [.. reading.Words])];
        }

        Tier said = new(Tier.Words, [.. reading.Words.Where(word => word.End > word.Start).Select(IntervalOf)]);
        List<Excerpt> excerpts = Excerpt.Split(audio, [said], reading.Duration, problems);
        ILookup<int, AssessedWord> words = reading.Words.ToLookup(
            word => Math.Max(0, excerpts.FindLastIndex(each => each.Clip.Start <= (word.Start + word.End) / 2)));
        return excerpts.Select((excerpt, index) => new AssessedExcerpt(reading, excerpt, [.. words[index]]));
    }

    private static JsonObject ToCardJson(AssessedExcerpt passage, int index, PageAudio pageAudio)
    {
        JsonObject card = passage.Excerpt.ToCardJson(index, pageAudio);
        AssessedWord[] said = [.. passage.Words.Where(word => word.End > word.Start)];
        card["verdict"] = (passage.Accuracy is { } accuracy ? Invariant($"accuracy {accuracy:0.0}") : "not scored")
            + (passage.Reading.Reason is { } reason ? $"; {reason}" : "");
        card["words"] = PageJson.CreateArray(passage.Words, word =>
        {
            JsonObject mark = CreateMark(word);
            mark["score"] = word.Verdict == WordVerdict.Skipped ? "skipped" : Invariant($"{word.Score:0.0}");
            mark["phones"] = PageJson.CreateArray(word.Phones, CreateMark);
            return mark;
        });
        card["tiers"] = said.Length == 0 ? [] : new JsonArray(
            PageJson.CreateTier(Tier.Words, PageJson.CreateArray(said, CreateMark)),
            PageJson.CreateTier(Tier.Phones, PageJson.CreateArray(said.SelectMany(word => word.Phones), CreateMark)));
        return card;
    }

    private static Interval IntervalOf(AssessedWord word) => new(word.Start, word.End, word.Word);

    private static JsonObject CreateMark(AssessedWord word) => PageJson.CreateMark(
        IntervalOf(word),
        1 - ((word.Score ?? 10) / 10),
        word.Score is null ? "no score"
        : Invariant($"score {word.Score:0.0} of 10") + (word.Mispronunciation is { } heard ? $", said as {heard}" : ""));

    private static JsonObject CreateMark(AssessedPhone phone)
    {
        JsonObject mark = PageJson.CreateMark(
            new Interval(phone.Start, phone.End, phone.Phone), 1 - (phone.Score / 2), Invariant($"score {phone.Score:0.0} of 2"));
        mark["substitute"] = SubstituteOf(phone);
        return mark;
    }

    private static string? SubstituteOf(AssessedPhone phone) =>
        phone.Score < AssessmentFile.ShowSubstituteBelow ? phone.Substitute : null;

    // A word that was skipped, or a text that was not read, says nothing of its phones.
    private JsonArray WeakestPhonesToJson() => PageJson.CreateArray(
        assessments.Where(each => each.Verdict == ReadingVerdict.Read).SelectMany(each => each.Words)
            .Where(word => word.Verdict != WordVerdict.Skipped).SelectMany(word => word.Phones).GroupBy(phone => phone.Phone)
            .OrderBy(tokens => tokens.Average(each => each.Score)).Take(MaxWeakestPhones),
        tokens => new JsonObject
        {
            ["phone"] = PageJson.Truncate(tokens.Key),
            ["count"] = tokens.Count(),
            ["score"] = Math.Round(tokens.Average(each => each.Score), 2),
            ["substitute"] = tokens.Select(SubstituteOf).OfType<string>().CountBy(each => each)
                .OrderByDescending(each => each.Value).Select(each => each.Key).FirstOrDefault(),
        });

    private sealed record AssessedExcerpt(UtteranceAssessment Reading, Excerpt Excerpt, AssessedWord[] Words)
    {
        public double? Accuracy => Words.Average(word => word.Score);
    }
}
