using Sonant.Numerics;

namespace Sonant.Features;

/// <summary>The count, sums and sums of squares of a set of vectors.</summary>
internal sealed class Moments(int dimension) : IStatistics
{
    private readonly double[] totals = new double[(2 * dimension) + 1];

    public Span<double> Totals => totals;

    public int Dimension => dimension;

    public double Count => totals[^1];

    public void Add(ReadOnlySpan<float> vector)
    {
        for (int i = 0; i < dimension; i++)
        {
            totals[i] += vector[i];
            totals[dimension + i] += (double)vector[i] * vector[i];
        }

        totals[^1]++;
    }

    public double Mean(int i) => Count > 0 ? totals[i] / Count : 0;

    public double Variance(int i) => Count > 0 ? Math.Max(0, (totals[dimension + i] / Count) - (Mean(i) * Mean(i))) : 0;
}
