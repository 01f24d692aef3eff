using System.Runtime.CompilerServices;

namespace Sonant.Gaussians;

/// <summary>
/// The log-likelihood of a set of frames under the one diagonal Gaussian that fits them best, computed from their moments
/// Σ [x, x², 1]. It is the objective of both clustering and tree building. A constant for each frame is left out, which leaves
/// −½ × frames × Σ log variance.
/// </summary>
internal static class SingleGaussianFit
{
    // Features are normalised, so an absolute floor serves. It keeps a handful of similar frames from fitting perfectly.
    private const double VarianceFloor = 1e-4;

    // A set with no more occupancy than this, in frames, counts as empty.
    private const double NegligibleOccupancy = 1e-9;

    // One logarithm serves the product of this many variances.
    private const int VariancesPerLogarithm = 32;

    /// <summary>The log-likelihood of the set whose moments are <c>moments + sign × otherMoments</c>.</summary>
    /// <param name="moments">The moments of one set.</param>
    /// <param name="otherMoments">The moments of another.</param>
    /// <param name="sign">1 for the union of the sets, or -1 for the first without the other.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double LogLikelihood(ReadOnlySpan<double> moments, ReadOnlySpan<double> otherMoments, double sign = 1)
    {
        int dimension = moments.Length / 2;
        double frames = moments[^1] + (sign * otherMoments[^1]);
        double inverseFrames = 1 / frames;
        double varianceProduct = 1;
        double logDeterminant = 0;
        if (frames > NegligibleOccupancy)
        {
            for (int i = 0; i < dimension; i++)
            {
                double mean = (moments[i] + (sign * otherMoments[i])) * inverseFrames;
                double meanSquare = (moments[dimension + i] + (sign * otherMoments[dimension + i])) * inverseFrames;
                varianceProduct *= double.MaxNative(meanSquare - (mean * mean), VarianceFloor);
                if (i % VariancesPerLogarithm == VariancesPerLogarithm - 1 || i == dimension - 1)
                {
                    logDeterminant += Math.Log(varianceProduct);
                    varianceProduct = 1;
                }
            }
        }

        return -0.5 * frames * logDeterminant;
    }

    /// <summary>The log-likelihood of one set.</summary>
    public static double LogLikelihood(ReadOnlySpan<double> moments) => LogLikelihood(moments, moments, sign: 0);
}
