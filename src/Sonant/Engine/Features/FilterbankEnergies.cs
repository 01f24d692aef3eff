using Sonant.Audio;
using Sonant.Numerics;

namespace Sonant.Features;

/// <summary>
/// A recording's band energies and powers, taken in one pass that holds half a minute of audio at a time. They become features
/// once the level of the whole is known.
/// </summary>
internal sealed class FilterbankEnergies
{
    // With the usual bands, this many frames just fit one of the array pool's sizes.
    private const int BlockFrames = 88 * Panel.Width;

    private readonly MelAnalyzer analyzer;
    private readonly Queue<float[]> blocks = [];
    private readonly StructList<float> framePowers = new();

    public FilterbankEnergies(SlidingAudioReader reader, MelAnalyzer analyzer)
    {
        this.analyzer = analyzer;
        (int shift, int margin) = (analyzer.Settings.FrameShift, analyzer.Settings.WindowLength);
        for (int count = BlockFrames; count == BlockFrames;)
        {
            int start = framePowers.Count * shift, lead = Math.Min(start, margin);
            int end = (int)Math.Min(start + ((long)BlockFrames * shift) + margin, int.MaxValue);
            ReadOnlySpan<float> samples = reader.Read(start - lead, end).Span;
            count = Math.Clamp(analyzer.Settings.FrameCount(samples.Length - lead), 0, BlockFrames);
            EnergyVad.ComputeFramePowers(samples[Math.Min(lead, samples.Length)..], shift, framePowers.Extend(count));
            blocks.Enqueue(analyzer.ComputeBandEnergies(samples, lead, count));
        }

        Duration = reader.Finish();
    }

    /// <summary>In seconds.</summary>
    public double Duration { get; }

    /// <summary>There must be at least one frame.</summary>
    public EnergyVad MeasureLoudness() => new(framePowers.Span.ToArray());

    /// <summary>The features, for speech of this mean square. That uses the energies up.</summary>
    public Matrix TakeFeatures(double speechPower)
    {
        var features = new Matrix(framePowers.Count, analyzer.Settings.Dimension);
        for (int first = 0; blocks.TryDequeue(out float[]? energies); first += BlockFrames)
        {
            analyzer.EnergiesToFeatures(energies, speechPower, features.RowRange(first, Math.Min(BlockFrames, features.RowCount - first)));
        }

        return features;
    }
}
