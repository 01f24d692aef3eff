using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Features;
using Sonant.IO;
using Sonant.Training;
using static System.FormattableString;

namespace Sonant.Recipes;

/// <summary>A corpus made ready for discovery: normalised features, in pieces that are short enough to sample whole.</summary>
internal sealed class UntranscribedData
{
    private const int FewestFrames = 100, LongestPiece = 2000, AmpleSeconds = 120;

    public UntranscribedData(Corpus corpus, FrontEndSettings settings, FeatureCache cache, Workers workers)
    {
        Problems = [.. corpus.Problems];
        Utterances = CorpusFeatures.Extract(corpus.Utterances, settings, workers, Problems, cache);
        if (Utterances.Sum(each => (long)each.FrameCount) < FewestFrames)
        {
            throw TrainingData.TooLittleSpeech(Problems);
        }

        SpeakerNormalizer normalizer = CorpusFeatures.EstimateNormalizer(Utterances);
        CorpusFeatures.NormalizeBySpeaker(Utterances, normalizer);
        FrontEnd = new FrontEnd(settings, normalizer, FeatureProjection.Deltas(settings.Dimension, 2));
        IEnumerable<StaticFeatures> pieces =
            Utterances.SelectMany(each => each.FrameCount > LongestPiece + FewestFrames ? Pieces(each, cache) : [each]);
        Set = new TrainingSet(pieces.Select(piece => new TrainingUtterance(piece, new PhoneTranscript([]))));

        double seconds = Utterances.Sum(each => each.Duration);
        if (!Utterances.Any(each => each.HasSpeechAboveNoise))
        {
            Warn("nothing in it stands out from the background, so its units are those of noise", "check the recordings");
        }
        else if (seconds < AmpleSeconds)
        {
            string cause = Invariant($"it lasts only {seconds:0} s, so its units may not suit other speech");
            Warn(cause, "add recordings; half an hour is good");
        }
    }

    public StaticFeatures[] Utterances { get; }

    public TrainingSet Set { get; }

    public FrontEnd FrontEnd { get; }

    public List<Problem> Problems { get; }

    // Each cut is at the quietest frame of the second half of the longest piece.
    private static IEnumerable<StaticFeatures> Pieces(StaticFeatures stored, FeatureCache cache)
    {
        (var whole, int start) = (new StaticFeatures(stored.Utterance, stored.Frames, stored.PauseFrames), 0);
        while (whole.FrameCount - start > LongestPiece + FewestFrames)
        {
            int cut = Enumerable.Range(start + (LongestPiece / 2), LongestPiece / 2).MinBy(frame => whole.Frames[frame, 0]);
            yield return cache.Store(whole.Slice(start, cut));
            start = cut;
        }

        yield return cache.Store(whole.Slice(start, whole.FrameCount));
    }

    private void Warn(string cause, string fix) => Problems.Add(Problem.Warning("the corpus", cause, fix));
}
