using Sonant.Adaptation;
using Sonant.Annotations;
using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Features;
using Sonant.ForcedAlignment;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.IO;
using Sonant.Numerics;
using Sonant.Recognition;
using Sonant.Text;

namespace Sonant;

/// <summary>Finds when each word and phone of a transcript was said. It is safe to share between threads.</summary>
public sealed class Aligner
{
    // With the text known, adapting to two minutes of a speaker places the boundaries as well as adapting to all of the speech.
    private const int MaxAdaptationFrames = 12_000;

    private readonly AcousticModel model;
    private readonly ModelAdapter adapter;
    private readonly AlignmentOptions options;
    private readonly Lexicon lexicon;
    private readonly AlignmentRefiner? refiner;

    /// <summary>Creates an aligner.</summary>
    /// <exception cref="InputException">Neither the options nor the model has a lexicon.</exception>
    public Aligner(SpeechModel model, AlignmentOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        this.options = options ?? new AlignmentOptions();
        ArgumentChecks.InRange(this.options.Beam ?? 1, 1, 100_000);
        this.model = model.Acoustics;
        adapter = model.Adapter;
        lexicon = model.RequireLexicon(this.options.Lexicon);
        refiner = model.Contents.CreateAlignmentRefiner();
    }

    /// <summary>
    /// Aligns one recording, giving a word tier, a phone tier and, if anything is doubtful, <see cref="Tier.Doubts"/>. In a
    /// recording of over 40 s, the words of the text that were not said are left out.
    /// </summary>
    /// <exception cref="InputException">The audio is silent or too short for the text, or the text has no words.</exception>
    public Annotation Align(Waveform audio, string text) => Align(audio, text, progress: null, CancellationToken.None);

    /// <inheritdoc cref="Align(Waveform, string)"/>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public Annotation Align(Waveform audio, string text, IProgress<ProgressReport>? progress, CancellationToken cancellation) =>
        Align(Utterances.Single(audio, text), progress, cancellation).SingleAnnotation();

    /// <summary>Aligns every usable utterance, and names the others in the result.</summary>
    /// <exception cref="InputException">The lexicon's phones are not the model's.</exception>
    public CorpusResult Align(Corpus corpus, IProgress<ProgressReport>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(corpus);
        var workers = new Workers(options.Threads, progress, cancellation);
        return CorpusResult.Merge(corpus.Problems, [.. corpus.SplitIntoBatches().Select(batch => AlignBatch(batch, workers))]);
    }

    private CorpusResult AlignBatch(Corpus batch, Workers workers)
    {
        List<Problem> problems = [];
        var compiler = new TranscriptCompiler(lexicon, model.Hmms.Phones, model.Hmms.StatesPerPhone, problems);
        (StaticFeatures Features, PhoneTranscript Transcript)[] utterances =
            compiler.Compile(ExtractFeatures(batch, workers, problems), workers, SpeechSegmenter.MaxUndividedFrames);

        List<(StaticFeatures, Annotation)> aligned = [];
        foreach ((int index, Annotation? annotation) in Annotate(utterances, workers).Index())
        {
            StaticFeatures features = utterances[index].Features;
            if (annotation is null)
            {
                problems.Add(CorpusTranscripts.AlignmentFailure(features.Utterance));
            }
            else
            {
                aligned.Add((features, annotation));
            }
        }

        Annotation[] annotations = AnnotationOrigins.WithTranscripts(Utterances.MergeTurns(aligned), batch);
        return new CorpusResult(annotations, problems, compiler.UnknownWords)
        {
            GuessedWords = compiler.GuessedWords,
        };
    }

    // The lexicon builds its index at the first look-up, which another thread makes while the audio is read.
    private StaticFeatures[] ExtractFeatures(Corpus batch, Workers workers, List<Problem> problems)
    {
        Utterance[] transcribed = CorpusTranscripts.SelectTranscribed(batch.Utterances, hasLexicon: true, problems);
        StaticFeatures[] features = [];
        workers.RunConcurrently(
            () => features = CorpusFeatures.Extract(transcribed, model.FrontEnd, workers, problems),
            () => lexicon.Find(""));
        return features;
    }

    // A long recording is cut into parts. The parts of all the utterances are aligned in one pass, and each utterance's are then
    // joined again. The result is null for an utterance of which no word could be aligned.
    private Annotation?[] Annotate((StaticFeatures Features, PhoneTranscript Transcript)[] utterances, Workers workers)
    {
        AlignmentJob[][] jobs =
            Array.ConvertAll(utterances, pair => AlignmentPlanner.Plan(pair.Features, pair.Transcript, model, workers));
        AlignmentJob[] allJobs = [.. jobs.SelectMany(jobsOfUtterance => jobsOfUtterance)];
        var timingsOfParts = new Queue<PhoneTiming[]?>(AlignParts([.. allJobs.SelectMany(job => job.Parts)], workers));
        Dictionary<AlignmentJob, PhoneTiming[]?[]> timingsOfJob =
            allJobs.ToDictionary(job => job, job => Array.ConvertAll(job.Parts, _ => timingsOfParts.Dequeue()));

        var annotations = new Annotation?[utterances.Length];
        workers.ForEach(utterances.Length, index =>
        {
            StaticFeatures features = utterances[index].Features;
            (TranscriptAlignment Alignment, PhoneTranscript Transcript)[] tracks =
                Array.ConvertAll(jobs[index], job => (job.MergeResults(timingsOfJob[job]), job.Transcript));
            if (tracks.Any(track => track.Alignment.Words.Count > 0))
            {
                Tier[] tiers = AlignmentTiers.Create(tracks, model.Hmms.Phones, features.Duration);
                annotations[index] = Utterances.Annotate(features, tiers);
            }
        });
        return annotations;
    }

    // Returns each part's phones with their confidences, timed in frames from the start of the part.
    private PhoneTiming[]?[] AlignParts((StaticFeatures Features, PhoneTranscript Transcript)[] parts, Workers workers)
    {
        float beam = (float)(options.Beam ?? CorpusAlignment.DefaultBeam);
        var search = new CorpusAlignment(parts, model, beam, workers) { Refiner = refiner };
        SpeakerModel[] speakers = search.AdaptIfSpeakerAdaptive(adapter, MaxAdaptationFrames);
        var spectralRefiner = new SpectralBoundaryRefiner(model.FrontEnd.Normalizer);
        var buffers = new BufferPool<(PathBandScores, PosteriorBoundaries)>(() => (new(), new(model.Hmms)));

        PhoneTiming[] TimingsOf(int index, Alignment alignment, Matrix features, FrameScores likelihoods)
        {
            AlignedPhone[] phones = alignment.Phones;
            (PathBandScores scores, PosteriorBoundaries posteriorBoundaries) = buffers.Rent();
            scores.Load(alignment, model.Hmms, features.View, likelihoods);
            float[] fits = AlignmentConfidence.PhoneLogLikelihoodRatios(phones, scores);

            // The HMMs' posterior boundaries would undo the work of a model's own refiner.
            double[] boundaries = options.KeepFrames || refiner is not null
                ? [0, .. phones.Select(phone => (double)phone.End)]
                : posteriorBoundaries.Estimate(scores);
            buffers.Return((scores, posteriorBoundaries));
            if (!options.KeepFrames)
            {
                boundaries = spectralRefiner.Refine(phones, boundaries, parts[index].Features.Frames);
            }

            PhoneTiming TimingOf(AlignedPhone phone, int i) =>
                new(phone.Phone, phone.Word, boundaries[i], boundaries[i + 1], fits[i]);

            return [.. phones.Select(TimingOf)];
        }

        return search.Align(speakers, "Aligning", TimingsOf);
    }
}
