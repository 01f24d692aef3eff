using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.IO;
using Sonant.Text;

namespace Sonant.Decoding;

/// <summary>Gives utterances their transcripts in a model's phones, and keeps account of what could not be used.</summary>
/// <param name="lexicon">When null, the corpus's phone times are the transcripts.</param>
/// <param name="phones">The model's phones.</param>
/// <param name="statesPerPhone">The fewest frames that a phone takes.</param>
/// <param name="problems">Receives each utterance that is left out.</param>
internal sealed class TranscriptCompiler(Lexicon? lexicon, PhoneSet phones, int statesPerPhone, ICollection<Problem> problems)
{
    private readonly PhoneLexicon? phoneLexicon = lexicon is null ? null : new PhoneLexicon(lexicon, phones);
    private readonly OutOfVocabularyReport outOfVocabulary = new();
    private readonly Dictionary<string, PronouncedWord> internedWords = [];

    /// <summary>Those that the filler stands in for, commonest first.</summary>
    public IReadOnlyList<WordCount> UnknownWords => WordCount.CountWords(outOfVocabulary.UnknownWords);

    /// <summary>Those that the lexicon lacks and that were pronounced from their spelling, commonest first.</summary>
    public IReadOnlyList<WordCount> GuessedWords => WordCount.CountWords(outOfVocabulary.GuessedWords);

    public static bool HavePhoneTimes(IEnumerable<Utterance> utterances) => utterances.Any(each => TimedPhones(each).Count > 0);

    /// <summary>The utterances that have something to transcribe, found without reading any audio.</summary>
    public static Utterance[] SelectTranscribed(IEnumerable<Utterance> utterances, bool hasLexicon, ICollection<Problem> problems)
    {
        List<Utterance> usable = [];
        foreach (Utterance utterance in utterances)
        {
            if (FindTranscriptProblem(utterance, hasLexicon) is { } problem)
            {
                problems.Add(problem);
            }
            else
            {
                usable.Add(utterance);
            }
        }

        return [.. usable];
    }

    /// <summary>The phones that these <see cref="SelectTranscribed"/> utterances use, in ordinal order.</summary>
    public static PhoneSet PhonesOf(IEnumerable<Utterance> utterances, Lexicon? lexicon)
    {
        string[] used =
        [
            .. utterances
                .SelectMany(utterance => lexicon is null
                    ? TimedPhones(utterance).Select(interval => interval.Label)
                    : lexicon.PronounceTranscript(utterance.Text!).SelectMany(word => word.Pronunciations).SelectMany(each => each.Phones))
                .Distinct()
                .Order(StringComparer.Ordinal),
        ];
        return used.Length <= PhoneSet.MaxPhoneCount
            ? new PhoneSet(used)
            : throw new InputException(
                "the transcripts",
                $"they use {used.Length} different phones or letters, and the limit is {PhoneSet.MaxPhoneCount}",
                "use a lexicon with a smaller phone set");
    }

    /// <summary>
    /// Pairs <see cref="SelectTranscribed"/> utterances with their transcripts, leaving out those too short to hold them.
    /// </summary>
    /// <param name="utterances">With their features.</param>
    /// <param name="workers">Guessing pronunciations takes time.</param>
    /// <param name="maxFramesChecked">A longer utterance is kept whatever the length of its transcript.</param>
    public (StaticFeatures Features, PhoneTranscript Transcript)[] Compile(
        IEnumerable<StaticFeatures> utterances, Workers workers, int maxFramesChecked = int.MaxValue)
    {
        List<(StaticFeatures, PhoneTranscript)> pairs = [];
        foreach ((StaticFeatures features, PhoneTranscript transcript) in utterances.Chunk(1000)
            .SelectMany(some => Transcribe(some, workers)))
        {
            if (transcript.MinPhoneCount * statesPerPhone <= features.FrameCount || features.FrameCount > maxFramesChecked)
            {
                pairs.Add((features, transcript with { Words = Array.ConvertAll(transcript.Words, Intern) }));
                continue;
            }

            string cause = FormattableString.Invariant(
                $"the recording is too short ({features.Duration:0.00} s) for its {transcript.MinPhoneCount} transcribed phones");
            problems.Add(
                new Problem(features.Utterance.Source, cause, "check that the two belong together and that the audio is whole"));
        }

        if (outOfVocabulary.MissingPhones.Count > 0)
        {
            string cause = $"the model lacks the phones {string.Join(' ', outOfVocabulary.MissingPhones)}, so the filler stands in for them";
            problems.Add(
                Problem.Warning("the transcripts", cause, "map them to the model's phones, or train on them"));
        }

        return [.. pairs];
    }

    /// <summary>What to say when no path through the transcript was found.</summary>
    public static Problem AlignmentFailure(Utterance utterance) => new(
        utterance.Source,
        "the transcript could not be aligned, even with the widest beam that fits in memory",
        "check that it matches the recording, or split a long recording");

    private static IReadOnlyList<Interval> TimedPhones(Utterance utterance) =>
        utterance.Tiers.FirstOrDefault(tier => tier.Name == Tier.Phones)?.Intervals ?? [];

    private static Problem? FindTranscriptProblem(Utterance utterance, bool hasLexicon) => (hasLexicon, utterance.Text) switch
    {
        (false, _) when TimedPhones(utterance).Count > 0 => null,
        (false, _) =>
            new Problem(utterance.Source, "there are no phone times", "add them, or give a lexicon and train from the words"),
        (_, null) => utterance.TranscriptProblem ?? new Problem(utterance.Source, "there is no transcript", "add one"),
        (_, { } text) when !SpeakerTurnParser.Parse(text).Any(turn => Tokenizer.Split(turn.Text).Any()) =>
            new Problem(utterance.Source, "the transcript is empty of words", "write what is said, or leave the recording out"),
        _ => null,
    };

    private IEnumerable<(StaticFeatures, PhoneTranscript)> Transcribe(StaticFeatures[] utterances, Workers workers)
    {
        (var transcripts, OutOfVocabularyReport[] own) = (new PhoneTranscript[utterances.Length], Array.ConvertAll(utterances, _ => new OutOfVocabularyReport()));
        workers.ForEach(utterances.Length, i =>
            transcripts[i] = phoneLexicon?.Transcribe(utterances[i].Utterance.Text!, own[i]) ?? FromPhoneTimes(utterances[i], own[i]));
        Array.ForEach(own, outOfVocabulary.Add);
        return utterances.Zip(transcripts);
    }

    // A corpus says the same few words again and again, and memory need hold each only once.
    private PronouncedWord Intern(PronouncedWord word) =>
        internedWords.TryGetValue(word.Text, out PronouncedWord? old) && old.Speaker == word.Speaker
        && old.Pronunciations.AsSpan().SequenceEqual(word.Pronunciations)
            ? old
            : internedWords[word.Text] = word;

    private PhoneTranscript FromPhoneTimes(StaticFeatures features, OutOfVocabularyReport report)
    {
        List<(int Phone, int End)> timed = [];
        int FrameAt(double seconds) => Math.Clamp(FrontEndSettings.FrameAt(seconds), 0, features.FrameCount);
        void SilenceUntil(int frame)
        {
            if (timed is [.., (PhoneSet.Silence, _)])
            {
                timed[^1] = (PhoneSet.Silence, frame);
            }
            else if (frame > (timed.Count > 0 ? timed[^1].End : 0))
            {
                timed.Add((PhoneSet.Silence, frame));
            }
        }

        foreach (Interval interval in TimedPhones(features.Utterance))
        {
            int? phone = phones.Find(interval.Label);
            SilenceUntil(FrameAt(phone == PhoneSet.Silence ? interval.End : interval.Start));
            if (phone is null)
            {
                report.MissingPhones.Add(interval.Label);
            }

            if (phone != PhoneSet.Silence)
            {
                timed.Add((phone ?? PhoneSet.Filler, FrameAt(interval.End)));
            }
        }

        SilenceUntil(features.FrameCount);
        return PhoneTranscript.FromTimedPhones(timed, features.FrameCount, statesPerPhone);
    }
}
