using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.Features;
using Sonant.Hmm;

namespace Sonant.Assessment;

/// <summary>Turns evidence into verdicts. Immutable.</summary>
/// <param name="hmms">The model's.</param>
/// <param name="regressor">Null for a model that has learned from no ratings.</param>
/// <param name="acceptThreshold">The least score of an accepted word.</param>
/// <param name="trainingSpeakerCount">By the model, in its training.</param>
internal sealed class ReadingGrader(HmmSet hmms, ScoreRegressor? regressor, double acceptThreshold, int trainingSpeakerCount)
{
    // The share of their scores that is left to the words of another text, and to a word that was said as its distractor.
    private const double MismatchScoreFactor = 0.5;
    private const int MinSpeechFrames = 8;

    // Steady noise can fit a word or two by chance, so sound that hardly stands out must fit this much better.
    private const double NoisyMismatchFactor = 0.7;

    // Between the misfits of learners' own texts and of other texts. Triphones of a few speakers fit learners least.
    private readonly double maxTextMismatch = regressor is not null ? 1.8 : hmms.Tree.HasContext && trainingSpeakerCount < 100 ? 2.3 : 1.7;

    /// <summary>For a recording in which nothing could be heard.</summary>
    public UtteranceAssessment GradeAsNoSpeech(Utterance utterance, double duration, ReadingPrompt prompt) =>
        BuildAssessment(utterance, duration, ReadingVerdict.NoSpeech, prompt, _ => null);

    public UtteranceAssessment Grade(AlignedReading reading, ReadingPrompt prompt, ReadingFeatures features)
    {
        (StaticFeatures audio, double misfit) = (reading.Statics, TextMismatch(reading, features));
        if (features.SpeechFrameCount < MinSpeechFrames || (!audio.HasSpeechAboveNoise && misfit > NoisyMismatchFactor * maxTextMismatch))
        {
            return GradeAsNoSpeech(audio.Utterance, audio.Duration, prompt);
        }

        PronunciationScores marks = regressor?.Predict(features) ?? PronunciationScores.FromGop(features);
        ILookup<int, int> phonesOf = Enumerable.Range(0, marks.PhoneScores.Length).ToLookup(i => features.Phones[i].Aligned.Word);
        ILookup<int, AlignedPhone> places = reading.Alignment.Phones.ToLookup(phone => phone.Word);
        ReadingVerdict verdict = misfit > maxTextMismatch ? ReadingVerdict.OtherText : ReadingVerdict.Read;
        double share = verdict == ReadingVerdict.Read ? 1 : MismatchScoreFactor;
        return BuildAssessment(audio.Utterance, audio.Duration, verdict, prompt, index => places.Contains(index) ? Word(index) : null);

        AssessedWord Word(int index)
        {
            int[]? mistake = features.Mispronunciations.GetValueOrDefault(index);
            double kept = mistake is null ? share : share * MismatchScoreFactor;
            double? score = marks.WordScores.TryGetValue(index, out float mark) ? Math.Round(kept * mark, 3) : null;
            bool passes = score >= acceptThreshold && verdict == ReadingVerdict.Read && mistake is null;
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
            ((int phone, int word, int start, int end), _, int rival) = features.Phones[index];
            string name = prompt.TableRows?[word].Phones[inWord] ?? hmms.Phones[phone];
            return new(
                name, audio.TimeOf(start), audio.TimeOf(end), Math.Round(share * marks.PhoneScores[index], 3), hmms.Phones[rival]);
        }
    }

    // It grows as the expected phones rank lower, fit worse than the recognised ones, and leave speech unexplained.
    private static double TextMismatch(AlignedReading reading, ReadingFeatures features)
    {
        int explained = reading.Alignment.Phones.Where(phone => phone.Word >= 0).Sum(phone => phone.End - phone.Start);
        return explained == 0
            ? double.PositiveInfinity
            : features.Phones.Select(phone => phone[PhoneFeature.LogRank]).DefaultIfEmpty().Average() + (0.2 * features.PhoneLoopDeficit)
                + Math.Max(0, 1 - ((double)explained / features.SpeechFrameCount));
    }

    private AssessedWord SkippedWord(ReadingPrompt prompt, int index, double time)
    {
        PronouncedWord word = prompt.Text.Words[index];
        int[] known = ReadingPrompt.HasKnownPhones(word) ? word.Pronunciations[0].Phones : [];
        IEnumerable<string> names = prompt.TableRows?[index].Phones ?? known.Select(phone => hmms.Phones[phone]);
        AssessedPhone[] phones = [.. names.Select(name => new AssessedPhone(name, time, time, 0, null))];
        return new(word.Text, time, time, 0, WordVerdict.Skipped, phones);
    }

    // A word that was not heard is put at the end of the one before.
    private UtteranceAssessment BuildAssessment(
        Utterance utterance, double duration, ReadingVerdict verdict, ReadingPrompt prompt, Func<int, AssessedWord?> assessWord)
    {
        List<AssessedWord> words = [];
        for (int index = 0; index < prompt.Text.Words.Length; index++)
        {
            AssessedWord word = assessWord(index) ?? SkippedWord(prompt, index, words.LastOrDefault()?.End ?? 0);
            words.Add(word with { Index = prompt.TableRows?[index].Index ?? index });
        }

        return new(utterance.Id, duration, verdict, words, regressor is not null) { RelativePath = utterance.RelativePath };
    }
}
