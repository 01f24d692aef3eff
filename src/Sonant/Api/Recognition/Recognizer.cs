using Sonant.Adaptation;
using Sonant.Annotations;
using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.IO;
using Sonant.LargeMargin;
using Sonant.Lattices;
using Sonant.Recognition;
using Sonant.SemiMarkov;
using Sonant.Svm;
using Sonant.Text;

namespace Sonant;

/// <summary>
/// Recognises the phones or words of recordings. Safe to share between threads, and worth keeping: it remembers the parts of the
/// search network that it has built.
/// </summary>
public sealed class Recognizer
{
    private readonly SpeechModel model;
    private readonly RecognitionOptions options;
    private readonly CorpusRecognition recognition;
    private readonly bool givesPhones;

    /// <summary>Creates a recogniser.</summary>
    /// <exception cref="InputException">The language model's words cannot be pronounced with this model.</exception>
    /// <exception cref="ArgumentException">An option is out of range, or does not go with another.</exception>
    public Recognizer(SpeechModel model, RecognitionOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        (this.options = options ??= new RecognitionOptions()).Check();
        this.model = model.With(options.Svm.ToSettings());
        givesPhones = options.Phones || (options.LanguageModel is null && options.Phrases is null);
        recognition = new CorpusRecognition(CreateTask());
    }

    internal IReadOnlyList<Problem> Warnings =>
        [.. recognition.Task.Vocabulary.Warnings, .. options.Adaptation.Warnings(model.Adapter)];

    internal CorpusRecognition Recognition => recognition;

    internal SpeechModel Model => model;

    // A further round for the means takes another pass, which for words is slow. Only a model that was refined gets it.
    private AdaptationMethod UsualAdaptation =>
        !model.Adapter.IsSpeakerAdaptive ? AdaptationMethod.None
        : model.Acoustics.BoundaryPrior is not null ? AdaptationMethod.Fmllr
        : model.Adapter.SupportsMllr && (givesPhones || model.Contents.Provenance.IsRefined) ? AdaptationMethod.LatticeMllr
        : AdaptationMethod.Fmllr;

    private string TierName => givesPhones ? Tier.Phones : Tier.Words;

    /// <summary>Recognises one recording, giving a phone tier or a word tier.</summary>
    /// <exception cref="InputException">The audio is silent or too short.</exception>
    public Annotation Recognize(Waveform audio) => Recognize(Utterances.Single(audio)).Only();

    /// <summary>Recognises every usable utterance, and names the others in the result.</summary>
    public CorpusResult Recognize(
        Corpus corpus, IProgress<ProgressReport>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(corpus);
        var workers = new Workers(options.Threads, progress, cancellation);
        return CorpusResult.Merge(
            [.. corpus.Problems, .. Warnings], [.. corpus.SplitIntoBatches().Select(batch => Recognize(batch, workers))]);
    }

    private CorpusResult Recognize(Corpus corpus, Workers workers)
    {
        List<Problem> problems = [];
        StaticFeatures[] utterances = CorpusFeatures.Extract(corpus.Utterances, model.Acoustics.FrontEnd, workers, problems);
        (StaticFeatures Features, int Start)[][] divided = [.. utterances.Select(Divide)];
        StaticFeatures[] parts = [.. divided.SelectMany(each => each, (_, part) => part.Features)];
        AdaptationOptions adaptation = options.Adaptation with { Method = options.Adaptation.Method ?? UsualAdaptation };
        SpeakerModel[] models = Adapt(parts, adaptation, workers);
        var results = new Queue<(Tier Tier, Lattice? Lattice)>(
            recognition.RunPass("Recognising", parts, workers, (decoder, i) => Decode(decoder, parts[i], models[i])));
        Lattice[] lattices = [.. results.Select(result => result.Lattice).OfType<Lattice>()];
        Annotation Joined(StaticFeatures whole, (StaticFeatures, int Start)[] its) =>
            Utterances.Annotate(whole, Join(whole, its.Select(part => (results.Dequeue().Tier, part.Start))));
        return new CorpusResult(
            Utterances.Assemble(utterances.Zip(divided, (whole, its) => (whole, Joined(whole, its)))), problems, [])
        {
            Lattices = lattices,
        };
    }

    /// <summary>
    /// Starts an utterance whose audio will come in pieces at <paramref name="sampleRate"/>, from 1,000 to 768,000 Hz.
    /// </summary>
    public LiveRecognition Start(int sampleRate)
    {
        ArgumentChecks.InRange(sampleRate, 1000, 768_000);
        BeamSearch search = new UtteranceDecoder(recognition.Task).Begin(
            model.Adapter.SpeakerIndependent, recognition.Task.Beams with { LatticeBeam = 0 });
        return new LiveRecognition(this, model.Acoustics.FrontEnd, search, sampleRate);
    }

    internal SpeakerModel[] Adapt(StaticFeatures[] utterances, AdaptationOptions adaptation, Workers workers)
    {
        int[][] groups = CorpusFeatures.SpeakerChunks(utterances, adaptation.SpanSeconds ?? double.PositiveInfinity);
        AdaptationStep[] steps = adaptation.Steps(model.Adapter);
        return recognition.Adapt(model.Adapter, utterances, groups, steps, adaptation.LatticeThreshold, workers);
    }

    internal Tier TierOf(Hypothesis hypothesis, Func<int, double> timeOf) => TierOf(
        from word in hypothesis.Words
        where !word.IsPause || options.KeepSilence
        select new Interval(timeOf(word.Start), timeOf(word.End), word.Entry.Label) { Confidence = word.Confidence });

    // A lattice and a phrase are each of a whole utterance.
    private (StaticFeatures Features, int Start)[] Divide(StaticFeatures utterance)
    {
        if (utterance.FrameCount <= SpeechSegmenter.MaxUndividedFrames || options.KeepLattices || options.Phrases is not null)
        {
            return [(utterance, 0)];
        }

        List<(int Start, int End)> stretches = SpeechSegmenter.FindSegments(utterance, model.Acoustics, !options.KeepSilence);
        return [.. SpeakerClustering.SplitBySpeaker(utterance, stretches).Zip(stretches, (part, frames) => (part, frames.Start))];
    }

    private Tier Join(StaticFeatures whole, IEnumerable<(Tier Tier, int Start)> parts)
    {
        double Moved(double time, int start) => start == 0 ? time : whole.TimeOf(start + FrontEndSettings.FrameAt(time));
        return TierOf(parts.SelectMany(
            part => part.Tier.Intervals,
            (part, each) => each with { Start = Moved(each.Start, part.Start), End = Moved(each.End, part.Start) }));
    }

    // Adjacent pauses become one.
    private Tier TierOf(IEnumerable<Interval> found)
    {
        List<Interval> intervals = [];
        foreach (Interval interval in found)
        {
            if (interval.Label == PhoneSet.SilenceName && intervals is [.., { Label: PhoneSet.SilenceName }])
            {
                intervals[^1] = intervals[^1] with { End = interval.End };
            }
            else
            {
                intervals.Add(interval);
            }
        }

        return new Tier(TierName, intervals);
    }

    private SearchTask CreateTask()
    {
        HmmSet hmms = model.Acoustics.Hmms;
        SearchVocabulary VocabularyOf(IGrammar grammar) => givesPhones
            ? SearchVocabulary.ForPhones(grammar, hmms.Phones)
            : SearchVocabulary.ForWords(grammar, model.LexiconOr(options.Lexicon), hmms.Phones);

        LanguageModel nGram = options.LanguageModel ?? model.Contents.PhoneModel;
        IGrammar grammar = options.Phrases is { } phrases ? WordNetwork.FromPhrases(phrases) : new NGramGrammar(nGram);
        (double? weight, double? penalty) = (options.LanguageWeight, options.InsertionPenalty);
        SearchTask usual = model.Acoustics.BoundaryPrior is not null && givesPhones
            ? SearchTask.OfUnits(model.Acoustics, VocabularyOf(grammar), weight, penalty)
            : SearchTask.Usual(hmms, VocabularyOf(grammar), weight, penalty, model.Acoustics.Scorer is SvmScorer);
        return usual.WithPhonePairs(givesPhones ? model.Acoustics.PhoneBigramCorrections : null) with
        {
            Segmental = CreateSegmentalTask(usual, nGram.Order),
            Beams = usual.Beams.WithBeams(options.Beam, options.LatticeBeam),
            Map = options.LatticeKind == LatticeKind.Map ? (VocabularyOf(new NGramGrammar(nGram.TruncateToOrder(2))), nGram) : null,
        };
    }

    // The segmental search knows only phones and n-grams. A triphone model's lattices are better than its own.
    private SegmentalSearchConfig? CreateSegmentalTask(SearchTask usual, int order)
    {
        if (model.Contents.SemiMarkov is not { } segmental || options.SemiMarkov == SemiMarkovUse.None)
        {
            return null;
        }

        bool searches = givesPhones && options.Phrases is null && options.LatticeKind == LatticeKind.Search
            && (options.SemiMarkov is { } use ? use == SemiMarkovUse.Search : !model.HasContext);
        var settings = new SearchWeights(
            (float)(options.LanguageWeight ?? PhoneBigram.DefaultLanguageWeight),
            (float)(options.InsertionPenalty ?? 0),
            PhoneBigram.DefaultSilencePenalty);
        return new SegmentalSearchConfig(segmental, usual.Hmms.Phones, usual.Vocabulary, settings)
        {
            RescoresLattices = !searches,
            IsExactWithoutLattice = searches && order <= 2,
        };
    }

    private (Tier, Lattice?) Decode(UtteranceDecoder decoder, StaticFeatures utterance, SpeakerModel speaker)
    {
        if (!options.KeepLattices)
        {
            return (TierOf(decoder.FinalPath(utterance, speaker), utterance.TimeOf), null);
        }

        DecodedLattice lattice = decoder.FinalLattice(utterance, speaker);
        double[] times = Array.ConvertAll(lattice.Graph.Times, time => utterance.TimeOf(FrontEndSettings.FrameAt(time)));
        return (
            TierOf(lattice.BestPath(), utterance.TimeOf),
            new Lattice(lattice.Graph with { Times = times }, Utterances.Annotate(utterance, new Tier(TierName, []))));
    }
}
