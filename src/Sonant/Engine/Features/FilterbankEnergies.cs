using Sonant.Audio;
using Sonant.Numerics;

namespace Sonant.Features;

/// <summary>
/// The mel filterbank energies and frame powers of an utterance, computed in one pass that holds about half a minute of audio at
/// a time. The energies become features only afterwards, because their floor depends on the speech level of the whole utterance.
/// </summary>
internal sealed class FilterbankEnergies
{
    // With the default number of bands, the energies of this many frames just fit one of the array pool's sizes.
    private const int BlockFrames = 88 * Panel.Width;

    private readonly MelAnalyzer analyzer;
    private readonly Queue<float[]> energyBlocks = [];
    private readonly StructList<float> framePowers = new();

    /// <summary>Reads and analyses all of the audio.</summary>
    public FilterbankEnergies(SlidingAudioReader reader, MelAnalyzer analyzer)
    {
        this.analyzer = analyzer;
        int framesInBlock;
        do
        {
            framesInBlock = AnalyzeNextBlock(reader);
        }
        while (framesInBlock == BlockFrames);

        Duration = reader.Finish();
    }

    /// <summary>The length of the audio in seconds.</summary>
    public double Duration { get; }

    /// <summary>Runs voice activity detection on the frame powers. There must be at least one frame.</summary>
    public EnergyVad DetectVoiceActivity() => new(framePowers.Span.ToArray());

    /// <summary>Converts the energies to features. This releases the energies, so it can be called only once.</summary>
    /// <param name="speechPower">The speech level, as a mean square of samples.</param>
    public Matrix TakeFeatures(double speechPower)
    {
        var features = new Matrix(framePowers.Count, analyzer.Settings.Dimension);
        int firstFrame = 0;
        while (energyBlocks.TryDequeue(out float[]? energies))
        {
            int frameCount = Math.Min(BlockFrames, features.RowCount - firstFrame);
            analyzer.EnergiesToFeatures(energies, speechPower, features.RowRange(firstFrame, frameCount));
            firstFrame += BlockFrames;
        }

        return features;
    }

    // Returns the number of frames analysed, which is below BlockFrames only at the end of the audio.
    private int AnalyzeNextBlock(SlidingAudioReader reader)
    {
        // The analysis windows reach beyond the block, so a margin of samples is read on each side.
        int shift = analyzer.Settings.FrameShift;
        int margin = analyzer.Settings.WindowLength;
        int blockStart = framePowers.Count * shift;
        int leftMargin = Math.Min(blockStart, margin);
        int readEnd = (int)Math.Min(blockStart + ((long)BlockFrames * shift) + margin, int.MaxValue);
        ReadOnlySpan<float> samples = reader.Read(blockStart - leftMargin, readEnd).Span;

        int frameCount = Math.Clamp(analyzer.Settings.FrameCount(samples.Length - leftMargin), 0, BlockFrames);
        EnergyVad.ComputeFramePowers(samples[Math.Min(leftMargin, samples.Length)..], shift, framePowers.Extend(frameCount));
        energyBlocks.Enqueue(analyzer.ComputeBandEnergies(samples, leftMargin, frameCount));
        return frameCount;
    }
}
