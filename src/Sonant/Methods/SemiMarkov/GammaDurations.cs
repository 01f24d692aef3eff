using MathNet.Numerics;
using Sonant.Decoding;
using Sonant.Hmm;
using Sonant.LargeMargin;

namespace Sonant.SemiMarkov;

/// <summary>
/// The duration model of a <see cref="SemiMarkovModel"/>. A segment of length d scores a weighted sum of log d, d and 1, the
/// sufficient statistics of a gamma distribution (Kim, Yun and Yoo 2011, eq. 8). An instance holds the phone lengths of a set of
/// alignments, and derives the initial weights and the ranges of lengths from them.
/// </summary>
internal sealed class GammaDurations
{
    /// <summary>The number of duration weights that a label has.</summary>
    public const int FeatureCount = 3;

    /// <summary>
    /// Multiplies a duration's log probability. Frames are not independent, so acoustic scores overstate their evidence, and the
    /// durations are scaled up to match.
    /// </summary>
    public const double DurationScale = 3;

    // In the features, d is measured in units of this many frames, which gives the three features about the same size.
    private const float FramesPerLengthUnit = 8;

    // A label with fewer examples than this uses the lengths of all labels together.
    private const int MinExamplesPerLabel = 20;

    // The quantiles of a label's lengths that set LengthRange.MaxDense and LengthRange.Max.
    private const double DenseQuantile = 0.95;
    private const double MaxQuantile = 0.998;

    // Keeps the gamma shape finite when all of a label's lengths are equal.
    private const double MinLogMeanGap = 0.01;

    // The lengths of each label's examples, in frames and in ascending order.
    private readonly int[][] lengthsByLabel;

    /// <param name="phones">The aligned phones.</param>
    /// <param name="labelCount">The number of labels.</param>
    /// <param name="poolsLabels">True to give every label the lengths of all labels together.</param>
    public GammaDurations(IEnumerable<AlignedPhone> phones, int labelCount, bool poolsLabels = false)
    {
        ILookup<int, int> observed = phones
            .Where(phone => phone.Phone >= PhoneSet.FirstSpeechPhone)
            .ToLookup(
                phone => PhoneLabels.LabelOf(phone.Phone),
                phone => Math.Clamp(phone.End - phone.Start, 1, LengthRange.MaxSegmentFrames));
        int[] pooled = [.. observed.SelectMany(lengths => lengths).DefaultIfEmpty(1).Order()];
        lengthsByLabel = new int[labelCount][];
        for (int label = 0; label < labelCount; label++)
        {
            bool hasOwnLengths = !poolsLabels && observed[label].Count() >= MinExamplesPerLabel;
            lengthsByLabel[label] = hasOwnLengths ? [.. observed[label].Order()] : pooled;
        }
    }

    // Silence is label 0, and has no duration model.
    private IEnumerable<int[]> SpeechLengths => lengthsByLabel.Skip(1);

    /// <summary>Returns the features log d and d of a length in frames. The third feature is always 1.</summary>
    public static (float Log, float Linear) FeaturesOf(int length) =>
        (MathF.Log(length / FramesPerLengthUnit), length / FramesPerLengthUnit);

    /// <summary>Scores a length in frames with one label's weights.</summary>
    public static float Score(ReadOnlySpan<float> weights, int length)
    {
        (float log, float linear) = FeaturesOf(length);
        return (weights[0] * log) + (weights[1] * linear) + weights[2];
    }

    /// <summary>
    /// Returns the lengths that a search should try for each label. Every length is tried from the shortest example up to the
    /// 95th percentile. Beyond that, multiples of <paramref name="step"/> are tried, far enough to cover all but the longest few
    /// examples and at least half as far again.
    /// </summary>
    public LengthRange[] LengthRanges(int step)
    {
        LengthRange RangeOf(int[] sorted)
        {
            int maxDense = sorted[(int)(DenseQuantile * sorted.Length)];
            int max = Math.Max(sorted[(int)(MaxQuantile * sorted.Length)], 3 * maxDense / 2);
            return new LengthRange(sorted[0], maxDense, Math.Min(max, LengthRange.MaxSegmentFrames), step);
        }

        return [LengthRange.OneFrame, .. SpeechLengths.Select(RangeOf)];
    }

    /// <summary>
    /// Returns the weights of every label, under which a length scores the scaled log density of the label's maximum-likelihood
    /// gamma distribution (eq. 16 and 17). The weights of silence are 0.
    /// </summary>
    public float[] InitialWeights() => [.. new float[FeatureCount], .. SpeechLengths.SelectMany(FitGammaWeights)];

    private static float[] FitGammaWeights(int[] lengths)
    {
        double mean = lengths.Average() / FramesPerLengthUnit;
        double meanLog = lengths.Average(length => Math.Log(length / FramesPerLengthUnit));

        // Minka's approximation of the maximum-likelihood shape, which is within 1.5%.
        double gap = Math.Max(Math.Log(mean) - meanLog, MinLogMeanGap);
        double shape = (3 - gap + Math.Sqrt(((gap - 3) * (gap - 3)) + (24 * gap))) / (12 * gap);
        double rate = shape / mean;
        double logNormalizer = (shape * Math.Log(rate)) - SpecialFunctions.GammaLn(shape) - Math.Log(FramesPerLengthUnit);
        return [(float)(DurationScale * (shape - 1)), (float)(DurationScale * -rate), (float)(DurationScale * logNormalizer)];
    }
}
