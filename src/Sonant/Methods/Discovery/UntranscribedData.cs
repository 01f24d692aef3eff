using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Features;
using Sonant.IO;
using Sonant.Recipes;
using Sonant.Training;
using static System.FormattableString;

namespace Sonant.Discovery;

/// <summary>A corpus that is ready for discovery: normalised features, in pieces that are short enough to sample whole.</summary>
internal sealed class UntranscribedData
{
    // An utterance is cut only if it exceeds the maximum by more than the minimum, so that no piece is shorter than that.
    private const int MaxPieceFrames = 2000, MinPieceFrames = 100;

    // A shorter corpus gets a warning.
    private const int MinAdvisedSeconds = 120;

    public UntranscribedData(Corpus corpus, FrontEndSettings settings, FeatureCache cache, Workers workers)
    {
        Problems = [.. corpus.Problems];
        Utterances = CorpusFeatures.Extract(corpus.Utterances, settings, workers, Problems, cache);
        TrainingData.RequireSpeech(Utterances, Problems);

        SpeakerNormalizer normalizer = CorpusFeatures.EstimateNormalizer(Utterances);
        CorpusFeatures.NormalizeBySpeaker(Utterances, normalizer);
        FrontEnd = new FrontEnd(settings, normalizer, FeatureProjection.Deltas(settings.Dimension, 2));

        IEnumerable<StaticFeatures> pieces = Utterances.SelectMany(utterance => CutIntoPieces(utterance, cache));
        Set = new TrainingSet(pieces.Select(piece => new TrainingUtterance(piece, new PhoneTranscript([]))));
        WarnIfUnsuitable();
    }

    /// <summary>The whole utterances.</summary>
    public StaticFeatures[] Utterances { get; }

    /// <summary>The pieces, with empty transcripts.</summary>
    public TrainingSet Set { get; }

    /// <summary>Cepstra with first and second differences.</summary>
    public FrontEnd FrontEnd { get; }

    public List<Problem> Problems { get; }

    // Each cut is at the quietest frame in the second half of the longest piece that could follow.
    private static IEnumerable<StaticFeatures> CutIntoPieces(StaticFeatures utterance, FeatureCache cache)
    {
        if (utterance.FrameCount <= MaxPieceFrames + MinPieceFrames)
        {
            yield return utterance;
            yield break;
        }

        // The frames may be on disk, and are read once.
        var inMemory = new StaticFeatures(utterance.Utterance, utterance.Frames, utterance.PauseFrames);
        int start = 0;
        while (inMemory.FrameCount - start > MaxPieceFrames + MinPieceFrames)
        {
            IEnumerable<int> candidates = Enumerable.Range(start + (MaxPieceFrames / 2), MaxPieceFrames / 2);
            int cut = candidates.MinBy(frame => inMemory.Frames[frame, 0]);
            yield return cache.Store(inMemory.Slice(start, cut));
            start = cut;
        }

        yield return cache.Store(inMemory.Slice(start, inMemory.FrameCount));
    }

    private void WarnIfUnsuitable()
    {
        double seconds = Utterances.Sum(utterance => utterance.Duration);
        if (!Utterances.Any(utterance => utterance.HasSpeechAboveNoise))
        {
            const string Cause = "nothing in it stands out from the background, so its units are those of noise";
            Problems.Add(Problem.Warning("the corpus", Cause, "check the recordings"));
        }
        else if (seconds < MinAdvisedSeconds)
        {
            string cause = Invariant($"it lasts only {seconds:0} s, so its units may not suit other speech");
            Problems.Add(Problem.Warning("the corpus", cause, "add recordings; half an hour is good"));
        }
    }
}
