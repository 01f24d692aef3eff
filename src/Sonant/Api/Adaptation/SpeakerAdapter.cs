using Sonant.Adaptation;
using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Features;
using Sonant.ForcedAlignment;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.IO;
using Sonant.Models;
using Sonant.Recipes;

namespace Sonant;

/// <summary>Makes a model for one speaker, which then needs no adaptation when it is used.</summary>
public sealed class SpeakerAdapter
{
    // In the speaker's model, up to this many of their frames (ten seconds) act as the prior of the cepstral normalisation.
    private const int MaxPriorFrames = 1000;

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
        options ??= new RecognitionOptions();
        options.Check();
        this.model = model;
        this.options = options;
        adaptation =
            options.Adaptation with { Method = options.Adaptation.Method ?? AdaptationMethod.LatticeMllr, SpanSeconds = null };
    }

    /// <summary>
    /// Adapts to recordings with transcripts, which are all taken for one speaker's. An alignment has one path, so the lattice
    /// methods give the same as plain MLLR and fMLLR.
    /// </summary>
    /// <exception cref="InputException">There is no lexicon, or less than a second of usable speech.</exception>
    public TrainingResult AdaptToTranscripts(
        Corpus corpus, IProgress<ProgressReport>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(corpus);
        var workers = new Workers(options.Threads, progress, cancellation);
        List<Problem> problems = [.. corpus.Problems];
        HmmSet hmms = model.Acoustics.Hmms;
        var compiler = new TranscriptCompiler(model.RequireLexicon(options.Lexicon), hmms.Phones, hmms.StatesPerPhone, problems);
        Utterance[] transcribed = CorpusTranscripts.SelectTranscribed(corpus.Utterances, hasLexicon: true, problems);
        (StaticFeatures Features, PhoneTranscript Transcript)[] speech =
            compiler.Compile(ExtractAsOneSpeaker(transcribed, workers, problems), workers);

        var aligner = new CorpusAlignment(speech, model.Acoustics, CorpusAlignment.DefaultBeam, workers);
        SpeakerModel[] speakers = aligner.Adapt(model.Adapter, adaptation.Steps(model.Adapter));
        SpeechModel adapted = CreateModel([.. speech.Select(utterance => utterance.Features)], speakers, problems);
        return new TrainingResult(adapted, problems, compiler.UnknownWords) { GuessedWords = compiler.GuessedWords };
    }

    /// <summary>
    /// Adapts to what is recognised in recordings, which are all taken for one speaker's. No transcript is read.
    /// </summary>
    /// <exception cref="InputException">
    /// The language model does not suit the model, or there is less than a second of usable speech.
    /// </exception>
    public TrainingResult AdaptToRecognition(
        Corpus corpus, IProgress<ProgressReport>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(corpus);
        var workers = new Workers(options.Threads, progress, cancellation);
        var recognizer = new Recognizer(model, options);
        List<Problem> problems = [.. corpus.Problems, .. recognizer.Warnings];
        StaticFeatures[] speech = ExtractAsOneSpeaker(corpus.Utterances, workers, problems);
        SpeakerModel[] speakers = recognizer.Adapt(speech, adaptation, workers);
        return new TrainingResult(CreateModel(speech, speakers, problems), problems, []);
    }

    private StaticFeatures[] ExtractAsOneSpeaker(IEnumerable<Utterance> utterances, Workers workers, List<Problem> problems)
    {
        Utterance[] ofOneSpeaker = [.. utterances.Select(utterance => utterance with { Speaker = "speaker" })];
        return CorpusFeatures.Extract(ofOneSpeaker, model.Acoustics.FrontEnd, workers, problems);
    }

    // Builds the speaker's transforms into a model. All the utterances have the same adapted model, since they are one speaker's.
    private SpeechModel CreateModel(StaticFeatures[] speech, SpeakerModel[] speakers, List<Problem> problems)
    {
        FrontEnd frontEnd = model.Acoustics.FrontEnd;
        DiagonalMoments moments = CorpusFeatures.PoolLoudMoments(speech, frontEnd.Settings.Dimension);
        if (moments.Count < TrainingData.MinFrames)
        {
            throw TrainingData.TooLittleSpeech(problems);
        }

        if (model.IsCalibrated)
        {
            const string Cause = "what it learned from ratings does not hold for an adapted model, and is left out";
            problems.Add(Problem.Warning("the model", Cause, "assess with the original"));
        }

        SpeakerModel speaker = speakers[0];
        FrontEnd speakerFrontEnd = frontEnd with
        {
            Normalizer = frontEnd.Normalizer.WithSpeakerPrior(moments, MaxPriorFrames),
            Projection = speaker.Projection,
        };

        // With only a few seconds of speech, the transform is fitted to the speaker-independent Gaussians. They then score the
        // states, and a part's own scorer is left out.
        bool keepsOwnScorer = speaker.Scorer != speaker.Gaussians;
        ModelContents uncalibrated = model.Contents.Without(PartRole.Calibration);
        return new SpeechModel(uncalibrated with
        {
            GaussianModel = new AcousticModel(speakerFrontEnd, model.Acoustics.Hmms, speaker.Gaussians),
            Parts = [.. uncalibrated.Parts.Where(part => keepsOwnScorer || part.Scorer is null)],
            Provenance = uncalibrated.Provenance with { AdaptedSeconds = speech.Sum(features => features.Duration) },
        });
    }
}
