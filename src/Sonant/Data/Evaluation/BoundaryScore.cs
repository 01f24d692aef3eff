namespace Sonant.Evaluation;

/// <summary>How far the starts and ends of the segments whose labels match lie from the reference's.</summary>
/// <param name="Segments">The number of segments in the reference.</param>
/// <param name="Offsets">
/// Milliseconds by which the hypothesis is late, or early if negative: the start and then the end of each matched segment.
/// </param>
/// <param name="Coverage">What was scored.</param>
public sealed record BoundaryScore(int Segments, IReadOnlyList<double> Offsets, Coverage Coverage)
{
    // Milliseconds. Keeps an error of exactly 10 ms within 10 ms, whatever the binary rounding of the two times.
    private const double RoundingToleranceMs = 1e-6;

    /// <summary>The number of segments whose labels match.</summary>
    public int Matched => Offsets.Count / 2;

    /// <summary>The mean absolute error in milliseconds.</summary>
    public double MeanError => Offsets.Average(Math.Abs);

    /// <summary>The median absolute error in milliseconds.</summary>
    public double MedianError =>
        Offsets.Select(Math.Abs).Order().Skip((Offsets.Count - 1) / 2).Take(2 - (Offsets.Count % 2)).Average();

    /// <summary>The mean of <see cref="Offsets"/>, which is positive if the hypothesis tends to be late.</summary>
    public double SignedMean => Offsets.Average();

    /// <summary>The percentage of boundaries whose error is at most <paramref name="milliseconds"/>.</summary>
    public double Within(double milliseconds) =>
        100.0 * Offsets.Count(offset => Math.Abs(offset) <= milliseconds + RoundingToleranceMs) / Offsets.Count;
}
