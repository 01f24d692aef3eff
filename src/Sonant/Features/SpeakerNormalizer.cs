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
    public double MeanFrames { get; init; } = 50;

    /// <summary>How many frames the prior variances count for.</summary>
    public double VarianceFrames { get; init; } = 300;

    /// <summary>Uses nothing but the speaker's own frames.</summary>
    public static SpeakerNormalizer WithoutPrior(int dimension) =>
        new(new double[dimension], new double[dimension]) { MeanFrames = 0, VarianceFrames = 0 };

    public static SpeakerNormalizer Estimate(IReadOnlyList<Moments> speakers)
    {
        double frames = speakers.Sum(speaker => speaker.Count);
        double[] Average(Func<Moments, int, double> measure) =>
            [.. Enumerable.Range(0, speakers[0].Dimension).Select(i =>
                speakers.Sum(each => each.Count * measure(each, i)) / frames)];
        return new SpeakerNormalizer(Average((speaker, i) => speaker.Mean(i)), Average((speaker, i) => speaker.Variance(i)));
    }

    /// <summary>
    /// For one speaker only, who takes the average speaker's place and counts for up to <paramref name="mostFrames"/>.
    /// </summary>
    public SpeakerNormalizer Knowing(Moments speaker, double mostFrames) => new(
        [.. Means.Select((mean, i) => Blend(speaker.Mean(i), speaker.Count, mean, MeanFrames))],
        [.. Variances.Select((variance, i) => Blend(speaker.Variance(i), speaker.Count, variance, VarianceFrames))])
    {
        MeanFrames = Math.Min(MeanFrames + speaker.Count, mostFrames),
        VarianceFrames = Math.Min(VarianceFrames + speaker.Count, mostFrames),
    };

    public Scaling For(Moments speaker)
    {
        int dimension = Means.Length;
        float[] means = new float[dimension], scales = new float[dimension];
        for (int i = 0; i < dimension; i++)
        {
            // The first cepstrum is the recording's gain, of which other recordings tell nothing.
            means[i] = (float)Blend(speaker.Mean(i), speaker.Count, Means[i], i == 0 ? 0 : MeanFrames);
            double variance = Blend(speaker.Variance(i), speaker.Count, Variances[i], VarianceFrames);
            scales[i] = (float)(1 / Math.Sqrt(Math.Max(variance, 1e-4)));
        }

        return new Scaling(means, scales);
    }

    private static double Blend(double own, double ownFrames, double prior, double priorFrames) =>
        ((own * ownFrames) + (prior * priorFrames)) / Math.Max(ownFrames + priorFrames, 1);
}
