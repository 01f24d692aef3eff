using Sonant.Numerics;

namespace Sonant.Features;

/// <summary>
/// The online front end, for audio that is still arriving. The speech level and the CMVN statistics come from the last ten
/// seconds instead of from all of the speaker's audio. Frames are analysed in fixed steps, so the output does not depend on how
/// the audio is cut into pieces. Not thread-safe.
/// </summary>
internal sealed class LiveFrontEnd(FrontEnd frontEnd)
{
    private const int StepFrames = 16;
    private const int HistoryFrames = 1000;

    // CMVN needs this many loud frames, well above the noise. No frames are emitted until the history first has them.
    private const int MinLoudFrames = 30;

    private readonly MelAnalyzer analyzer = new(frontEnd.Settings);
    private readonly int dimension = frontEnd.Settings.Dimension;
    private readonly int frameShift = frontEnd.Settings.FrameShift;
    private readonly StructList<float> samples = new();

    // The static features of all frames so far, end to end and not normalised.
    private readonly StructList<float> statics = new();

    // The CMVN statistics of the latest history that had enough speech.
    private DiagonalMoments? speakerMoments;
    private int emittedFrames;

    /// <summary>All samples fed so far, at the model's sample rate.</summary>
    public ReadOnlySpan<float> Samples => samples.Span;

    private int AnalyzedFrames => statics.Count / dimension;

    private long SamplesNeededForNextStep => ((long)(AnalyzedFrames + StepFrames) * frameShift) + frontEnd.Settings.WindowLength;

    /// <summary>Appends samples, and calls back with each batch of normalised, projected frames that they complete.</summary>
    public void Feed(ReadOnlySpan<float> newSamples, Action<Matrix> onFrames)
    {
        newSamples.CopyTo(samples.Extend(newSamples.Length));
        while (samples.Count >= SamplesNeededForNextStep)
        {
            AnalyzeStep();
            if (speakerMoments is not null)
            {
                onFrames(EmitFrames(speakerMoments));
            }
        }
    }

    // Computes the next static frames, and updates the CMVN statistics.
    private void AnalyzeStep()
    {
        int stepStart = AnalyzedFrames;
        int stepEnd = stepStart + StepFrames;
        int historyStart = Math.Max(0, stepEnd - HistoryFrames);
        var vad = new EnergyVad(samples.Span[(historyStart * frameShift)..(stepEnd * frameShift)], frontEnd.Settings);
        analyzer.Analyze(samples.Span, stepStart * frameShift, vad.SpeechPower, statics.Extend(StepFrames * dimension));

        var moments = new DiagonalMoments(dimension);
        for (int frame = historyStart; frame < stepEnd; frame++)
        {
            if (vad.IsLoud(frame - historyStart))
            {
                moments.Add(statics.Span.Slice(frame * dimension, dimension));
            }
        }

        if (moments.Count >= MinLoudFrames && vad.HasSpeechAboveNoise)
        {
            speakerMoments = moments;
        }
    }

    // Normalises and projects the frames that have not been emitted and whose right context is complete.
    private Matrix EmitFrames(DiagonalMoments moments)
    {
        int context = frontEnd.Projection.ContextFrames;
        int inputStart = Math.Max(0, emittedFrames - context);
        var input = new Matrix(AnalyzedFrames - inputStart, dimension, statics.Span[(inputStart * dimension)..].ToArray());
        frontEnd.Normalizer.TransformFor(moments).Apply(input.Values);

        int outputEnd = Math.Max(emittedFrames, AnalyzedFrames - context);
        var features = new Matrix(outputEnd - emittedFrames, frontEnd.Projection.OutputDimension);
        frontEnd.Projection.Apply(input.View, emittedFrames - inputStart, features.Values);
        emittedFrames = outputEnd;
        return features;
    }
}
