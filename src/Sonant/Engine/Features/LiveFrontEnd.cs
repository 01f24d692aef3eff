using Sonant.Numerics;

namespace Sonant.Features;

/// <summary>
/// The front end for audio that is still arriving. Level and normalisation come from the last ten seconds instead of the whole
/// speaker. It works in fixed steps, so its output does not depend on how the audio is cut into pieces. Not thread-safe.
/// </summary>
internal sealed class LiveFrontEnd(FrontEnd frontEnd)
{
    private const int StepFrames = 16, HistoryFrames = 1000;

    // Until this much is loud and well above the background, there is no speech to normalise by, and frames are held back.
    private const int MinLoudFrames = 30;

    private readonly MelAnalyzer analyzer = new(frontEnd.Settings);
    private readonly StructList<float> samples = new(), statics = new();
    private readonly int dimension = frontEnd.Settings.Dimension, shift = frontEnd.Settings.FrameShift;
    private DiagonalMoments? speakerMoments;
    private int emittedFrames;

    /// <summary>All that has been fed, at the model's rate.</summary>
    public ReadOnlySpan<float> Samples => samples.Span;

    private int AnalyzedFrames => statics.Count / dimension;

    /// <summary>Passes on the frames that the new samples complete.</summary>
    public void Feed(ReadOnlySpan<float> newSamples, Action<Matrix> onFrames)
    {
        newSamples.CopyTo(samples.Extend(newSamples.Length));
        while (((long)(AnalyzedFrames + StepFrames) * shift) + frontEnd.Settings.WindowLength <= samples.Count)
        {
            AnalyzeStep();
            if (speakerMoments is not null)
            {
                onFrames(EmitFrames(speakerMoments));
            }
        }
    }

    private void AnalyzeStep()
    {
        int start = AnalyzedFrames, end = start + StepFrames, first = Math.Max(0, end - HistoryFrames);
        var loudness = new EnergyVad(samples.Span[(first * shift)..(end * shift)], frontEnd.Settings);
        analyzer.Analyze(samples.Span, start * shift, loudness.SpeechPower, statics.Extend(StepFrames * dimension));
        var moments = new DiagonalMoments(dimension);
        for (int frame = first; frame < end; frame++)
        {
            if (loudness.IsLoud(frame - first))
            {
                moments.Add(statics.Span.Slice(frame * dimension, dimension));
            }
        }

        speakerMoments = moments.Count >= MinLoudFrames && loudness.HasSpeechAboveNoise ? moments : speakerMoments;
    }

    private Matrix EmitFrames(DiagonalMoments moments)
    {
        int context = frontEnd.Projection.ContextFrames, first = Math.Max(0, emittedFrames - context);
        int end = Math.Max(emittedFrames, AnalyzedFrames - context);
        var recent = new Matrix(AnalyzedFrames - first, dimension, statics.Span[(first * dimension)..].ToArray());
        frontEnd.Normalizer.TransformFor(moments).Apply(recent.Values);
        var features = new Matrix(end - emittedFrames, frontEnd.Projection.OutputDimension);
        frontEnd.Projection.Apply(recent.View, emittedFrames - first, features.Values);
        emittedFrames = end;
        return features;
    }
}
