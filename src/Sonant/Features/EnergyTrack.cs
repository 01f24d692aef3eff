using Sonant.Audio;
using Sonant.Numerics;

namespace Sonant.Features;

/// <summary>
/// A recording's band energies and powers, taken in one pass that holds half a minute of audio at a time. They become features
/// once the level of the whole is known.
/// </summary>
internal sealed class EnergyTrack
{
    // With the usual bands, this many frames just fit one of the array pool's sizes.
    private const int BlockFrames = 88 * Panel.Width;

    private readonly MelAnalyzer analyzer;
    private readonly Queue<float[]> blocks = [];
    private readonly Growable<float> powers = new();

    public EnergyTrack(AudioTape tape, MelAnalyzer analyzer)
    {
        this.analyzer = analyzer;
        (int shift, int margin) = (analyzer.Settings.Shift, analyzer.Settings.WindowLength);
        for (int count = BlockFrames; count == BlockFrames;)
        {
            int start = powers.Count * shift, lead = Math.Min(start, margin);
            int end = (int)Math.Min(start + ((long)BlockFrames * shift) + margin, int.MaxValue);
            ReadOnlySpan<float> samples = tape.Read(start - lead, end).Span;
            count = Math.Clamp(analyzer.Settings.FrameCount(samples.Length - lead), 0, BlockFrames);
            Loudness.Measure(samples[Math.Min(lead, samples.Length)..], shift, powers.Extend(count));
            blocks.Enqueue(analyzer.Energies(samples, lead, count));
        }

        Duration = tape.Finish();
    }

    /// <summary>In seconds.</summary>
    public double Duration { get; }

    /// <summary>There must be at least one frame.</summary>
    public Loudness MeasureLoudness() => new(powers.Span.ToArray());

    /// <summary>The features, for speech of this mean square. That uses the energies up.</summary>
    public Matrix TakeFeatures(double speechPower)
    {
        var features = new Matrix(powers.Count, analyzer.Settings.Dimension);
        for (int first = 0; blocks.TryDequeue(out float[]? energies); first += BlockFrames)
        {
            analyzer.Finish(energies, speechPower, features.RowRange(first, Math.Min(BlockFrames, features.Rows - first)));
        }

        return features;
    }
}
