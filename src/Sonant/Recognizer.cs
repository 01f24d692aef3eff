using Sonant.Acoustics;
using Sonant.Annotations;
using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Features;
using Sonant.IO;
using Sonant.Numerics;
using Sonant.Text;

namespace Sonant;

/// <summary>Recognises the phones or words of recordings. Safe to share between threads.</summary>
public sealed class Recognizer
{
    private readonly AcousticModel model;
    private readonly RecognitionOptions options;
    private readonly SearchVocabulary vocabulary;
    private readonly SearchSettings settings;
    private readonly bool givesPhones;

    /// <summary>Creates a recogniser.</summary>
    /// <exception cref="InputException">The language model's words cannot be pronounced with this model.</exception>
    public Recognizer(SpeechModel model, RecognitionOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        (this.model, this.options) = (model.Acoustics, options ??= new RecognitionOptions());
        Checks.Within(options.LanguageWeight ?? 1, 0.01, 100);
        Checks.Within(options.InsertionPenalty ?? 0, -100, 100);
        Checks.Within(options.Beam ?? 1, 1, 100_000);
        givesPhones = options.Phones || options.LanguageModel is null;
        LanguageModel languageModel = options.LanguageModel ?? model.Contents.PhoneModel;
        vocabulary = givesPhones
            ? SearchVocabulary.OfPhones(languageModel, this.model.Hmms.Phones)
            : SearchVocabulary.OfWords(languageModel, model.LexiconOr(options.Lexicon), this.model.Hmms.Phones);

        SearchSettings usual = givesPhones ? SearchSettings.ForPhones : SearchSettings.ForWords;
        settings = usual with
        {
            LanguageWeight = (float)(options.LanguageWeight ?? usual.LanguageWeight),
            InsertionPenalty = (float)(options.InsertionPenalty ?? usual.InsertionPenalty),
            Beam = (float)(options.Beam ?? usual.Beam),
        };
    }

    /// <summary>Recognises one recording, giving a phone tier or a word tier.</summary>
    /// <exception cref="InputException">The audio is silent or too short.</exception>
    public Annotation Recognize(Waveform audio) => Recognize(Utterances.Single(audio)).Only();

    /// <summary>Recognises every usable utterance, and names the others in the result.</summary>
    public CorpusResult Recognize(
        Corpus corpus, IProgress<ProgressReport>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(corpus);
        var workers = new Workers(options.Threads, progress, cancellation);
        List<Problem> problems = [.. corpus.Problems, .. vocabulary.Warnings];
        StaticFeatures[] utterances = CorpusFeatures.Read(corpus.Utterances, model.FrontEnd, workers, problems);
        var annotations = new Annotation[utterances.Length];
        workers.Meter.Begin("Recognising", utterances.Sum(each => (double)each.Frames.Rows));
        workers.ForEach(
            utterances.Length, () => new BeamSearch(model.Hmms, model.Scorer, vocabulary, settings), (index, search) =>
        {
            Matrix features = model.FrontEnd.Projection.Apply(utterances[index].Frames);
            annotations[index] = Annotate(utterances[index], search.Decode(features.View));
            workers.Meter.Advance(features.Rows);
        });
        return new CorpusResult(annotations, problems, []);
    }

    private Annotation Annotate(StaticFeatures features, Hypothesis hypothesis)
    {
        List<Interval> intervals = [];
        bool afterPause = false;
        foreach ((int entry, int start, int end) in hypothesis.Words)
        {
            bool pause = entry == SearchVocabulary.SilenceEntry;
            if (pause && afterPause && options.KeepSilence)
            {
                intervals[^1] = intervals[^1] with { End = features.TimeOf(end) };
            }
            else if (!pause || options.KeepSilence)
            {
                intervals.Add(new Interval(features.TimeOf(start), features.TimeOf(end), vocabulary.Entries[entry].Label));
            }

            afterPause = pause;
        }

        return Utterances.Annotate(features, new Tier(givesPhones ? Tier.Phones : Tier.Words, intervals));
    }
}
