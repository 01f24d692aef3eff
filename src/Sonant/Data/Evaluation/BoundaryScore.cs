namespace Sonant.Evaluation;

/// <summary>The accuracy of an alignment: how far its boundaries lie from the reference's, where the labels match.</summary>
/// <param name="Segments">The number of segments in the reference.</param>
/// <param name="Offsets">
/// Milliseconds by which the hypothesis is late, or early if negative: the start and then the end of each matched segment.
/// </param>
/// <param name="Coverage">Which tier and utterances were scored.</param>
public sealed record BoundaryScore(int Segments, IReadOnlyList<double> Offsets, Coverage Coverage)
{
    // This keeps an error of exactly 10 ms within 10 ms, whatever the binary rounding of the two times.
    private const double RoundingToleranceMs = 1e-6;

    /// <summary>The number of segments whose labels match.</summary>
    public int Matched => Offsets.Count / 2;

    /// <summary>The mean absolute error in milliseconds.</summary>
    public double MeanError => Offsets.Average(Math.Abs);

    /// <summary>The median absolute error in milliseconds.</summary>
    public double MedianError
    {
        get
        {
            IEnumerable<double> sortedErrors = Offsets.Select(Math.Abs).Order();
            int middleCount = Offsets.Count % 2 == 0 ? 2 : 1;
            return sortedErrors.Skip((Offsets.Count - 1) / 2).Take(middleCount).Average();
        }
    }

    /// <summary>The mean of <see cref="Offsets"/> in milliseconds: positive if the hypothesis tends to be late.</summary>
    public double SignedMean => Offsets.Average();

    /// <summary>The percentage of boundaries whose error is at most <paramref name="milliseconds"/>.</summary>
    public double Within(double milliseconds) =>
        100.0 * Offsets.Count(offset => Math.Abs(offset) <= milliseconds + RoundingToleranceMs) / Offsets.Count;
}
