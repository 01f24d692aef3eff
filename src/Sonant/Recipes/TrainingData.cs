using Sonant.Acoustics;
using Sonant.Adaptation;
using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Features;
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
        Lexicon? lexicon,
        AcousticModel? from,
        FrontEndSettings settings,
        int statesPerPhone,
        Workers workers,
        Augmentation augmentation = default)
    {
        if (lexicon is null && !TranscriptReader.HavePhoneTimes(corpus.Utterances))
        {
            throw new InputException(
                "the corpus",
                "it has no phone times, and there is no lexicon",
                "give one with --lexicon, or spell the words with --graphemes");
        }

        problems = [.. corpus.Problems];
        settings = from?.FrontEnd.Settings ?? settings;
        StaticFeatures[] features = CorpusFeatures.Read(
            TranscriptReader.Transcribed(corpus.Utterances, lexicon, problems), settings, workers, problems);
        RequireSpeech(features.Sum(each => (long)each.Frames.Rows));
        Phones = from?.Hmms.Phones ?? TranscriptReader.PhonesOf(features.Select(each => each.Utterance), lexicon);
        int fewestFrames = Math.Max(statesPerPhone, from?.Hmms.StatesPerPhone ?? 1);
        var reader = new TranscriptReader(lexicon, Phones, fewestFrames, problems);
        Set = new TrainingSet(reader.Read(features).Select(pair => new TrainingUtterance(pair.Features, pair.Transcript)));
        (UnknownWords, GuessedWords) = (reader.UnknownWords, reader.GuessedWords);
        RequireSpeech(Set.Frames);
        RequireKnownWords();
        StaticFeatures[] copies = augmentation.Of([.. Set.Utterances.Select(each => each.Features)], settings, workers);
        Set = new TrainingSet(Set.Utterances.Concat(
            new TranscriptReader(lexicon, Phones, fewestFrames, []).Read(copies)
                .Select(pair => new TrainingUtterance(pair.Features, pair.Transcript))));
        SpeakerNormalizer normalizer = from?.FrontEnd.Normalizer ?? CorpusFeatures.EstimateNormalizer([.. features, .. copies]);
        CorpusFeatures.Normalize([.. features, .. copies], normalizer);
        FrontEnd = new FrontEnd(settings, normalizer, Projection.Differences(settings.Dimension, 2));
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
        IEnumerable<TrainingUtterance> failed = Set.Originals.Where(each => each.Alignment is null);
        problems.AddRange(failed.Select(each => TranscriptReader.Unalignable(each.Features.Utterance)));
        TrainingUtterance[] aligned = [.. Set.Originals.Where(each => each.Alignment is not null)];
        RequireSpeech(aligned.Sum(each => (long)each.Frames));
        return aligned;
    }

    /// <summary>Where the alignments have another number of states, divides each phone equally among this many.</summary>
    public void DividePhones(int statesPerPhone)
    {
        foreach (TrainingUtterance utterance in Set.Utterances)
        {
            if (utterance.Alignment is { } alignment && alignment.StatesPerPhone != statesPerPhone)
            {
                utterance.Alignment = Alignment.Evenly(alignment.Phones, statesPerPhone);
            }
        }
    }

    /// <summary>Gives each utterance the projection under which the model to start from aligned it, if there is one.</summary>
    public void UseSpeakerTransforms()
    {
        foreach ((TrainingUtterance utterance, SpeakerModel speaker) in Set.Utterances.Zip(speakerModels))
        {
            utterance.Adapted = speaker.Projection;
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
        speakerModels = aligner.AdaptIfTrainedSo(new ModelAdapter(from));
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

    private void RequireKnownWords()
    {
        WordCount[] lacking = [.. UnknownWords, .. GuessedWords];
        long words = Set.Utterances.Sum(each => (long)each.Transcript.Words.Length);
        long unknown = lacking.Sum(word => (long)word.Count);
        if (2 * unknown > words || !Phones.Spoken.Any())
        {
            string examples = string.Join(' ', lacking.Take(5).Select(word => word.Word));
            throw new InputException(
                "the lexicon",
                $"it lacks {unknown} of the transcripts' {words} words ({examples} ...)",
                "use a lexicon of the corpus's language, or spell the words with --graphemes");
        }
    }
}
