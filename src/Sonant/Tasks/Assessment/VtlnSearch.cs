using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.IO;
using Sonant.Numerics;

namespace Sonant.Assessment;

/// <summary>
/// Vocal tract length normalisation (VTLN): aligns a recording under a few frequency warps, and keeps the likeliest. The warp
/// factor is the only adaptation in assessment. It shifts every sound alike, so it cannot make a wrong phone look right. Not
/// thread-safe.
/// </summary>
internal sealed class VtlnSearch(FrontEnd frontEnd, HmmSet hmms)
{
    // When words may be skipped, some path always reaches the end of the text, so a beam that pruned the right path would not be
    // noticed and widened. A sentence is therefore searched without a beam, and only a larger trellis (states × frames) gets one.
    private const long MaxCellsWithoutBeam = 5_000_000;
    private const float Beam = 800;

    private const int MaxSeconds = 600, MaxWords = 1000;

    // The factors range from an adult to a child of five.
    private static readonly double[] WarpFactors = [1, 1.1, 1.2, 1.3];

    private readonly MelAnalyzer[] analyzers = [.. WarpFactors.Select(warp => new MelAnalyzer(frontEnd.Settings, warp))];

    /// <summary>
    /// Aligns the audio with the text under increasing warp factors, until the likelihood stops rising. Returns null if the audio
    /// is silent or too short.
    /// </summary>
    public AlignedReading? AlignWithBestWarp(Utterance utterance, Waveform audio, PhoneTranscript text, Trellis trellis)
    {
        if (audio.Duration > MaxSeconds)
        {
            throw new InputException(utterance.Source, "the recording lasts over ten minutes", "assess it in parts");
        }

        if (text.Words.Length is 0 or > MaxWords)
        {
            throw new InputException(utterance.Source, $"its text has {text.Words.Length} words", $"give 1 to {MaxWords}");
        }

        var graph = new StateGraph(text, hmms);
        if (StaticFeatures.IsTooShortOrSilent(audio, frontEnd.Settings))
        {
            return null;
        }

        AlignedReading? best = null;
        double bestScore = double.NegativeInfinity;
        foreach (MelAnalyzer analyzer in analyzers)
        {
            var statics = new StaticFeatures(utterance, audio, analyzer);
            CorpusFeatures.NormalizeBySpeaker([statics], frontEnd.Normalizer);
            Matrix features = frontEnd.Projection.Apply(statics.Frames);

            long cellCount = (long)graph.States.Length * features.RowCount;
            float beam = cellCount <= MaxCellsWithoutBeam ? float.MaxValue : Beam;
            Alignment alignment = trellis.Align(graph, features.View, beam)
                ?? throw new InputException(CorpusTranscripts.AlignmentFailure(utterance));
            if (trellis.TotalLogScore <= bestScore)
            {
                break;
            }

            best = new AlignedReading(statics, features, alignment);
            bestScore = trellis.TotalLogScore;
        }

        return best;
    }
}
