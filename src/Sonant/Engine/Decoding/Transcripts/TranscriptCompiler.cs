using Sonant.Annotations;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.IO;
using Sonant.Text;

namespace Sonant.Decoding;

/// <summary>
/// Turns utterances' texts or phone times into transcripts in a model's phones, and records the words, phones and utterances
/// that could not be used.
/// </summary>
/// <param name="lexicon">Pronounces the texts. When it is null, the corpus's phone times are the transcripts.</param>
/// <param name="phones">The model's phones.</param>
/// <param name="statesPerPhone">The number of states in a phone's HMM, which is the fewest frames that a phone takes.</param>
/// <param name="problems">Receives a problem for each utterance that is left out, and a warning about missing phones.</param>
internal sealed class TranscriptCompiler(Lexicon? lexicon, PhoneSet phones, int statesPerPhone, ICollection<Problem> problems)
{
    // Only one batch at a time holds words that have not been interned.
    private const int UtterancesPerBatch = 1000;

    private readonly PhoneLexicon? phoneLexicon = lexicon is null ? null : new PhoneLexicon(lexicon, phones);
    private readonly OutOfVocabularyReport outOfVocabulary = new();
    private readonly Dictionary<string, PronouncedWord> internedWords = [];

    /// <summary>The words that the filler stands in for, commonest first.</summary>
    public IReadOnlyList<WordCount> UnknownWords => WordCount.CountWords(outOfVocabulary.UnknownWords);

    /// <summary>The words that the lexicon lacks and that were pronounced from their spelling, commonest first.</summary>
    public IReadOnlyList<WordCount> GuessedWords => WordCount.CountWords(outOfVocabulary.GuessedWords);

    /// <summary>Pairs utterances with their transcripts, leaving out those with too few frames for their phones.</summary>
    /// <param name="utterances">The features of utterances from <see cref="CorpusTranscripts.SelectTranscribed"/>.</param>
    /// <param name="workers">The threads, which matter when pronunciations are guessed.</param>
    /// <param name="maxFramesChecked">An utterance with more frames than this is kept, however long its transcript.</param>
    public (StaticFeatures Features, PhoneTranscript Transcript)[] Compile(
        IEnumerable<StaticFeatures> utterances, Workers workers, int maxFramesChecked = int.MaxValue)
    {
        List<(StaticFeatures, PhoneTranscript)> compiled = [];
        foreach (StaticFeatures[] batch in utterances.Chunk(UtterancesPerBatch))
        {
            foreach ((StaticFeatures features, PhoneTranscript transcript) in batch.Zip(Transcribe(batch, workers)))
            {
                if (transcript.MinPhoneCount * statesPerPhone <= features.FrameCount || features.FrameCount > maxFramesChecked)
                {
                    compiled.Add((features, transcript with { Words = Array.ConvertAll(transcript.Words, Intern) }));
                }
                else
                {
                    problems.Add(TooShortProblem(features, transcript));
                }
            }
        }

        if (outOfVocabulary.MissingPhones.Count > 0)
        {
            string missing = string.Join(' ', outOfVocabulary.MissingPhones);
            string cause = $"the model lacks the phones {missing}, so the filler stands in for them";
            problems.Add(Problem.Warning("the transcripts", cause, "map them to the model's phones, or train on them"));
        }

        return [.. compiled];
    }

    private static Problem TooShortProblem(StaticFeatures features, PhoneTranscript transcript)
    {
        string cause = FormattableString.Invariant(
            $"the recording is too short ({features.Duration:0.00} s) for its {transcript.MinPhoneCount} transcribed phones");
        return new Problem(features.Utterance.Source, cause, "check that the two belong together and that the audio is whole");
    }

    // Makes the phones end in silence at this frame, by moving the end of a final silence or by filling any gap with a new one.
    private static void AddSilenceUntil(int frame, List<(int Phone, int End)> timedPhones)
    {
        int lastEnd = timedPhones.Count > 0 ? timedPhones[^1].End : 0;
        if (timedPhones is [.., (PhoneSet.Silence, _)])
        {
            timedPhones[^1] = (PhoneSet.Silence, frame);
        }
        else if (frame > lastEnd)
        {
            timedPhones.Add((PhoneSet.Silence, frame));
        }
    }

    private PhoneTranscript[] Transcribe(StaticFeatures[] batch, Workers workers)
    {
        // Each utterance has its own report, so that the merged one is in the same order for any number of threads.
        var transcripts = new PhoneTranscript[batch.Length];
        OutOfVocabularyReport[] reports = Array.ConvertAll(batch, _ => new OutOfVocabularyReport());
        workers.ForEach(batch.Length, i =>
        {
            transcripts[i] = phoneLexicon is null
                ? FromPhoneTimes(batch[i], reports[i])
                : phoneLexicon.Transcribe(batch[i].Utterance.Passages, reports[i]);
        });
        foreach (OutOfVocabularyReport report in reports)
        {
            outOfVocabulary.Add(report);
        }

        return transcripts;
    }

    // A corpus repeats the same few words, so equal ones share an object to save memory.
    private PronouncedWord Intern(PronouncedWord word)
    {
        if (internedWords.TryGetValue(word.Text, out PronouncedWord? interned)
            && interned.Speaker == word.Speaker
            && interned.Pronunciations.AsSpan().SequenceEqual(word.Pronunciations))
        {
            return interned;
        }

        internedWords[word.Text] = word;
        return word;
    }

    // Gaps between the timed phones become silence, and a phone that the model lacks becomes the filler.
    private PhoneTranscript FromPhoneTimes(StaticFeatures features, OutOfVocabularyReport report)
    {
        int FrameAt(double seconds) => Math.Clamp(FrontEndSettings.FrameAt(seconds), 0, features.FrameCount);

        List<(int Phone, int End)> timedPhones = [];
        foreach (Interval interval in CorpusTranscripts.TimedPhonesOf(features.Utterance))
        {
            int? phone = phones.Find(interval.Label);
            if (phone == PhoneSet.Silence)
            {
                AddSilenceUntil(FrameAt(interval.End), timedPhones);
                continue;
            }

            if (phone is null)
            {
                report.MissingPhones.Add(interval.Label);
            }

            AddSilenceUntil(FrameAt(interval.Start), timedPhones);
            timedPhones.Add((phone ?? PhoneSet.Filler, FrameAt(interval.End)));
        }

        AddSilenceUntil(features.FrameCount, timedPhones);
        return PhoneTranscript.FromTimedPhones(timedPhones, features.FrameCount, statesPerPhone);
    }
}
