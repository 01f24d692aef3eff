using System.Numerics.Tensors;
using Sonant.Numerics;

namespace Sonant.Features;

/// <summary>
/// Acoustic pre-segmentation: the log-odds of a boundary before each frame, from how fast the spectrum changes there. The
/// candidates are the peaks of that change (after Glass 2003).
/// </summary>
/// <param name="Slope">Multiplies the logarithm of a peak's height; 0 gives every candidate even odds.</param>
/// <param name="EvenOddsHeight">The height of a peak that has even odds.</param>
/// <param name="OffPeakLogOdds">The log-odds between the peaks.</param>
internal sealed record BoundaryPrior(float Slope, float EvenOddsHeight, float OffPeakLogOdds)
{
    /// <summary>Log-odds at which a boundary is not considered at all.</summary>
    public const float ForbiddenLogOdds = -1000;

    // The frames on each side that are compared.
    private const int ContextFrames = 2;

    // A fifth of the peaks within speech have odds below even.
    private const float DefaultSlope = 10, WeakPeakFraction = 0.2f;

    // The level changes so much that it would hide all else.
    private const float C0Weight = 0.5f;

    /// <summary>Odds that are even at a weak peak of this speech, since noise and reverberation flatten all of them.</summary>
    public static BoundaryPrior Estimate(IEnumerable<StaticFeatures> speech, SpeakerNormalizer normalizer)
    {
        float[] heights =
        [
            .. from utterance in speech
               let change = SpectralChange(utterance.Frames, normalizer)
               from frame in Enumerable.Range(1, utterance.FrameCount - 1)
               where IsPeak(change, frame) && !utterance.PauseFrames[frame]
               select change[frame],
        ];
        Array.Sort(heights);
        float even = heights.ElementAtOrDefault((int)(WeakPeakFraction * heights.Length));
        return new BoundaryPrior(DefaultSlope, Math.Clamp(even, 0.1f, 100), ForbiddenLogOdds);
    }

    /// <summary>One more value than there are frames. Those of the two ends are 0.</summary>
    public float[] LogOdds(Matrix statics, SpeakerNormalizer normalizer)
    {
        float[] change = SpectralChange(statics, normalizer), odds = new float[statics.RowCount + 1];
        for (int frame = 1; frame < statics.RowCount; frame++)
        {
            odds[frame] = IsPeak(change, frame) ? Math.Max(Slope * MathF.Log(change[frame] / EvenOddsHeight), OffPeakLogOdds) : OffPeakLogOdds;
        }

        return odds;
    }

    private static bool IsPeak(float[] change, int frame) =>
        change[frame] > change[frame - 1] && change[frame] >= change[frame + 1];

    // The distance between the mean cepstra on the two sides, on the average speaker's scale, which is that of the log spectrum.
    private static float[] SpectralChange(Matrix statics, SpeakerNormalizer normalizer)
    {
        float[] scales =
            [.. normalizer.Variances.Select((variance, i) => (float)Math.Sqrt(variance) * (i == 0 ? C0Weight : 1) / ContextFrames)];
        float[] change = new float[statics.RowCount + 1], difference = new float[statics.ColumnCount];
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
        }

        return change;
    }
}
