using Sonant.Adaptation;
using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.IO;
using Sonant.Recognition;
using Sonant.Text;
using Sonant.Training;

namespace Sonant.Recipes;

/// <summary>
/// A corpus made ready for any recipe: features, phones, transcripts, and alignments if there is a model to start from.
/// </summary>
internal sealed class TrainingData
{
    private const int FewestFrames = 100;
    private readonly List<Problem> problems;
    private SpeakerModel[] speakerModels = [];

    public TrainingData(
        Corpus corpus,
        Func<Lexicon>? getLexicon,
        AcousticModel? from,
        FrontEndSettings settings,
        int statesPerPhone,
        Workers workers,
        Augmentation augmentation = default,
        FeatureCache? cache = null,
        IRemotePasses? remote = null)
    {
        if (getLexicon is null && !TranscriptCompiler.HavePhoneTimes(corpus.Utterances))
        {
            throw new InputException(
                "the corpus",
                "it has no phone times, and there is no lexicon",
                "give one with --lexicon, or spell the words with --graphemes");
        }

        problems = [.. corpus.Problems];
        settings = from?.FrontEnd.Settings ?? settings;
        StaticFeatures[] features = CorpusFeatures.Extract(
            TranscriptCompiler.SelectTranscribed(corpus.Utterances, getLexicon is not null, problems), settings, workers, problems,
            cache);
        RequireSpeech(features.Sum(each => (long)each.FrameCount));
        Lexicon? lexicon = getLexicon?.Invoke();
        Phones = from?.Hmms.Phones ?? TranscriptCompiler.PhonesOf(features.Select(each => each.Utterance), lexicon);
        int fewestFrames = Math.Max(statesPerPhone, from?.Hmms.StatesPerPhone ?? 1);
        var reader = new TranscriptCompiler(lexicon, Phones, fewestFrames, problems);
        (StaticFeatures Features, PhoneTranscript Transcript)[] spoken = reader.Compile(features, workers);
        (UnknownWords, GuessedWords) = (reader.UnknownWords, reader.GuessedWords);
        RequireSpeech(spoken.Sum(each => (long)each.Features.FrameCount));
        RequireKnownWords(spoken.Sum(each => (long)each.Transcript.Words.Length));

        StaticFeatures[] copies = augmentation.CreatePerturbedCopies([.. spoken.Select(each => each.Features)], settings, workers, cache);
        spoken = [.. spoken, .. new TranscriptCompiler(lexicon, Phones, fewestFrames, []).Compile(copies, workers)];
        Set = new TrainingSet(spoken.Select(each => new TrainingUtterance(each.Features, each.Transcript))) { Remote = remote };

        SpeakerNormalizer normalizer = from?.FrontEnd.Normalizer ?? CorpusFeatures.EstimateNormalizer([.. features, .. copies]);
        CorpusFeatures.NormalizeBySpeaker([.. features, .. copies], normalizer);
        FrontEnd = new FrontEnd(settings, normalizer, FeatureProjection.Deltas(settings.Dimension, 2));
        if (from is not null)
        {
            AlignWith(from, statesPerPhone, workers);
        }
    }

    public TrainingSet Set { get; }

    public PhoneSet Phones { get; }

    /// <summary>Cepstra with first and second differences.</summary>
    public FrontEnd FrontEnd { get; }

    public List<Problem> Problems => problems;

    public IReadOnlyList<WordCount> UnknownWords { get; }

    public IReadOnlyList<WordCount> GuessedWords { get; }

    /// <summary>After training: the corpus's own utterances that were aligned. The others become problems.</summary>
    public TrainingUtterance[] KeepAligned()
    {
        IEnumerable<TrainingUtterance> failed = Set.OriginalUtterances.Where(each => !each.IsAligned);
        problems.AddRange(failed.Select(each => TranscriptCompiler.AlignmentFailure(each.Features.Utterance)));
        TrainingUtterance[] aligned = [.. Set.OriginalUtterances.Where(each => each.IsAligned)];
        RequireSpeech(aligned.Sum(each => (long)each.FrameCount));
        return aligned;
    }

    /// <summary>Where the alignments have another number of states, divides each phone equally among this many.</summary>
    public void DividePhones(int statesPerPhone)
    {
        foreach (TrainingUtterance utterance in Set.Utterances)
        {
            if (utterance.Alignment is { } alignment && alignment.StatesPerPhone != statesPerPhone)
            {
                utterance.Alignment = Alignment.WithEqualStateDurations(alignment.Phones, statesPerPhone);
            }
        }
    }

    /// <summary>Gives each utterance the projection under which the model to start from aligned it, if there is one.</summary>
    public void UseSpeakerTransforms()
    {
        foreach ((TrainingUtterance utterance, SpeakerModel speaker) in Set.Utterances.Zip(speakerModels))
        {
            utterance.AdaptedProjection = speaker.Projection;
        }
    }

    public static InputException TooLittleSpeech(IEnumerable<Problem> problems)
    {
        Problem[] skipped = [.. problems.Where(problem => !problem.IsWarning)];
        string reasons = skipped.Length == 0 ? "" : $" ({skipped.Length} skipped, first {skipped[0].ToString().TrimEnd('.')})";
        return new InputException(
            "the corpus", $"it has less than a second of usable speech{reasons}", "run 'sonant validate' to list its problems");
    }

    private void AlignWith(AcousticModel from, int statesPerPhone, Workers workers)
    {
        (StaticFeatures, PhoneTranscript)[] speech = [.. Set.Utterances.Select(each => (each.Features, each.Transcript))];
        var aligner = new CorpusAlignment(speech, from, CorpusAlignment.DefaultBeam, workers);
        speakerModels = aligner.AdaptIfSpeakerAdaptive(new ModelAdapter(from));
        Alignment?[] alignments = aligner.Align(speakerModels, "Aligning");
        foreach ((TrainingUtterance utterance, Alignment? alignment) in Set.Utterances.Zip(alignments))
        {
            utterance.Alignment = alignment;
        }

        DividePhones(statesPerPhone);
    }

    private void RequireSpeech(long frames)
    {
        if (frames < FewestFrames)
        {
            throw TooLittleSpeech(problems);
        }
    }

    private void RequireKnownWords(long words)
    {
        WordCount[] lacking = [.. UnknownWords, .. GuessedWords];
        long unknown = lacking.Sum(word => (long)word.Count);
        if (2 * unknown > words || !Phones.SpeechPhoneNames.Any())
        {
            string examples = string.Join(' ', lacking.Take(5).Select(word => word.Word));
            throw new InputException(
                "the lexicon",
                $"it lacks {unknown} of the transcripts' {words} words ({examples} ...)",
                "use a lexicon of the corpus's language, or spell the words with --graphemes");
        }
    }
}
