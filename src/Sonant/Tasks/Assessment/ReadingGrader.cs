using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.Features;
using Sonant.Hmm;

namespace Sonant.Assessment;

/// <summary>
/// Turns the features of a reading into the <see cref="UtteranceAssessment"/> that users get. It decides whether the text was
/// read at all, scores the phones and words, and accepts or rejects each word. Immutable.
/// </summary>
/// <param name="hmms">The acoustic model's HMMs.</param>
/// <param name="regressor">Predicts the scores. It is null for a model that was not trained on ratings, which uses GOP.</param>
/// <param name="acceptThreshold">The minimum score of an accepted word, from 0 to 10.</param>
/// <param name="trainingSpeakerCount">The number of speakers that the acoustic model was trained on.</param>
internal sealed class ReadingGrader(HmmSet hmms, ScoreRegressor? regressor, double acceptThreshold, int trainingSpeakerCount)
{
    // Scores are multiplied by this when the reading is of another text, and a word's again when it was said as a distractor.
    private const double MismatchScoreFactor = 0.5;

    private const int MinSpeechFrames = 8;

    // Steady noise can fit a word or two by chance. A recording with no sound clearly above its noise therefore counts as speech
    // only if its text mismatch is within this fraction of the limit.
    private const double NoisyMismatchFactor = 0.7;

    // The limits on the text mismatch lie between the values measured on learners reading the right text and another text.
    // Triphones that were trained on few speakers fit learners worst, and so need the highest limit.
    private const double DefaultMismatchLimit = 1.7, CalibratedMismatchLimit = 1.8, FewSpeakerTriphoneMismatchLimit = 2.3;
    private const int FewSpeakers = 100;

    // The weight of the phone-loop deficit in the text mismatch.
    private const double DeficitWeight = 0.2;

    private const int ScoreDecimals = 3;

    private double MaxTextMismatch
    {
        get
        {
            if (regressor is not null)
            {
                return CalibratedMismatchLimit;
            }

            bool hasFewSpeakerTriphones = hmms.Tree.HasContext && trainingSpeakerCount < FewSpeakers;
            return hasFewSpeakerTriphones ? FewSpeakerTriphoneMismatchLimit : DefaultMismatchLimit;
        }
    }

    /// <summary>Grades a recording that holds no speech, so that every word is skipped. The duration is in seconds.</summary>
    public UtteranceAssessment GradeAsNoSpeech(Utterance utterance, double duration, ReadingPrompt prompt) =>
        BuildAssessment(utterance, duration, ReadingVerdict.NoSpeech, prompt, alignedWords: []);

    /// <summary>Grades a recording that has been aligned with the prompt and measured.</summary>
    public UtteranceAssessment Grade(AlignedReading reading, ReadingPrompt prompt, ReadingFeatures features)
    {
        StaticFeatures audio = reading.Statics;
        double mismatch = TextMismatch(reading, features);
        bool isOnlyNoise = !audio.HasSpeechAboveNoise && mismatch > NoisyMismatchFactor * MaxTextMismatch;
        if (features.SpeechFrameCount < MinSpeechFrames || isOnlyNoise)
        {
            return GradeAsNoSpeech(audio.Utterance, audio.Duration, prompt);
        }

        ReadingVerdict verdict = mismatch > MaxTextMismatch ? ReadingVerdict.OtherText : ReadingVerdict.Read;
        PronunciationScores scores = regressor?.Predict(features) ?? PronunciationScores.FromGop(features);
        var scored = new ScoredReading(audio, prompt, features, scores, verdict);

        ILookup<int, int> measuredPhonesOfWord =
            Enumerable.Range(0, features.Phones.Length).ToLookup(index => features.Phones[index].Aligned.Word);
        Dictionary<int, AssessedWord> alignedWords = reading.Alignment.Phones
            .Where(phone => phone.Word >= 0)
            .GroupBy(phone => phone.Word)
            .ToDictionary(word => word.Key, word => AssessWord(scored, [.. word], measuredPhonesOfWord[word.Key]));
        return BuildAssessment(audio.Utterance, audio.Duration, verdict, prompt, alignedWords);
    }

    // Measures how unlike the text a recording is. The measure grows when the expected phones rank low among all phones, when
    // they fit worse than the freely recognised phones, and when the words cover little of the speech.
    private static double TextMismatch(AlignedReading reading, ReadingFeatures features)
    {
        int framesInWords = reading.Alignment.Phones.Where(phone => phone.Word >= 0).Sum(phone => phone.End - phone.Start);
        if (framesInWords == 0)
        {
            return double.PositiveInfinity;
        }

        float meanLogRank = features.Phones.Select(phone => phone[PhoneFeature.LogRank]).DefaultIfEmpty().Average();
        double uncoveredFraction = Math.Max(0, 1 - ((double)framesInWords / features.SpeechFrameCount));
        return meanLogRank + (DeficitWeight * features.PhoneLoopDeficit) + uncoveredFraction;
    }

    // The measured phones are indices into the reading's features. A word that was aligned as filler has none, and no score.
    private AssessedWord AssessWord(ScoredReading reading, AlignedPhone[] alignedPhones, IEnumerable<int> measuredPhones)
    {
        int wordIndex = alignedPhones[0].Word;
        int[]? mispronunciation = reading.Features.Mispronunciations.GetValueOrDefault(wordIndex);
        double? score = null;
        WordVerdict verdict = WordVerdict.Unknown;
        if (reading.Scores.WordScores.TryGetValue(wordIndex, out float predictedScore))
        {
            double factor = mispronunciation is null ? reading.ScoreFactor : reading.ScoreFactor * MismatchScoreFactor;
            score = Math.Round(factor * predictedScore, ScoreDecimals);
            bool isAccepted = score >= acceptThreshold && reading.Verdict == ReadingVerdict.Read && mispronunciation is null;
            verdict = isAccepted ? WordVerdict.Accepted : WordVerdict.Rejected;
        }

        double start = reading.Audio.TimeOf(alignedPhones[0].Start);
        double end = reading.Audio.TimeOf(alignedPhones[^1].End);
        AssessedPhone[] phones = [.. measuredPhones.Select((index, indexInWord) => AssessPhone(reading, index, indexInWord))];
        return new AssessedWord(reading.Prompt.Text.Words[wordIndex].Text, start, end, score, verdict, phones)
        {
            Mispronunciation = mispronunciation is null ? null : string.Join(' ', PhoneNames(mispronunciation)),
        };
    }

    private AssessedPhone AssessPhone(ScoredReading reading, int index, int indexInWord)
    {
        PhoneFeatures phone = reading.Features.Phones[index];
        AlignedPhone aligned = phone.Aligned;
        return new AssessedPhone(
            reading.Prompt.TableRows?[aligned.Word].Phones[indexInWord] ?? hmms.Phones[aligned.Phone],
            reading.Audio.TimeOf(aligned.Start),
            reading.Audio.TimeOf(aligned.End),
            Math.Round(reading.ScoreFactor * reading.Scores.PhoneScores[index], ScoreDecimals),
            Substitute: hmms.Phones[phone.BestCompetitor]);
    }

    private AssessedWord SkippedWord(ReadingPrompt prompt, int wordIndex, double time)
    {
        PronouncedWord word = prompt.Text.Words[wordIndex];
        int[] knownPhones = ReadingPrompt.HasKnownPhones(word) ? word.Pronunciations[0].Phones : [];
        IEnumerable<string> names = prompt.TableRows?[wordIndex].Phones ?? PhoneNames(knownPhones);
        AssessedPhone[] phones = [.. names.Select(name => new AssessedPhone(name, time, time, Score: 0, Substitute: null))];
        return new AssessedWord(word.Text, time, time, Score: 0, WordVerdict.Skipped, phones);
    }

    private IEnumerable<string> PhoneNames(int[] phones) => phones.Select(phone => hmms.Phones[phone]);

    // Lists every word of the prompt. A word that was not aligned is marked as skipped, at the end time of the word before it.
    private UtteranceAssessment BuildAssessment(
        Utterance utterance,
        double duration,
        ReadingVerdict verdict,
        ReadingPrompt prompt,
        Dictionary<int, AssessedWord> alignedWords)
    {
        List<AssessedWord> words = [];
        double previousEnd = 0;
        for (int index = 0; index < prompt.Text.Words.Length; index++)
        {
            AssessedWord word = alignedWords.GetValueOrDefault(index) ?? SkippedWord(prompt, index, previousEnd);
            words.Add(word with { Index = prompt.TableRows?[index].Index ?? index });
            previousEnd = word.End;
        }

        return new UtteranceAssessment(utterance.Id, duration, verdict, words, IsCalibrated: regressor is not null)
        {
            RelativePath = utterance.RelativePath,
        };
    }

    /// <summary>What is known of a reading once it has its verdict and its predicted scores.</summary>
    private sealed record ScoredReading(
        StaticFeatures Audio, ReadingPrompt Prompt, ReadingFeatures Features, PronunciationScores Scores, ReadingVerdict Verdict)
    {
        public double ScoreFactor => Verdict == ReadingVerdict.Read ? 1 : MismatchScoreFactor;
    }
}
