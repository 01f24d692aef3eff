using Sonant.Adaptation;
using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.IO;
using Sonant.Recipes;
using Sonant.Recognition;
using Sonant.Text;

namespace Sonant;

/// <summary>Makes a model of one speaker's own, which then needs no adaptation when it is used.</summary>
public sealed class SpeakerAdapter
{
    // A second of speech supports no transform at all. In the speaker's model, up to ten seconds of theirs steady the
    // normalisation.
    private const int FewestFrames = 100, MostPriorFrames = 1000;

    private readonly SpeechModel model;
    private readonly RecognitionOptions options;
    private readonly AdaptationOptions adaptation;

    /// <summary>Creates an adapter.</summary>
    /// <param name="model">The model to start from.</param>
    /// <param name="options">The adaptation, lexicon and threads; and the search, for speech without transcripts.</param>
    /// <exception cref="ArgumentException">An option is out of range, or does not go with another.</exception>
    public SpeakerAdapter(SpeechModel model, RecognitionOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        (this.model, this.options) = (model, options ??= new RecognitionOptions());
        options.Check();
        adaptation =
            options.Adaptation with { Method = options.Adaptation.Method ?? AdaptationMethod.LatticeMllr, SpanSeconds = null };
    }

    /// <summary>
    /// Adapts to recordings with transcripts, all taken for one speaker's. The lattice methods act as the others.
    /// </summary>
    /// <exception cref="InputException">There is no lexicon, or less than a second of usable speech.</exception>
    public TrainingResult AdaptToTranscripts(
        Corpus corpus, IProgress<ProgressReport>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(corpus);
        var workers = new Workers(options.Threads, progress, cancellation);
        (Lexicon lexicon, HmmSet hmms) = (model.LexiconOr(options.Lexicon), model.Acoustics.Hmms);
        List<Problem> problems = [.. corpus.Problems];
        var reader = new TranscriptCompiler(lexicon, hmms.Phones, hmms.StatesPerPhone, problems);
        (StaticFeatures Features, PhoneTranscript)[] speech =
            reader.Compile(
                Read(TranscriptCompiler.SelectTranscribed(corpus.Utterances, hasLexicon: true, problems), workers, problems), workers);
        SpeakerModel[] models = new CorpusAlignment(
            speech, model.Acoustics, CorpusAlignment.DefaultBeam, workers).Adapt(model.Adapter, adaptation.Steps(model.Adapter));
        TrainingResult result = Result([.. speech.Select(each => each.Features)], models, problems, reader.UnknownWords);
        result.GuessedWords = reader.GuessedWords;
        return result;
    }

    /// <summary>Adapts to what is recognised in recordings, all taken for one speaker's. Transcripts are not read.</summary>
    /// <exception cref="InputException">The language model does not suit the model, or there is less than a second of usable
    /// speech.</exception>
    public TrainingResult AdaptToRecognition(
        Corpus corpus, IProgress<ProgressReport>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(corpus);
        var workers = new Workers(options.Threads, progress, cancellation);
        var recognizer = new Recognizer(model, options);
        List<Problem> problems = [.. corpus.Problems, .. recognizer.Warnings];
        StaticFeatures[] speech = Read(corpus.Utterances, workers, problems);
        return Result(speech, recognizer.Adapt(speech, adaptation, workers), problems, []);
    }

    private StaticFeatures[] Read(IEnumerable<Utterance> utterances, Workers workers, List<Problem> problems) =>
        CorpusFeatures.Extract(
            [.. utterances.Select(each => each with { Speaker = "speaker" })], model.Acoustics.FrontEnd, workers, problems);

    private TrainingResult Result(
        StaticFeatures[] speech, SpeakerModel[] models, List<Problem> problems, IReadOnlyList<WordCount> unknownWords)
    {
        DiagonalMoments moments = CorpusFeatures.PoolLoudMoments(speech, model.Acoustics.FrontEnd.Settings.Dimension);
        if (moments.Count < FewestFrames)
        {
            throw TrainingData.TooLittleSpeech(problems);
        }

        FrontEnd frontEnd = model.Acoustics.FrontEnd with
        {
            Normalizer = model.Acoustics.FrontEnd.Normalizer.WithSpeakerPrior(moments, MostPriorFrames),
            Projection = models[0].Projection,
        };
        var adapted = model.Contents with
        {
            Acoustics = new AcousticModel(frontEnd, model.Acoustics.Hmms, models[0].Gaussians)
            {
                Scorer = models[0].Scorer,
                PhoneBigramCorrections = model.Acoustics.PhoneBigramCorrections,
                BoundaryPrior = model.Acoustics.BoundaryPrior,
            },
            Assessment = null,
            Provenance = model.Contents.Provenance with { AdaptedSeconds = speech.Sum(each => each.Duration) },
        };
        if (model.Contents.Assessment is not null)
        {
            const string Cause = "what it learned from ratings does not hold for an adapted model, and is left out";
            problems.Add(Problem.Warning("the model", Cause, "assess with the original"));
        }

        return new TrainingResult(new SpeechModel(adapted), problems, unknownWords);
    }
}
