using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.IO;
using Sonant.Text;
using Sonant.Training;

namespace Sonant.Recipes;

/// <summary>
/// Turns a corpus into <see cref="TrainingData"/>, in four stages that are called in the order in which they stand.
/// </summary>
/// <param name="frontEnd">The settings of the static features.</param>
/// <param name="workers">The threads.</param>
/// <param name="cache">Holds the features; null keeps them all in memory.</param>
internal sealed class TrainingDataBuilder(FrontEndSettings frontEnd, Workers workers, FeatureCache? cache = null)
{
    private const int UnknownWordsShown = 5;

    private readonly List<Problem> problems = [];

    // The features of every recording that could be read, including those whose transcript is then refused.
    private readonly List<StaticFeatures> features = [];
    private readonly List<(StaticFeatures Features, PhoneTranscript Transcript)> transcribed = [];
    private TranscriptSettings? transcriptSettings;
    private IReadOnlyList<WordCount> unknownWords = [], guessedWords = [];

    /// <summary>
    /// Computes the static features of the utterances that have a transcript, or without a lexicon, phone times.
    /// </summary>
    public void ExtractFeatures(Corpus corpus, bool hasLexicon)
    {
        if (!hasLexicon && !CorpusTranscripts.HavePhoneTimes(corpus.Utterances))
        {
            throw new InputException(
                TrainingData.Name,
                "it has no phone times, and there is no lexicon",
                "give one with --lexicon, or spell the words with --graphemes");
        }

        problems.AddRange(corpus.Problems);
        Utterance[] utterances = CorpusTranscripts.SelectTranscribed(corpus.Utterances, hasLexicon, problems);
        features.AddRange(CorpusFeatures.Extract(utterances, frontEnd, workers, problems, cache));
        TrainingData.RequireSpeech(features, problems);
    }

    /// <summary>Turns each transcript into phones.</summary>
    /// <param name="lexicon">The pronunciations, or null to use the corpus's phone times.</param>
    /// <param name="phones">The phone set, or null to take it from the lexicon or the corpus.</param>
    /// <param name="minFramesPerPhone">An utterance with fewer frames for each phone is left out.</param>
    public void CompileTranscripts(Lexicon? lexicon, PhoneSet? phones, int minFramesPerPhone)
    {
        phones ??= CorpusTranscripts.PhonesOf(features.Select(statics => statics.Utterance), lexicon);
        problems.AddRange(DroppedCharacters.Warn(
            lexicon?.ForPhones(phones.SpeechPhoneNames), features.Select(statics => statics.Utterance.Passages)));
        transcriptSettings = new TranscriptSettings(lexicon, phones, minFramesPerPhone);
        TranscriptCompiler compiler = transcriptSettings.CreateCompiler(problems);
        transcribed.AddRange(compiler.Compile([.. features], workers));
        unknownWords = compiler.UnknownWords;
        guessedWords = compiler.GuessedWords;
        TrainingData.RequireSpeech(transcribed.Select(utterance => utterance.Features), problems);
        RequireKnownWords(phones);
    }

    /// <summary>
    /// Adds perturbed copies of the usable utterances. A copy that is too short for its text is dropped silently.
    /// </summary>
    public void AddPerturbedCopies(Augmentation augmentation)
    {
        StaticFeatures[] originals = [.. transcribed.Select(utterance => utterance.Features)];
        StaticFeatures[] copies = augmentation.CreatePerturbedCopies(originals, frontEnd, workers, cache);
        features.AddRange(copies);
        transcribed.AddRange(transcriptSettings!.CreateCompiler(problems: []).Compile(copies, workers));
    }

    /// <summary>Normalises each speaker's features, and returns the data.</summary>
    /// <param name="normalizer">The prior of that normalisation, or null to estimate it from these speakers.</param>
    /// <param name="remote">Runs the passes over the whole set on a cluster, if given.</param>
    public TrainingData Build(SpeakerNormalizer? normalizer = null, IRemotePasses? remote = null)
    {
        var set = new TrainingSet(transcribed.Select(pair => new TrainingUtterance(pair.Features, pair.Transcript)))
        {
            Remote = remote,
        };
        normalizer ??= CorpusFeatures.EstimateNormalizer([.. features]);
        CorpusFeatures.NormalizeBySpeaker([.. features], normalizer);
        var deltaFrontEnd = new FrontEnd(frontEnd, normalizer, FeatureProjection.Deltas(frontEnd.Dimension, 2));
        return new TrainingData(set, transcriptSettings!.Phones, deltaFrontEnd, problems)
        {
            UnknownWords = unknownWords,
            GuessedWords = guessedWords,
        };
    }

    // A lexicon that lacks over half of the running words is most likely of another language.
    private void RequireKnownWords(PhoneSet phones)
    {
        long tokenCount = transcribed.Sum(utterance => (long)utterance.Transcript.Words.Length);
        WordCount[] missing = [.. unknownWords, .. guessedWords];
        long missingCount = missing.Sum(word => (long)word.Count);
        if (2 * missingCount > tokenCount || !phones.SpeechPhoneNames.Any())
        {
            string examples = string.Join(' ', missing.Take(UnknownWordsShown).Select(word => word.Word));
            throw new InputException(
                "the lexicon",
                $"it lacks {missingCount} of the transcripts' {tokenCount} words ({examples} ...)",
                "use a lexicon of the corpus's language, or spell the words with --graphemes");
        }
    }

    private sealed record TranscriptSettings(Lexicon? Lexicon, PhoneSet Phones, int MinFramesPerPhone)
    {
        public TranscriptCompiler CreateCompiler(List<Problem> problems) => new(Lexicon, Phones, MinFramesPerPhone, problems);
    }
}
