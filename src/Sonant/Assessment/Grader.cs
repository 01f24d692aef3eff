using Sonant.Acoustics;
using Sonant.Corpora;
using Sonant.Decoding;

namespace Sonant.Assessment;

/// <summary>Turns evidence into verdicts. Immutable.</summary>
/// <param name="hmms">The model's.</param>
/// <param name="combiner">Null for a model that has learned from no ratings.</param>
/// <param name="threshold">The least score of an accepted word.</param>
internal sealed class Grader(HmmSet hmms, Combiner? combiner, double threshold)
{
    // The share of their scores that is left to the words of another text, and to a word that was said as its distractor.
    private const double WrongShare = 0.5;
    private const int FewestSpokenFrames = 8;

    private readonly PhoneSet phones = hmms.Phones;

    // Where learners' own texts and other texts are mistaken about equally often. Native triphones fit learners least.
    private readonly double mostMisfit = combiner is not null ? 1.8 : hmms.Tree.HasContext ? 2.4 : 2;

    /// <summary>For a recording in which nothing could be heard.</summary>
    public UtteranceAssessment Unheard(Utterance utterance, double duration, Prompt prompt) =>
        Finish(utterance, duration, ReadingVerdict.NoSpeech, prompt, prompt.Text.Words.Select(
            (_, index) => Skipped(prompt, index, 0)));

    public UtteranceAssessment Grade(Hearing hearing, Prompt prompt, Evidence evidence)
    {
        if (!hearing.Statics.StandsOut || evidence.SpokenFrames < FewestSpokenFrames)
        {
            return Unheard(hearing.Statics.Utterance, hearing.Statics.Duration, prompt);
        }

        Marks marks = combiner?.Mark(evidence) ?? Marks.Uncalibrated(evidence);
        ILookup<int, (PhoneEvidence Phone, float Score)> scored =
            evidence.Phones.Zip(marks.Phones).ToLookup(each => each.First.Place.Word);
        ILookup<int, AlignedPhone> places = hearing.Alignment.Phones.ToLookup(phone => phone.Word);
        bool isOther = Misfit(hearing, evidence) > mostMisfit;
        double share = isOther ? WrongShare : 1;
        AssessedWord Heard(int index)
        {
            string? mistake = evidence.Mistakes.TryGetValue(index, out int[]? said)
                ? string.Join(' ', said.Select(phone => phones[phone])) : null;
            double? score = marks.Words.TryGetValue(index, out float mark)
                ? Math.Round(mark * share * (mistake is null ? 1 : WrongShare), 3) : null;
            IEnumerable<AssessedPhone> own = scored[index].Select((each, at) => new AssessedPhone(
                prompt.Rows?[index].Phones[at] ?? phones[each.Phone.Place.Phone],
                hearing.Statics.TimeOf(each.Phone.Place.Start),
                hearing.Statics.TimeOf(each.Phone.Place.End),
                Math.Round(share * each.Score, 3),
                phones[each.Phone.Rival]));
            return new AssessedWord(
                prompt.Text.Words[index].Text,
                hearing.Statics.TimeOf(places[index].First().Start),
                hearing.Statics.TimeOf(places[index].Last().End),
                score,
                score is null ? WordVerdict.Unknown : score >= threshold
                && !isOther && mistake is null ? WordVerdict.Accepted : WordVerdict.Rejected,
                [.. own])
            {
                Mispronunciation = mistake,
            };
        }

        List<AssessedWord> words = [];
        for (int index = 0; index < prompt.Text.Words.Length; index++)
        {
            words.Add(places.Contains(index) ? Heard(index) : Skipped(prompt, index, words.LastOrDefault()?.End ?? 0));
        }

        return Finish(hearing.Statics.Utterance, hearing.Statics.Duration, isOther
            ? ReadingVerdict.OtherText : ReadingVerdict.Read, prompt, words);
    }

    // It grows as the expected phones rank lower, as they fit worse than the recognised ones, and as they leave speech
    // unexplained.
    private static double Misfit(Hearing hearing, Evidence evidence)
    {
        int explained = hearing.Alignment.Phones.Where(phone => phone.Word >= 0).Sum(phone => phone.End - phone.Start);
        return explained == 0
            ? double.PositiveInfinity
            : evidence.Phones.Select(phone => phone[Clue.Rank]).DefaultIfEmpty().Average() + (0.2 * evidence.Shortfall)
                + Math.Max(0, 1 - ((double)explained / evidence.SpokenFrames));
    }

    private AssessedWord Skipped(Prompt prompt, int index, double time)
    {
        SpokenWord word = prompt.Text.Words[index];
        IEnumerable<string> names =
            prompt.Rows?[index].Phones ?? (Prompt.IsKnown(word) ? word.Variants[0].Phones.Select(phone => phones[phone]) : []);
        return new AssessedWord(word.Text, time, time, 0, WordVerdict.Skipped,
            [.. names.Select(name => new AssessedPhone(name, time, time, 0, null))]);
    }

    private UtteranceAssessment Finish(
        Utterance utterance, double duration, ReadingVerdict verdict, Prompt prompt, IEnumerable<AssessedWord> words) =>
        new(utterance.Id, duration, verdict, [.. words.Select((word, at) => word with { Index = prompt.Rows?[at].Index ?? at })],
            combiner is not null)
        {
            RelativePath = utterance.RelativePath,
        };
}
