using System.Numerics.Tensors;
using Sonant.Features;
using Sonant.Numerics;

namespace Sonant.Discovery;

/// <summary>
/// Acoustic pre-segmentation: the log-odds of a unit boundary before each frame, from how fast the spectrum changes there. The
/// candidates for a boundary are the peaks of that change (after Glass 2003).
/// </summary>
/// <param name="Slope">Multiplies the logarithm of a peak's height; 0 gives every candidate even odds.</param>
/// <param name="EvenOddsHeight">The height of a peak that has even odds.</param>
/// <param name="OffPeakLogOdds">The log-odds between the peaks.</param>
internal sealed record BoundaryPrior(float Slope, float EvenOddsHeight, float OffPeakLogOdds)
{
    /// <summary>The log-odds at which a boundary is not considered at all.</summary>
    public const float ForbiddenLogOdds = -1000;

    // The spectral change at a boundary compares this many frames on each side.
    private const int ContextFrames = 2;

    private const float DefaultSlope = 10;

    // This fraction of the peaks within speech has odds below even.
    private const float WeakPeakFraction = 0.2f;

    // The energy changes so much that at full weight it would hide the other cepstra.
    private const float C0Weight = 0.5f;

    // On average, a phone boundary comes this long after the fastest change.
    private const float DelayFrames = 0.15f;

    // An analysis window picks up a loud sound before it starts and after it ends, so a boundary is moved towards its louder
    // side. This is the distance when only the energy changes.
    private const float LoudnessOffsetFrames = 0.5f;

    /// <summary>
    /// Sets the height of even odds from the speech's own peaks, since noise and reverberation lower all of them.
    /// </summary>
    public static BoundaryPrior Estimate(IEnumerable<StaticFeatures> speech, SpeakerNormalizer normalizer)
    {
        float[] heights =
        [
            .. from utterance in speech
               let change = SpectralChange(utterance.Frames, normalizer).Change
               from frame in Enumerable.Range(1, utterance.FrameCount - 1)
               where IsPeak(change, frame) && !utterance.PauseFrames[frame]
               select change[frame],
        ];
        Array.Sort(heights);
        float evenOddsHeight = heights.ElementAtOrDefault((int)(WeakPeakFraction * heights.Length));
        return new BoundaryPrior(DefaultSlope, Math.Clamp(evenOddsHeight, 0.1f, 100), ForbiddenLogOdds);
    }

    /// <summary>Returns the log-odds before each frame and after the last. They are 0 at the two ends of the utterance.</summary>
    public float[] LogOdds(Matrix statics, SpeakerNormalizer normalizer)
    {
        (float[] change, float[] energyRise) = SpectralChange(statics, normalizer);
        var logOdds = new float[statics.RowCount + 1];
        Array.Fill(logOdds, OffPeakLogOdds);
        logOdds[0] = 0;
        logOdds[^1] = 0;
        for (int frame = 1; frame < statics.RowCount; frame++)
        {
            if (IsPeak(change, frame))
            {
                int boundary = Math.Clamp(BoundaryAtPeak(change, frame, energyRise[frame]), 1, statics.RowCount - 1);
                logOdds[boundary] = Math.Max(logOdds[boundary], Slope * MathF.Log(change[frame] / EvenOddsHeight));
            }
        }

        return logOdds;
    }

    private static bool IsPeak(float[] change, int frame) =>
        change[frame] > change[frame - 1] && change[frame] >= change[frame + 1];

    // The summit of a peak lies between frames, at the vertex of a parabola through its three values. The boundary is the frame
    // nearest to that summit after the two offsets, and is at most one frame from the peak.
    private static int BoundaryAtPeak(float[] change, int frame, float energyRise)
    {
        float rise = change[frame] - change[frame - 1];
        float fall = change[frame] - change[frame + 1];
        float summit = (rise - fall) / (2 * (rise + fall));
        float shift = summit + DelayFrames + (LoudnessOffsetFrames * energyRise / change[frame]);
        return frame + (int)MathF.Round(Math.Clamp(shift, -1, 1));
    }

    // The change before a frame is the distance between the mean cepstra on its two sides. The normalised cepstra are first
    // scaled back by the average speaker's deviations, so that this is a distance between log spectra. The energy's rise
    // is the signed component of that distance in c0.
    private static (float[] Change, float[] EnergyRise) SpectralChange(Matrix statics, SpeakerNormalizer normalizer)
    {
        static float ScaleOf(double variance, int cepstrum) =>
            (float)Math.Sqrt(variance) * (cepstrum == 0 ? C0Weight : 1) / ContextFrames;

        float[] scales = [.. normalizer.Variances.Select(ScaleOf)];
        var change = new float[statics.RowCount + 1];
        var energyRise = new float[statics.RowCount + 1];
        var difference = new float[statics.ColumnCount];
        for (int frame = 1; frame < statics.RowCount; frame++)
        {
            Array.Clear(difference);
            for (int step = 0; step < ContextFrames; step++)
            {
                TensorPrimitives.Add(difference, statics[Math.Min(frame + step, statics.RowCount - 1)], difference);
                TensorPrimitives.Subtract(difference, statics[Math.Max(frame - 1 - step, 0)], difference);
            }

            TensorPrimitives.Multiply(difference, scales, difference);
            change[frame] = TensorPrimitives.Norm<float>(difference);
            energyRise[frame] = difference[0];
        }

        return (change, energyRise);
    }
}
