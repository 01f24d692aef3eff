using Sonant.Adaptation;
using Sonant.Annotations;
using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.IO;
using Sonant.Lattices;
using Sonant.Recognition;
using Sonant.Text;

namespace Sonant;

/// <summary>
/// Recognises the phones or words of recordings. It is safe to share between threads, and worth keeping, since it remembers the
/// parts of the search network that it has built.
/// </summary>
public sealed class Recognizer
{
    private readonly SpeechModel model;
    private readonly RecognitionOptions options;
    private readonly CorpusRecognition recognition;
    private readonly bool recognizesPhones;

    /// <summary>Creates a recogniser.</summary>
    /// <exception cref="InputException">The language model's words cannot be pronounced with this model.</exception>
    /// <exception cref="ArgumentException">An option is out of range, or does not go with another.</exception>
    public Recognizer(SpeechModel model, RecognitionOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        this.options = options ?? new RecognitionOptions();
        this.options.Check();
        this.model = model.WithOptions(this.options);
        recognizesPhones = this.options is { Phones: true } or { LanguageModel: null, Phrases: null };
        recognition = new CorpusRecognition(CreateSearch());
    }

    internal IReadOnlyList<Problem> Warnings =>
        [.. recognition.Task.Vocabulary.Warnings, .. options.Adaptation.Warnings(model.Adapter)];

    internal CorpusRecognition Recognition => recognition;

    internal SpeechModel Model => model;

    private string TierName => recognizesPhones ? Tier.Phones : Tier.Words;

    /// <summary>Recognises one recording, giving a phone tier or a word tier.</summary>
    /// <exception cref="InputException">The audio is silent or too short.</exception>
    public Annotation Recognize(Waveform audio) => Recognize(audio, progress: null, CancellationToken.None);

    /// <inheritdoc cref="Recognize(Waveform)"/>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public Annotation Recognize(Waveform audio, IProgress<ProgressReport>? progress, CancellationToken cancellation) =>
        Recognize(Utterances.Single(audio), progress, cancellation).SingleAnnotation();

    /// <summary>Recognises every usable utterance, and names the others in the result.</summary>
    public CorpusResult Recognize(
        Corpus corpus, IProgress<ProgressReport>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(corpus);
        var workers = new Workers(options.Threads, progress, cancellation);
        CorpusResult[] batches = [.. corpus.SplitIntoBatches().Select(batch => RecognizeBatch(batch, workers))];
        return CorpusResult.Merge([.. corpus.Problems, .. Warnings], batches);
    }

    /// <summary>
    /// Starts an utterance whose audio will come in pieces at <paramref name="sampleRate"/>, from 1,000 to 768,000 Hz.
    /// </summary>
    public LiveRecognition Start(int sampleRate)
    {
        ArgumentChecks.InRange(sampleRate, 1000, 768_000);
        SearchBeams beams = recognition.Task.Beams with { LatticeBeam = 0 };
        BeamSearch search = new UtteranceDecoder(recognition.Task).Begin(model.Adapter.SpeakerIndependent, beams);
        return new LiveRecognition(this, model.Acoustics.FrontEnd, search, sampleRate);
    }

    /// <summary>Returns each utterance's model after unsupervised adaptation.</summary>
    internal SpeakerModel[] Adapt(StaticFeatures[] utterances, AdaptationOptions adaptation, Workers workers)
    {
        int[][] groups = CorpusFeatures.SpeakerChunks(utterances, adaptation.SpanSeconds ?? double.PositiveInfinity);
        AdaptationStep[] steps = adaptation.Steps(model.Adapter);
        return recognition.Adapt(model.Adapter, utterances, groups, steps, adaptation.LatticeThreshold, workers);
    }

    /// <summary>Returns a hypothesis as a tier, given the time in seconds of each frame.</summary>
    internal Tier TierOf(Hypothesis hypothesis, Func<int, double> timeOf) => CreateTier(
        from word in hypothesis.Words
        where !word.IsPause || options.KeepSilence
        select new Interval(timeOf(word.Start), timeOf(word.End), word.Entry.Label) { Confidence = word.Confidence });

    private SearchTask CreateSearch()
    {
        PhoneSet phones = model.Acoustics.Hmms.Phones;
        SearchVocabulary VocabularyOf(IGrammar grammar) => recognizesPhones
            ? SearchVocabulary.ForPhones(grammar, phones)
            : SearchVocabulary.ForWords(grammar, model.RequireLexicon(options.Lexicon), phones);

        LanguageModel nGram = options.LanguageModel ?? model.Contents.PhoneModel;
        IGrammar grammar = options.Phrases is { } phrases ? WordNetwork.FromPhrases(phrases) : new NGramGrammar(nGram);
        var request = new SearchRequest(model.Acoustics.FrontEnd, VocabularyOf(grammar))
        {
            NGramOrder = options.Phrases is null ? nGram.Order : null,
            LanguageWeight = options.LanguageWeight,
            InsertionPenalty = options.InsertionPenalty,
            WantsMapLattices = options.LatticeKind == LatticeKind.Map,
        };
        SearchTask task = model.Contents.CreateSearch(request);
        return task with
        {
            Beams = task.Beams.WithBeams(options.Beam, options.LatticeBeam),
            MapLattices = request.WantsMapLattices
                ? new MapLatticeGrammars(VocabularyOf(new NGramGrammar(nGram.TruncateToOrder(2))), nGram)
                : null,
        };
    }

    // MLLR after fMLLR takes another pass. That is slow for words, so there only a discriminatively trained model gets it.
    private AdaptationMethod DefaultAdaptation()
    {
        if (!model.Adapter.IsSpeakerAdaptive)
        {
            return AdaptationMethod.None;
        }

        bool allowsMllr = model.Adapter.SupportsMllr && model.Contents.Parts.All(part => part.AllowsMllrByDefault);
        bool isWorthAPass = recognizesPhones || model.Criterion == TrainingCriterion.Discriminative;
        return allowsMllr && isWorthAPass ? AdaptationMethod.LatticeMllr : AdaptationMethod.Fmllr;
    }

    // Long recordings are cut into segments. The segments of all the utterances are adapted to and decoded together, and each
    // utterance's are then joined again.
    private CorpusResult RecognizeBatch(Corpus batch, Workers workers)
    {
        List<Problem> problems = [];
        StaticFeatures[] utterances = CorpusFeatures.Extract(batch.Utterances, model.Acoustics.FrontEnd, workers, problems);
        Segment[][] segmentsOfUtterances = Array.ConvertAll(utterances, SegmentsOf);
        StaticFeatures[] segments = [.. segmentsOfUtterances.SelectMany(ofOne => ofOne).Select(segment => segment.Features)];

        AdaptationOptions adaptation = options.Adaptation with { Method = options.Adaptation.Method ?? DefaultAdaptation() };
        SpeakerModel[] speakers = Adapt(segments, adaptation, workers);
        (Tier Tier, Lattice? Lattice)[] results =
            recognition.RunPass("Recognising", segments, workers, (decoder, i) => Decode(decoder, segments[i], speakers[i]));

        var tiers = new Queue<Tier>(results.Select(result => result.Tier));
        List<(StaticFeatures, Annotation)> annotated = [];
        foreach ((StaticFeatures utterance, Segment[] ownSegments) in utterances.Zip(segmentsOfUtterances))
        {
            Tier joined = CreateTier(ownSegments.SelectMany(segment => InUtteranceTime(tiers.Dequeue(), segment, utterance)));
            annotated.Add((utterance, Utterances.Annotate(utterance, joined)));
        }

        return new CorpusResult(Utterances.MergeTurns(annotated), problems, [])
        {
            Lattices = [.. results.Select(result => result.Lattice).OfType<Lattice>()],
        };
    }

    // A lattice and a phrase each cover a whole utterance, so with either of them nothing is cut.
    private Segment[] SegmentsOf(StaticFeatures utterance)
    {
        if (utterance.FrameCount <= SpeechSegmenter.MaxUndividedFrames || options.KeepLattices || options.Phrases is not null)
        {
            return [new Segment(utterance, 0)];
        }

        List<(int Start, int End)> ranges = SpeechSegmenter.FindSegments(utterance, model.Acoustics, !options.KeepSilence);
        StaticFeatures[] features = SpeakerClustering.SplitBySpeaker(utterance, ranges);
        return [.. features.Zip(ranges, (ofSegment, range) => new Segment(ofSegment, range.Start))];
    }

    private (Tier Tier, Lattice? Lattice) Decode(UtteranceDecoder decoder, StaticFeatures utterance, SpeakerModel speaker)
    {
        if (!options.KeepLattices)
        {
            return (TierOf(decoder.FinalPath(utterance, speaker), utterance.TimeOf), null);
        }

        DecodedLattice decoded = decoder.FinalLattice(utterance, speaker);
        double[] times = Array.ConvertAll(decoded.Graph.Times, time => utterance.TimeOf(FrontEndSettings.FrameAt(time)));
        var lattice = new Lattice(decoded.Graph with { Times = times }, Utterances.Annotate(utterance, new Tier(TierName, [])));
        return (TierOf(decoded.BestPath(), utterance.TimeOf), lattice);
    }

    private static IEnumerable<Interval> InUtteranceTime(Tier tier, Segment segment, StaticFeatures utterance)
    {
        if (segment.StartFrame == 0)
        {
            return tier.Intervals;
        }

        double Shift(double seconds) => utterance.TimeOf(segment.StartFrame + FrontEndSettings.FrameAt(seconds));
        return tier.Intervals.Select(interval => interval with { Start = Shift(interval.Start), End = Shift(interval.End) });
    }

    // Adjacent pauses become one interval.
    private Tier CreateTier(IEnumerable<Interval> intervals)
    {
        List<Interval> merged = [];
        foreach (Interval interval in intervals)
        {
            if (interval.Label == PhoneSet.SilenceName && merged is [.., { Label: PhoneSet.SilenceName }])
            {
                merged[^1] = merged[^1] with { End = interval.End };
            }
            else
            {
                merged.Add(interval);
            }
        }

        return new Tier(TierName, merged);
    }

    /// <summary>A part of an utterance that is decoded alone, and the frame of the utterance at which it starts.</summary>
    private readonly record struct Segment(StaticFeatures Features, int StartFrame);
}
