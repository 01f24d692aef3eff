using System.Numerics.Tensors;
using Sonant.Numerics;

namespace Sonant.Features;

/// <summary>
/// Acoustic pre-segmentation: the log-odds of a boundary before each frame, from how fast the spectrum changes there. The
/// candidates are the peaks of that change (after Glass 2003).
/// </summary>
/// <param name="Slope">Multiplies the logarithm of a peak's height; 0 gives every candidate even odds.</param>
/// <param name="EvenHeight">The height of a peak that has even odds.</param>
/// <param name="Elsewhere">The log-odds between the peaks.</param>
internal sealed record BoundaryPrior(float Slope, float EvenHeight, float Elsewhere)
{
    /// <summary>Log-odds at which a boundary is not considered at all.</summary>
    public const float Barred = -1000;

    // The frames on each side that are compared.
    private const int Reach = 2;

    // A fifth of the peaks within speech have odds below even.
    private const float UsualSlope = 10, WeakShare = 0.2f;

    // The level changes so much that it would hide all else.
    private const float LevelWeight = 0.5f;

    /// <summary>Odds that are even at a weak peak of this speech, since noise and reverberation flatten all of them.</summary>
    public static BoundaryPrior For(IEnumerable<StaticFeatures> speech, SpeakerNormalizer normalizer)
    {
        float[] heights =
        [
            .. from utterance in speech
               let change = Change(utterance.Frames, normalizer)
               from frame in Enumerable.Range(1, utterance.Count - 1)
               where IsPeak(change, frame) && !utterance.Pauses[frame]
               select change[frame],
        ];
        Array.Sort(heights);
        float even = heights.ElementAtOrDefault((int)(WeakShare * heights.Length));
        return new BoundaryPrior(UsualSlope, Math.Clamp(even, 0.1f, 100), Barred);
    }

    /// <summary>One more value than there are frames. Those of the two ends are 0.</summary>
    public float[] LogOdds(Matrix statics, SpeakerNormalizer normalizer)
    {
        float[] change = Change(statics, normalizer), odds = new float[statics.Rows + 1];
        for (int frame = 1; frame < statics.Rows; frame++)
        {
            odds[frame] = IsPeak(change, frame) ? Math.Max(Slope * MathF.Log(change[frame] / EvenHeight), Elsewhere) : Elsewhere;
        }

        return odds;
    }

    private static bool IsPeak(float[] change, int frame) =>
        change[frame] > change[frame - 1] && change[frame] >= change[frame + 1];

    // The distance between the mean cepstra on the two sides, on the average speaker's scale, which is that of the log spectrum.
    private static float[] Change(Matrix statics, SpeakerNormalizer normalizer)
    {
        float[] scales =
            [.. normalizer.Variances.Select((variance, i) => (float)Math.Sqrt(variance) * (i == 0 ? LevelWeight : 1) / Reach)];
        float[] change = new float[statics.Rows + 1], difference = new float[statics.Columns];
        for (int frame = 1; frame < statics.Rows; frame++)
        {
            Array.Clear(difference);
            for (int step = 0; step < Reach; step++)
            {
                TensorPrimitives.Add(difference, statics[Math.Min(frame + step, statics.Rows - 1)], difference);
                TensorPrimitives.Subtract(difference, statics[Math.Max(frame - 1 - step, 0)], difference);
            }

            TensorPrimitives.Multiply(difference, scales, difference);
            change[frame] = TensorPrimitives.Norm<float>(difference);
        }

        return change;
    }
}
