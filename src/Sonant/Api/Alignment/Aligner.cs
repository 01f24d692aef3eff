using Sonant.Adaptation;
using Sonant.Annotations;
using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Features;
using Sonant.ForcedAlignment;
using Sonant.Gaussians;
using Sonant.IO;
using Sonant.Recognition;
using Sonant.SemiMarkov;
using Sonant.Text;

namespace Sonant;

/// <summary>Finds when each word and phone of a transcript was said. Safe to share between threads.</summary>
public sealed class Aligner
{
    // With the text known, two minutes of a speaker place the boundaries as well as all of the speech does.
    private const int FramesToAdapt = 12_000;

    private readonly AcousticModel model;
    private readonly AlignmentOptions options;
    private readonly ModelAdapter adapter;
    private readonly Lexicon lexicon;
    private readonly SemiMarkovModel? segmental;

    /// <summary>Creates an aligner.</summary>
    /// <exception cref="InputException">Neither the options nor the model has a lexicon.</exception>
    public Aligner(SpeechModel model, AlignmentOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        (this.model, adapter, this.options) = (model.Acoustics, model.Adapter, options ?? new AlignmentOptions());
        ArgumentChecks.InRange(this.options.Beam ?? 1, 1, 100_000);
        (lexicon, segmental) = (model.LexiconOr(this.options.Lexicon), model.Contents.SemiMarkov);
    }

    /// <summary>
    /// Aligns one recording, giving a word tier, a phone tier and, if anything is doubtful, <see cref="Tier.Doubts"/>. In a
    /// recording of over 40 s, words that are not said are left out.
    /// </summary>
    /// <exception cref="InputException">The audio is silent or too short for the text, or the text has no words.</exception>
    public Annotation Align(Waveform audio, string text) => Align(Utterances.Single(audio, text)).Only();

    /// <summary>Aligns every usable utterance, and names the others in the result.</summary>
    /// <exception cref="InputException">The lexicon's phones are not the model's.</exception>
    public CorpusResult Align(Corpus corpus, IProgress<ProgressReport>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(corpus);
        var workers = new Workers(options.Threads, progress, cancellation);
        return CorpusResult.Merge(corpus.Problems, [.. corpus.SplitIntoBatches().Select(batch => Align(batch, workers))]);
    }

    private CorpusResult Align(Corpus corpus, Workers workers)
    {
        List<Problem> problems = [];
        var reader = new TranscriptCompiler(lexicon, model.Hmms.Phones, model.Hmms.StatesPerPhone, problems);
        Utterance[] transcribed = TranscriptCompiler.SelectTranscribed(corpus.Utterances, hasLexicon: true, problems);
        StaticFeatures[] heard = [];
        workers.RunConcurrently(
            () => heard = CorpusFeatures.Extract(transcribed, model.FrontEnd, workers, problems), () => lexicon.Find(""));
        (StaticFeatures Features, PhoneTranscript Transcript)[] utterances =
            reader.Compile(heard, workers, SpeechSegmenter.MaxUndividedFrames);
        AlignmentJob[] jobs = [.. utterances.Select(each => new AlignmentJob(each.Features, each.Transcript, model, workers))];
        var placed = new Queue<PhoneTiming[]?>(Place([.. jobs.SelectMany(job => job.Parts)], workers));
        PhoneTiming[]?[][] results = Array.ConvertAll(jobs, job => Array.ConvertAll(job.Parts, _ => placed.Dequeue()));
        var annotations = new Annotation?[jobs.Length];
        workers.ForEach(jobs.Length, i =>
        {
            ((StaticFeatures features, PhoneTranscript transcript), TranscriptAlignment placement) =
                (utterances[i], jobs[i].MergeResults(results[i]));
            annotations[i] = placement.Words.Count > 0
                ? Utterances.Annotate(features, AlignmentTiers.Create(placement, transcript, model.Hmms.Phones, features.Duration))
                : null;
        });

        List<(StaticFeatures, Annotation)> aligned = [];
        for (int i = 0; i < jobs.Length; i++)
        {
            if (annotations[i] is { } annotation)
            {
                aligned.Add((utterances[i].Features, annotation));
            }
            else
            {
                problems.Add(TranscriptCompiler.AlignmentFailure(utterances[i].Features.Utterance));
            }
        }

        Annotation[] assembled = Utterances.Assemble(aligned);
        return new CorpusResult(assembled, problems, reader.UnknownWords) { GuessedWords = reader.GuessedWords };
    }

    // Times are in frames of the part.
    private PhoneTiming[]?[] Place((StaticFeatures Features, PhoneTranscript Transcript)[] parts, Workers workers)
    {
        var search = new CorpusAlignment(parts, model, (float)(options.Beam ?? CorpusAlignment.DefaultBeam), workers);
        SpeakerModel[] speakers = search.AdaptIfSpeakerAdaptive(adapter, FramesToAdapt);
        var boundaries = new SpectralBoundaryRefiner(model.FrontEnd.Normalizer);
        var buffers = new BufferPool<(PathBandScores, PosteriorBoundaries)>(() => (new(), new(model.Hmms)));
        return search.Align<PhoneTiming[]>(speakers, "Aligning", segmental, (index, alignment, features, likelihoods) =>
        {
            (PathBandScores scores, PosteriorBoundaries means) = buffers.Rent();
            scores.Load(alignment, model.Hmms, features.View, likelihoods);
            float[] fits = AlignmentConfidence.PhoneLogLikelihoodRatios(alignment.Phones, scores);
            double[] times = options.KeepFrames || segmental is not null
                ? [0, .. alignment.Phones.Select(phone => (double)phone.End)]
                : means.Estimate(scores);
            buffers.Return((scores, means));
            times = options.KeepFrames ? times : boundaries.Refine(alignment.Phones, times, parts[index].Features.Frames);
            return [.. alignment.Phones.Select(
                (each, i) => new PhoneTiming(each.Phone, each.Word, times[i], times[i + 1], fits[i]))];
        });
    }
}
