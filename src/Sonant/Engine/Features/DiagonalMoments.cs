using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Sonant.Numerics;

namespace Sonant.Features;

/// <summary>Σ [x, x², 1] over a set of vectors.</summary>
internal sealed class DiagonalMoments(int dimension) : IStatistics
{
    private readonly double[] totals = new double[(2 * dimension) + 1];

    public Span<double> Totals => totals;

    public int Dimension => dimension;

    public double Count => totals[^1];

    /// <summary>Adds vectors, which lie end to end, to moments in this class's layout.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(Span<double> totals, ReadOnlySpan<float> vectors)
    {
        int dimension = totals.Length / 2;
        for (; !vectors.IsEmpty; vectors = vectors[dimension..], totals[^1]++)
        {
            int i = 0;
            for (; i <= dimension - Vector128<float>.Count; i += Vector128<float>.Count)
            {
                Vector256<double> some = Vector256.WidenLower(Vector128.Create(vectors[i..]).ToVector256Unsafe());
                (Vector256.Create<double>(totals[i..]) + some).CopyTo(totals[i..]);
                (Vector256.Create<double>(totals[(dimension + i)..]) + (some * some)).CopyTo(totals[(dimension + i)..]);
            }

            for (; i < dimension; i++)
            {
                totals[i] += vectors[i];
                totals[dimension + i] += (double)vectors[i] * vectors[i];
            }
        }
    }

    public void Add(ReadOnlySpan<float> vector) => Add(totals, vector);

    public double Mean(int i) => Count > 0 ? totals[i] / Count : 0;

    public double Variance(int i) => Count > 0 ? Math.Max(0, (totals[dimension + i] / Count) - (Mean(i) * Mean(i))) : 0;
}
