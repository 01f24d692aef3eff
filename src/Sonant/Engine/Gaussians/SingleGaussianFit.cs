using System.Runtime.CompilerServices;

namespace Sonant.Gaussians;

/// <summary>
/// How well one diagonal Gaussian fits a set of frames, from their moments Σ [x, x², 1]. Clustering and tree growing both
/// compare sets by this.
/// </summary>
internal static class SingleGaussianFit
{
    // Features are normalised, so an absolute floor serves; it keeps a handful of like frames from looking perfect.
    private const double VarianceFloor = 1e-4;

    /// <summary>The log-likelihood of the frames of both sets together, less a constant for each frame.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double LogLikelihood(ReadOnlySpan<double> moments, ReadOnlySpan<double> otherMoments, double sign = 1)
    {
        int dimension = moments.Length / 2;
        double frames = moments[^1] + (sign * otherMoments[^1]), share = 1 / frames, product = 1, logs = 0;
        for (int i = 0; i < dimension && frames > 1e-9; i++)
        {
            double mean = (moments[i] + (sign * otherMoments[i])) * share;
            product *= double.MaxNative(
                ((moments[dimension + i] + (sign * otherMoments[dimension + i])) * share) - (mean * mean), VarianceFloor);
            if (i % 32 == 31 || i == dimension - 1)
            {
                (logs, product) = (logs + Math.Log(product), 1);
            }
        }

        return -0.5 * frames * logs;
    }

    public static double LogLikelihood(ReadOnlySpan<double> moments) => LogLikelihood(moments, moments, sign: 0);
}
