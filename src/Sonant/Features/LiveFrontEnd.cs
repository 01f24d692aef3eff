using Sonant.Numerics;

namespace Sonant.Features;

/// <summary>
/// The front end for audio that is still arriving. Level and normalisation come from the last ten seconds instead of the whole
/// speaker. It works in fixed steps, so its output does not depend on how the audio is cut into pieces. Not thread-safe.
/// </summary>
internal sealed class LiveFrontEnd(FrontEnd frontEnd)
{
    private const int StepFrames = 16, MemoryFrames = 1000;

    // Until this much is loud and well above the background, there is no speech to normalise by, and frames are held back.
    private const int LeastLoudFrames = 30;

    private readonly MelAnalyzer analyzer = new(frontEnd.Settings);
    private readonly Growable<float> samples = new(), statics = new();
    private readonly int dimension = frontEnd.Settings.Dimension, shift = frontEnd.Settings.Shift;
    private Moments? speaker;
    private int released;

    /// <summary>All that has been fed, at the model's rate.</summary>
    public ReadOnlySpan<float> Samples => samples.Span;

    private int Analyzed => statics.Count / dimension;

    /// <summary>Passes on the frames that the new samples complete.</summary>
    public void Feed(ReadOnlySpan<float> more, Action<Matrix> take)
    {
        more.CopyTo(samples.Extend(more.Length));
        while (((long)(Analyzed + StepFrames) * shift) + frontEnd.Settings.WindowLength <= samples.Count)
        {
            Analyze();
            if (speaker is not null)
            {
                take(Release(speaker));
            }
        }
    }

    private void Analyze()
    {
        int start = Analyzed, end = start + StepFrames, first = Math.Max(0, end - MemoryFrames);
        var loudness = new Loudness(samples.Span[(first * shift)..(end * shift)], frontEnd.Settings);
        analyzer.Analyze(samples.Span, start * shift, loudness.SpeechPower, statics.Extend(StepFrames * dimension));
        var moments = new Moments(dimension);
        for (int frame = first; frame < end; frame++)
        {
            if (loudness.IsLoud(frame - first))
            {
                moments.Add(statics.Span.Slice(frame * dimension, dimension));
            }
        }

        speaker = moments.Count >= LeastLoudFrames && loudness.StandsOut ? moments : speaker;
    }

    private Matrix Release(Moments moments)
    {
        int context = frontEnd.Projection.Context, first = Math.Max(0, released - context);
        int end = Math.Max(released, Analyzed - context);
        var recent = new Matrix(Analyzed - first, dimension, statics.Span[(first * dimension)..].ToArray());
        frontEnd.Normalizer.For(moments).Apply(recent.Values);
        var features = new Matrix(end - released, frontEnd.Projection.Dimension);
        frontEnd.Projection.Apply(recent.View, released - first, features.Values);
        released = end;
        return features;
    }
}
