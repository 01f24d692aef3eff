using System.Text.Json.Nodes;
using Sonant.Annotations;
using Sonant.Assessment;
using Sonant.Corpora;
using Sonant.IO;
using static System.FormattableString;

namespace Sonant.Reports;

/// <summary>
/// The section of a report that shows pronunciation scores: a table of the phones with the lowest mean scores, and then the
/// excerpts with the lowest mean word scores.
/// </summary>
internal sealed class PronunciationSection : IReportSection
{
    private const int MaxWeakestPhones = 10;
    private const double MaxWordScore = 10;
    private const double MaxPhoneScore = 2;

    private readonly UtteranceAssessment[] assessments;

    // Index is an excerpt's position among all the excerpts, in the order of the recordings.
    private readonly (int Index, AssessedExcerpt Assessed)[] worstExcerpts;
    private readonly int excerptCount;

    public PronunciationSection(
        (UtteranceAssessment Item, Utterance Audio)[] readings, int maxExcerpts, ICollection<Problem> problems)
    {
        assessments = [.. readings.Select(reading => reading.Item)];
        AssessedExcerpt[] excerpts = [.. readings.SelectMany(reading => Split(reading.Item, reading.Audio, problems))];

        // An excerpt without scores ranks last.
        worstExcerpts =
            [.. excerpts.Index().OrderBy(excerpt => excerpt.Item.MeanWordScore ?? double.PositiveInfinity).Take(maxExcerpts)];
        excerptCount = excerpts.Length;
    }

    public IEnumerable<AudioClip> Clips => worstExcerpts.Select(ranked => ranked.Assessed.Excerpt.Clip);

    public JsonObject? ToJson(PageAudio pageAudio)
    {
        (int Index, AssessedExcerpt Assessed)[] shown =
            [.. worstExcerpts.Where(ranked => pageAudio.Contains(ranked.Assessed.Excerpt.Clip))];
        if (shown.Length == 0)
        {
            return null;
        }

        AssessedWord[] words = [.. assessments.SelectMany(assessment => assessment.Words)];
        double meanWordScore = words.Average(word => word.Score) ?? 0;
        bool isCalibrated = assessments.All(assessment => assessment.IsCalibrated);
        JsonObject section = PageJson.CreateSection(
            "pronunciation",
            "Pronunciation",
            $"{MessageText.Count(assessments.Length, "reading")} of {MessageText.Count(words.Length, "word")} in all.",
            Invariant($"Words score from 0 to {MaxWordScore}, here {meanWordScore:0.0} on average,"),
            Invariant($"and phones from 0 to {MaxPhoneScore}. The lowest mean score comes first."),
            isCalibrated ? null : "The scores are uncalibrated: they are on no rater's scale.",
            PageJson.OmissionNote(shown.Length, excerptCount, "excerpt"));
        section["phones"] = WeakestPhonesToJson();
        section["cards"] = PageJson.CreateArray(shown, ranked => ToCardJson(ranked.Assessed, ranked.Index, pageAudio));
        return section;
    }

    private static IEnumerable<AssessedExcerpt> Split(
        UtteranceAssessment assessment, Utterance audio, ICollection<Problem> problems)
    {
        // Without times, as when the scores come from a TSV file, all the words are shown with the start of the audio.
        if (!assessment.Words.Any(HasTimes))
        {
            var opening = new Excerpt(new AudioClip(audio, 0, Excerpt.MaxSeconds), []);
            return [new AssessedExcerpt(assessment, opening, [.. assessment.Words])];
        }

        var wordTier = new Tier(Tier.Words, [.. assessment.Words.Where(HasTimes).Select(IntervalOf)]);
        List<Excerpt> excerpts = ExcerptSplitter.Split(audio, [wordTier], assessment.Duration, problems);
        ILookup<int, AssessedWord> wordsByExcerpt = assessment.Words.ToLookup(ExcerptIndexOf);
        return excerpts.Select((excerpt, index) => new AssessedExcerpt(assessment, excerpt, [.. wordsByExcerpt[index]]));

        int ExcerptIndexOf(AssessedWord word)
        {
            double midpoint = (word.Start + word.End) / 2;
            return Math.Max(0, excerpts.FindLastIndex(excerpt => excerpt.Clip.Start <= midpoint));
        }
    }

    private static JsonObject ToCardJson(AssessedExcerpt assessed, int index, PageAudio pageAudio)
    {
        string verdict = assessed.MeanWordScore is { } mean ? Invariant($"accuracy {mean:0.0}") : "not scored";
        if (assessed.Assessment.Reason is { } reason)
        {
            verdict += $"; {reason}";
        }

        JsonObject card = assessed.Excerpt.ToCardJson(index, pageAudio);
        card["verdict"] = verdict;
        card["words"] = PageJson.CreateArray(assessed.Words, ScoredWordToJson);
        card["tiers"] = TiersToJson([.. assessed.Words.Where(HasTimes)]);
        return card;
    }

    // The card prints its text above the spectrogram, each word with its score and its phones.
    private static JsonObject ScoredWordToJson(AssessedWord word)
    {
        JsonObject mark = CreateWordMark(word);
        mark["score"] = word.Verdict == WordVerdict.Skipped ? "skipped" : Invariant($"{word.Score:0.0}");
        mark["phones"] = PageJson.CreateArray(word.Phones, CreatePhoneMark);
        return mark;
    }

    private static JsonArray TiersToJson(AssessedWord[] timedWords)
    {
        if (timedWords.Length == 0)
        {
            return [];
        }

        JsonArray wordMarks = PageJson.CreateArray(timedWords, CreateWordMark);
        JsonArray phoneMarks = PageJson.CreateArray(timedWords.SelectMany(word => word.Phones), CreatePhoneMark);
        return new JsonArray(PageJson.CreateTier(Tier.Words, wordMarks), PageJson.CreateTier(Tier.Phones, phoneMarks));
    }

    private static JsonObject CreateWordMark(AssessedWord word)
    {
        if (word.Score is not { } score)
        {
            return PageJson.CreateMark(IntervalOf(word), note: "no score");
        }

        string note = Invariant($"score {score:0.0} of {MaxWordScore}");
        if (word.Mispronunciation is { } mispronunciation)
        {
            note += $", said as {mispronunciation}";
        }

        return PageJson.CreateMark(IntervalOf(word), 1 - (score / MaxWordScore), note);
    }

    private static JsonObject CreatePhoneMark(AssessedPhone phone)
    {
        var interval = new Interval(phone.Start, phone.End, phone.Phone);
        string note = Invariant($"score {phone.Score:0.0} of {MaxPhoneScore}");
        JsonObject mark = PageJson.CreateMark(interval, 1 - (phone.Score / MaxPhoneScore), note);
        mark["substitute"] = SubstituteOf(phone);
        return mark;
    }

    private static bool HasTimes(AssessedWord word) => word.End > word.Start;

    private static Interval IntervalOf(AssessedWord word) => new(word.Start, word.End, word.Word);

    // The phone that was probably said instead is named only when the score is low.
    private static string? SubstituteOf(AssessedPhone phone) =>
        phone.Score < AssessmentFile.ShowSubstituteBelow ? phone.Substitute : null;

    private static JsonObject PhoneStatisticsToJson(IGrouping<string, AssessedPhone> tokens)
    {
        string? commonestSubstitute = tokens.Select(SubstituteOf).OfType<string>()
            .CountBy(substitute => substitute)
            .OrderByDescending(counted => counted.Value)
            .Select(counted => counted.Key)
            .FirstOrDefault();
        return new JsonObject
        {
            ["phone"] = PageJson.Truncate(tokens.Key),
            ["count"] = tokens.Count(),
            ["score"] = Math.Round(tokens.Average(token => token.Score), 2),
            ["substitute"] = commonestSubstitute,
        };
    }

    private JsonArray WeakestPhonesToJson()
    {
        // A skipped word, or a text that was not read, is no evidence of how its phones are pronounced.
        IEnumerable<AssessedPhone> spokenPhones = assessments
            .Where(assessment => assessment.Verdict == ReadingVerdict.Read)
            .SelectMany(assessment => assessment.Words)
            .Where(word => word.Verdict != WordVerdict.Skipped)
            .SelectMany(word => word.Phones);
        IEnumerable<IGrouping<string, AssessedPhone>> weakestPhones = spokenPhones
            .GroupBy(token => token.Phone)
            .OrderBy(tokens => tokens.Average(token => token.Score))
            .Take(MaxWeakestPhones);
        return PageJson.CreateArray(weakestPhones, PhoneStatisticsToJson);
    }

    /// <summary>An excerpt of an assessed utterance, with the words whose midpoints fall in it.</summary>
    private sealed record AssessedExcerpt(UtteranceAssessment Assessment, Excerpt Excerpt, AssessedWord[] Words)
    {
        /// <summary>The mean of the words' scores, or null if no word has one.</summary>
        public double? MeanWordScore => Words.Average(word => word.Score);
    }
}
