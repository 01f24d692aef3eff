using System.Numerics.Tensors;

namespace Sonant.Svm;

/// <summary>The two values that a grid search chooses for an SVM.</summary>
/// <param name="Cost">C, the penalty for a unit of slack.</param>
/// <param name="Gamma">The γ of the RBF kernel, exp(−γ |x − z|²).</param>
internal readonly record struct SvmHyperparameters(float Cost, float Gamma)
{
    private const double MinVariance = 1e-12;

    /// <summary>
    /// Returns values under which training does not depend on the scale of the points, whose mean must be 0. γ is
    /// <paramref name="relativeGamma"/> over the total variance. A linear SVM has no γ, so its C is divided instead.
    /// </summary>
    public static SvmHyperparameters ScaledToData(KernelPoints points, float cost, float relativeGamma)
    {
        double sumOfSquares = 0;
        for (int row = 0; row < points.Count; row++)
        {
            sumOfSquares += TensorPrimitives.SumOfSquares(points.Vectors[row]);
        }

        float totalVariance = sumOfSquares > 0 ? (float)Math.Max(sumOfSquares / points.Count, MinVariance) : 1;
        return points.IsLinear ? new(cost / totalVariance, 0) : new(cost, relativeGamma / totalVariance);
    }
}
