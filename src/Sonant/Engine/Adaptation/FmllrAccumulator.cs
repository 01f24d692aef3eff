using System.Runtime.CompilerServices;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Adaptation;

/// <summary>Gathers the <see cref="RegressionStatistics"/> of a transform of the features. Not thread-safe.</summary>
internal sealed class FmllrAccumulator(GaussianMixtures model)
{
    private readonly ComponentPosteriors posteriors = new(model);
    private readonly RegressionAccumulator accumulator = new(model.Dimension);
    private readonly Matrix expectations = new(0, 0);

    /// <param name="transformed">The features as now transformed, which decide the components' shares.</param>
    /// <param name="original">The same frames before the transform that is being estimated.</param>
    /// <param name="occupancies">The frames' states.</param>
    /// <param name="statistics">Receives the sums.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Accumulate(
        MatrixView transformed, MatrixView original, ReadOnlySpan<Occupancy> occupancies, RegressionStatistics statistics)
    {
        int dimension = model.Dimension;
        posteriors.ComputeExpectedCoefficients(transformed, occupancies, expectations.Reshape(transformed.RowCount, 2 * dimension));
        for (int frame = 0; frame < transformed.RowCount; frame++)
        {
            Span<float> targets = expectations[frame][..dimension], precisions = expectations[frame][dimension..];
            if (precisions[0] != 0)
            {
                foreach (ref float precision in precisions)
                {
                    precision *= -2;
                }

                accumulator.Add(statistics, original[frame], precisions, targets);
            }
        }

        accumulator.Flush(statistics);
        foreach (Occupancy occupancy in occupancies)
        {
            statistics.TotalOccupancy += occupancy.Weight;
        }
    }
}
