namespace Sonant.Features;

/// <summary>
/// Cepstral mean and variance normalisation (CMVN), which gives each speaker's loud frames zero mean and unit variance. The
/// statistics of a second or two of speech depend more on the words than on the speaker, so they are smoothed with a prior: the
/// average training speaker.
/// </summary>
/// <param name="Means">The prior mean of each static feature.</param>
/// <param name="Variances">The prior within-speaker variance of each static feature.</param>
internal sealed record SpeakerNormalizer(double[] Means, double[] Variances)
{
    private const double VarianceFloor = 1e-4;

    /// <summary>The weight of the prior means, in frames.</summary>
    public double MeanPriorFrames { get; init; } = 50;

    /// <summary>The weight of the prior variances, in frames.</summary>
    public double VariancePriorFrames { get; init; } = 300;

    /// <summary>Creates a normaliser that uses only each speaker's own frames.</summary>
    public static SpeakerNormalizer WithoutPrior(int dimension) =>
        new(new double[dimension], new double[dimension]) { MeanPriorFrames = 0, VariancePriorFrames = 0 };

    /// <summary>Estimates the prior by averaging the speakers' means and variances, weighted by their frame counts.</summary>
    public static SpeakerNormalizer Estimate(IReadOnlyList<DiagonalMoments> speakers)
    {
        double totalFrames = speakers.Sum(speaker => speaker.Count);
        int dimension = speakers[0].Dimension;
        var means = new double[dimension];
        var variances = new double[dimension];
        for (int i = 0; i < dimension; i++)
        {
            means[i] = speakers.Sum(speaker => speaker.Count * speaker.Mean(i)) / totalFrames;
            variances[i] = speakers.Sum(speaker => speaker.Count * speaker.Variance(i)) / totalFrames;
        }

        return new SpeakerNormalizer(means, variances);
    }

    /// <summary>
    /// Returns a normaliser for one known speaker. Its prior is that speaker's smoothed statistics, with a weight of up to
    /// <paramref name="maxPriorFrames"/>.
    /// </summary>
    public SpeakerNormalizer WithSpeakerPrior(DiagonalMoments speaker, double maxPriorFrames)
    {
        var means = new double[Means.Length];
        var variances = new double[Variances.Length];
        for (int i = 0; i < means.Length; i++)
        {
            means[i] = SmoothWithPrior(speaker.Mean(i), speaker.Count, Means[i], MeanPriorFrames);
            variances[i] = SmoothWithPrior(speaker.Variance(i), speaker.Count, Variances[i], VariancePriorFrames);
        }

        return new SpeakerNormalizer(means, variances)
        {
            MeanPriorFrames = Math.Min(MeanPriorFrames + speaker.Count, maxPriorFrames),
            VariancePriorFrames = Math.Min(VariancePriorFrames + speaker.Count, maxPriorFrames),
        };
    }

    /// <summary>Computes a speaker's transform from the moments of that speaker's loud frames.</summary>
    public CmvnTransform TransformFor(DiagonalMoments speaker)
    {
        var means = new float[Means.Length];
        var scales = new float[Means.Length];
        for (int i = 0; i < means.Length; i++)
        {
            // The mean of c0 gets no prior, because it follows the recording's gain, about which other recordings say nothing.
            double meanPriorFrames = i == 0 ? 0 : MeanPriorFrames;
            means[i] = (float)SmoothWithPrior(speaker.Mean(i), speaker.Count, Means[i], meanPriorFrames);
            double variance = SmoothWithPrior(speaker.Variance(i), speaker.Count, Variances[i], VariancePriorFrames);
            scales[i] = (float)(1 / Math.Sqrt(Math.Max(variance, VarianceFloor)));
        }

        return new CmvnTransform(means, scales);
    }

    private static double SmoothWithPrior(double observed, double observedFrames, double prior, double priorFrames) =>
        ((observed * observedFrames) + (prior * priorFrames)) / Math.Max(observedFrames + priorFrames, 1);
}
