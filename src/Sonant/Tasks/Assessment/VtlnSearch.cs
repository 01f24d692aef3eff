using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.IO;
using Sonant.Numerics;

namespace Sonant.Assessment;

/// <summary>A recording as a model hears it, and the best path through its text.</summary>
internal sealed record AlignedReading(StaticFeatures Statics, Matrix Features, Alignment Alignment);

/// <summary>
/// Vocal-tract length normalisation: aligns a recording under a few scalings of frequency, and keeps the likeliest. That one
/// number is all that is adapted, and it moves every sound alike, so it cannot turn a wrong phone into a right one. Not
/// thread-safe.
/// </summary>
internal sealed class VtlnSearch(FrontEnd frontEnd, HmmSet hmms)
{
    // Some path always reaches the end of a text that may be skipped, so a beam that lost the right one would never widen. A
    // sentence is therefore searched whole, and only a longer passage with a beam.
    private const float Beam = 800;
    private const long MaxCellsWithoutBeam = 5_000_000;
    private const int MaxSeconds = 600, MaxWords = 1000;

    // From an adult to a child of five.
    private static readonly double[] WarpFactors = [1, 1.1, 1.2, 1.3];

    private readonly MelAnalyzer[] analyzers = [.. WarpFactors.Select(warp => new MelAnalyzer(frontEnd.Settings, warp))];

    /// <summary>Null if the audio is silent or all but empty.</summary>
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
        (AlignedReading? best, double bestScore) = (null, double.NegativeInfinity);
        foreach (MelAnalyzer analyzer in StaticFeatures.IsTooShortOrSilent(audio, frontEnd.Settings) ? [] : analyzers)
        {
            var statics = new StaticFeatures(utterance, audio, analyzer);
            CorpusFeatures.NormalizeBySpeaker([statics], frontEnd.Normalizer);
            Matrix features = frontEnd.Projection.Apply(statics.Frames);
            float beam = (long)graph.States.Length * features.RowCount <= MaxCellsWithoutBeam ? float.MaxValue : Beam;
            Alignment alignment = trellis.Align(graph, features.View, beam)
                ?? throw new InputException(TranscriptCompiler.AlignmentFailure(utterance));
            if (trellis.TotalLogScore <= bestScore)
            {
                break;
            }

            (best, bestScore) = (new AlignedReading(statics, features, alignment), trellis.TotalLogScore);
        }

        return best;
    }
}
