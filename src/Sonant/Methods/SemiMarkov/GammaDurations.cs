using MathNet.Numerics;
using Sonant.Decoding;
using Sonant.Hmm;
using Sonant.LargeMargin;

namespace Sonant.SemiMarkov;

/// <summary>
/// The lengths that each label has in alignments. Its duration features are those of a gamma distribution: log d, d and 1.
/// </summary>
internal sealed class GammaDurations
{
    public const int FeatureCount = 3;

    // Lengths are counted in this many frames, which gives the three features about the same size.
    private const float FramesPerLengthUnit = 8;

    // Frames are not independent, so acoustic scores overstate their evidence; a duration's log probability is scaled to match.
    public const double DurationScale = 3;

    // A label with fewer examples than this borrows those of all labels.
    private const int MinExamplesPerLabel = 20;

    private readonly int[][] lengths;

    public GammaDurations(IEnumerable<AlignedPhone> phones, int labelCount)
    {
        ILookup<int, int> seen = phones.Where(each => each.Phone >= PhoneSet.FirstSpeechPhone)
            .ToLookup(each => PhoneLabels.LabelOf(each.Phone), each => Math.Clamp(each.End - each.Start, 1, LengthRange.MaxSegmentFrames));
        int[] all = [.. seen.SelectMany(label => label).DefaultIfEmpty(1).Order()];
        lengths =
            [.. Enumerable.Range(0, labelCount).Select(label => seen[label].Count() >= MinExamplesPerLabel ? [.. seen[label].Order()] : all)];
    }

    public static (float Log, float Linear) FeaturesOf(int length) => (MathF.Log(length / FramesPerLengthUnit), length / FramesPerLengthUnit);

    public static float Score(ReadOnlySpan<float> weights, int length)
    {
        (float log, float linear) = FeaturesOf(length);
        return (weights[0] * log) + (weights[1] * linear) + weights[2];
    }

    /// <summary>
    /// In single steps as far as nineteen in twenty go. Beyond that, all but the longest few, and at least half as far again.
    /// </summary>
    public LengthRange[] LengthRanges(int step)
    {
        LengthRange RangeOf(int[] sorted)
        {
            int usual = sorted[(int)(0.95 * sorted.Length)];
            int longest = Math.Max(sorted[(int)(0.998 * sorted.Length)], 3 * usual / 2);
            return new LengthRange(sorted[0], usual, Math.Min(longest, LengthRange.MaxSegmentFrames), step);
        }

        return [LengthRange.OneFrame, .. lengths.Skip(1).Select(RangeOf)];
    }

    /// <summary>For each label, the weights whose score is the scaled log density of its likeliest gamma distribution.</summary>
    public float[] InitialWeights() => [.. lengths.SelectMany((each, label) => label == PhoneLabels.Silence ? [0, 0, 0] : FitGammaWeights(each))];

    private static float[] FitGammaWeights(int[] lengths)
    {
        // Minka's approximation of the shape, which is within 1.5%.
        double mean = lengths.Average() / FramesPerLengthUnit;
        double gap = Math.Max(Math.Log(mean) - lengths.Average(each => Math.Log(each / FramesPerLengthUnit)), 0.01);
        double shape = (3 - gap + Math.Sqrt(((gap - 3) * (gap - 3)) + (24 * gap))) / (12 * gap), rate = shape / mean;
        double constant = (shape * Math.Log(rate)) - SpecialFunctions.GammaLn(shape) - Math.Log(FramesPerLengthUnit);
        return [(float)(DurationScale * (shape - 1)), (float)(DurationScale * -rate), (float)(DurationScale * constant)];
    }
}
