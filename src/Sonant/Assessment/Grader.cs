using Sonant.Acoustics;
using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.Features;

namespace Sonant.Assessment;

/// <summary>Turns evidence into verdicts. Immutable.</summary>
/// <param name="hmms">The model's.</param>
/// <param name="combiner">Null for a model that has learned from no ratings.</param>
/// <param name="threshold">The least score of an accepted word.</param>
/// <param name="speakersHeard">By the model, in its training.</param>
internal sealed class Grader(HmmSet hmms, Combiner? combiner, double threshold, int speakersHeard)
{
    // The share of their scores that is left to the words of another text, and to a word that was said as its distractor.
    private const double WrongShare = 0.5;
    private const int FewestSpokenFrames = 8;

    // Steady noise can fit a word or two by chance, so sound that hardly stands out must fit this much better.
    private const double NoisyMisfitShare = 0.7;

    // Between the misfits of learners' own texts and of other texts. Triphones of a few speakers fit learners least.
    private readonly double mostMisfit = combiner is not null ? 1.8 : hmms.Tree.HasContext && speakersHeard < 100 ? 2.3 : 1.7;

    /// <summary>For a recording in which nothing could be heard.</summary>
    public UtteranceAssessment Unheard(Utterance utterance, double duration, Prompt prompt) =>
        Finish(utterance, duration, ReadingVerdict.NoSpeech, prompt, _ => null);

    public UtteranceAssessment Grade(Hearing hearing, Prompt prompt, Evidence evidence)
    {
        (StaticFeatures audio, double misfit) = (hearing.Statics, Misfit(hearing, evidence));
        if (evidence.SpokenFrames < FewestSpokenFrames || (!audio.StandsOut && misfit > NoisyMisfitShare * mostMisfit))
        {
            return Unheard(audio.Utterance, audio.Duration, prompt);
        }

        Marks marks = combiner?.Mark(evidence) ?? Marks.Uncalibrated(evidence);
        ILookup<int, int> phonesOf = Enumerable.Range(0, marks.Phones.Length).ToLookup(i => evidence.Phones[i].Place.Word);
        ILookup<int, AlignedPhone> places = hearing.Alignment.Phones.ToLookup(phone => phone.Word);
        ReadingVerdict verdict = misfit > mostMisfit ? ReadingVerdict.OtherText : ReadingVerdict.Read;
        double share = verdict == ReadingVerdict.Read ? 1 : WrongShare;
        return Finish(audio.Utterance, audio.Duration, verdict, prompt, index => places.Contains(index) ? Word(index) : null);

        AssessedWord Word(int index)
        {
            int[]? mistake = evidence.Mistakes.GetValueOrDefault(index);
            double kept = mistake is null ? share : share * WrongShare;
            double? score = marks.Words.TryGetValue(index, out float mark) ? Math.Round(kept * mark, 3) : null;
            bool passes = score >= threshold && verdict == ReadingVerdict.Read && mistake is null;
            return new AssessedWord(
                prompt.Text.Words[index].Text,
                audio.TimeOf(places[index].First().Start),
                audio.TimeOf(places[index].Last().End),
                score,
                score is null ? WordVerdict.Unknown : passes ? WordVerdict.Accepted : WordVerdict.Rejected,
                [.. phonesOf[index].Select(Phone)])
            {
                Mispronunciation = mistake is null ? null : string.Join(' ', mistake.Select(phone => hmms.Phones[phone])),
            };
        }

        AssessedPhone Phone(int index, int inWord)
        {
            ((int phone, int word, int start, int end), _, int rival) = evidence.Phones[index];
            string name = prompt.Rows?[word].Phones[inWord] ?? hmms.Phones[phone];
            return new(
                name, audio.TimeOf(start), audio.TimeOf(end), Math.Round(share * marks.Phones[index], 3), hmms.Phones[rival]);
        }
    }

    // It grows as the expected phones rank lower, fit worse than the recognised ones, and leave speech unexplained.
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
        int[] known = Prompt.IsKnown(word) ? word.Variants[0].Phones : [];
        IEnumerable<string> names = prompt.Rows?[index].Phones ?? known.Select(phone => hmms.Phones[phone]);
        AssessedPhone[] phones = [.. names.Select(name => new AssessedPhone(name, time, time, 0, null))];
        return new(word.Text, time, time, 0, WordVerdict.Skipped, phones);
    }

    // A word that was not heard is put at the end of the one before.
    private UtteranceAssessment Finish(
        Utterance utterance, double duration, ReadingVerdict verdict, Prompt prompt, Func<int, AssessedWord?> heard)
    {
        List<AssessedWord> words = [];
        for (int index = 0; index < prompt.Text.Words.Length; index++)
        {
            AssessedWord word = heard(index) ?? Skipped(prompt, index, words.LastOrDefault()?.End ?? 0);
            words.Add(word with { Index = prompt.Rows?[index].Index ?? index });
        }

        return new(utterance.Id, duration, verdict, words, combiner is not null) { RelativePath = utterance.RelativePath };
    }
}
