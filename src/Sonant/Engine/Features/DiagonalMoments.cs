using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Sonant.Numerics;

namespace Sonant.Features;

/// <summary>
/// The sufficient statistics for the means and variances of a set of vectors. <see cref="Totals"/> holds the sum of each
/// component, then the sum of each component's square, and then the count.
/// </summary>
internal sealed class DiagonalMoments(int dimension) : IStatistics
{
    private readonly double[] totals = new double[(2 * dimension) + 1];

    public Span<double> Totals => totals;

    public int Dimension => dimension;

    public double Count => totals[^1];

    /// <summary>Adds vectors, stored one after another, to any span that is laid out like <see cref="Totals"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(Span<double> totals, ReadOnlySpan<float> vectors)
    {
        int dimension = totals.Length / 2;
        for (; !vectors.IsEmpty; vectors = vectors[dimension..])
        {
            // Four components at a time are widened to doubles, and a scalar loop takes the remainder.
            int i = 0;
            for (; i <= dimension - Vector128<float>.Count; i += Vector128<float>.Count)
            {
                Vector256<double> values = Vector256.WidenLower(Vector128.Create(vectors[i..]).ToVector256Unsafe());
                (Vector256.Create<double>(totals[i..]) + values).CopyTo(totals[i..]);
                (Vector256.Create<double>(totals[(dimension + i)..]) + (values * values)).CopyTo(totals[(dimension + i)..]);
            }

            for (; i < dimension; i++)
            {
                totals[i] += vectors[i];
                totals[dimension + i] += (double)vectors[i] * vectors[i];
            }

            totals[^1]++;
        }
    }

    public void Add(ReadOnlySpan<float> vector) => Add(totals, vector);

    /// <summary>The mean of component <paramref name="i"/>, or 0 if there are no vectors.</summary>
    public double Mean(int i) => Count > 0 ? totals[i] / Count : 0;

    /// <summary>The maximum-likelihood variance of component <paramref name="i"/>, or 0 if there are no vectors.</summary>
    public double Variance(int i) => Count > 0 ? Math.Max(0, (totals[dimension + i] / Count) - (Mean(i) * Mean(i))) : 0;
}
