using System.Runtime.CompilerServices;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Adaptation;

/// <summary>
/// Accumulates the <see cref="RegressionStatistics"/> of a transform of the features. A frame's precisions are Σ γ / σ² and its
/// targets Σ γ μ / σ², over the Gaussians with their occupancies γ. Not thread-safe.
/// </summary>
internal sealed class FmllrAccumulator(GaussianMixtures model)
{
    private readonly ComponentPosteriors posteriors = new(model);
    private readonly RegressionAccumulator accumulator = new(model.Dimension);

    // A row Σ γ × [μ / σ², −½ / σ²] for each frame.
    private readonly Matrix expectations = new(0, 0);

    /// <param name="transformed">The frames under the current transform, which decide the Gaussians' posteriors.</param>
    /// <param name="original">The same frames before the transform that is being estimated.</param>
    /// <param name="occupancies">The frames' state occupancies.</param>
    /// <param name="statistics">Receives the sums.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Accumulate(
        MatrixView transformed, MatrixView original, ReadOnlySpan<Occupancy> occupancies, RegressionStatistics statistics)
    {
        int dimension = model.Dimension;
        expectations.Reshape(transformed.RowCount, 2 * dimension);
        posteriors.ComputeExpectedCoefficients(transformed, occupancies, expectations);
        for (int frame = 0; frame < transformed.RowCount; frame++)
        {
            Span<float> targets = expectations[frame][..dimension];
            Span<float> precisions = expectations[frame][dimension..];
            bool isOccupied = precisions[0] != 0;
            if (isOccupied)
            {
                // This turns the coefficients −½ / σ² into 1 / σ².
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
