namespace Sonant.Features;

/// <summary>
/// Gives each speaker's loud frames zero mean and unit variance. A second or two of speech says more about its words than
/// about its speaker, so the estimates lean on those of the average training speaker until there is enough.
/// </summary>
/// <param name="Means">The average speaker's means.</param>
/// <param name="Variances">The average speaker's variances.</param>
internal sealed record SpeakerNormalizer(double[] Means, double[] Variances)
{
    /// <summary>How many frames the prior means count for.</summary>
    public double MeanPriorFrames { get; init; } = 50;

    /// <summary>How many frames the prior variances count for.</summary>
    public double VariancePriorFrames { get; init; } = 300;

    /// <summary>Uses nothing but the speaker's own frames.</summary>
    public static SpeakerNormalizer WithoutPrior(int dimension) =>
        new(new double[dimension], new double[dimension]) { MeanPriorFrames = 0, VariancePriorFrames = 0 };

    public static SpeakerNormalizer Estimate(IReadOnlyList<DiagonalMoments> speakers)
    {
        double frames = speakers.Sum(speaker => speaker.Count);
        double[] Average(Func<DiagonalMoments, int, double> measure) =>
            [.. Enumerable.Range(0, speakers[0].Dimension).Select(i =>
                speakers.Sum(each => each.Count * measure(each, i)) / frames)];
        return new SpeakerNormalizer(Average((speaker, i) => speaker.Mean(i)), Average((speaker, i) => speaker.Variance(i)));
    }

    /// <summary>
    /// For one speaker only, who takes the average speaker's place and counts for up to <paramref name="maxPriorFrames"/>.
    /// </summary>
    public SpeakerNormalizer WithSpeakerPrior(DiagonalMoments speaker, double maxPriorFrames) => new(
        [.. Means.Select((mean, i) => SmoothWithPrior(speaker.Mean(i), speaker.Count, mean, MeanPriorFrames))],
        [.. Variances.Select((variance, i) => SmoothWithPrior(speaker.Variance(i), speaker.Count, variance, VariancePriorFrames))])
    {
        MeanPriorFrames = Math.Min(MeanPriorFrames + speaker.Count, maxPriorFrames),
        VariancePriorFrames = Math.Min(VariancePriorFrames + speaker.Count, maxPriorFrames),
    };

    public CmvnTransform TransformFor(DiagonalMoments speaker)
    {
        int dimension = Means.Length;
        float[] means = new float[dimension], scales = new float[dimension];
        for (int i = 0; i < dimension; i++)
        {
            // The first cepstrum is the recording's gain, of which other recordings tell nothing.
            means[i] = (float)SmoothWithPrior(speaker.Mean(i), speaker.Count, Means[i], i == 0 ? 0 : MeanPriorFrames);
            double variance = SmoothWithPrior(speaker.Variance(i), speaker.Count, Variances[i], VariancePriorFrames);
            scales[i] = (float)(1 / Math.Sqrt(Math.Max(variance, 1e-4)));
        }

        return new CmvnTransform(means, scales);
    }

    private static double SmoothWithPrior(double own, double ownFrames, double prior, double priorFrames) =>
        ((own * ownFrames) + (prior * priorFrames)) / Math.Max(ownFrames + priorFrames, 1);
}
