using System.Numerics.Tensors;
using Sonant.Gaussians;
using Sonant.Numerics;

namespace Sonant.Adaptation;

/// <summary>
/// Imaginary speech that fits the model as it is. Added to real statistics, it holds a transform near the identity.
/// </summary>
internal static class IdentityPrior
{
    // Any of the Gaussians fit the model, and this many span its space as well as all do.
    private const int TargetGaussianCount = 2000;

    /// <summary>
    /// The expected statistics of <paramref name="priorFrames"/> frames drawn from the model, every speech state alike.
    /// </summary>
    /// <param name="model">The mixtures.</param>
    /// <param name="firstSpeechState">Earlier states are left out.</param>
    /// <param name="priorFrames">How much the prior counts.</param>
    /// <param name="isFeatureSpace">True when the regression is on the frames, which scatter about their means.</param>
    public static RegressionStatistics CreateStatistics(GaussianMixtures model, int firstSpeechState, double priorFrames, bool isFeatureSpace)
    {
        int dimension = model.Dimension;
        var statistics = new RegressionStatistics(dimension) { TotalOccupancy = priorFrames };
        var accumulator = new RegressionAccumulator(dimension);
        float[] precision = new float[dimension], target = new float[dimension];
        var scatter = new Matrix(dimension, dimension);
        int stride = Math.Max(1, model.Components.Count / TargetGaussianCount);
        int[] states =
            [.. Enumerable.Range(firstSpeechState, model.StateCount - firstSpeechState).Where((_, i) => i % stride == 0)];
        foreach (Gaussian gaussian in states.SelectMany(state => model[state]))
        {
            TensorPrimitives.Divide((float)(priorFrames / states.Length * gaussian.Weight), gaussian.Variance, precision);
            TensorPrimitives.Multiply(precision, gaussian.Mean, target);
            accumulator.Add(statistics, gaussian.Mean, precision, target);
            for (int i = 0; i < dimension && isFeatureSpace; i++)
            {
                TensorPrimitives.MultiplyAdd(gaussian.Variance, precision[i], scatter[i], scatter[i]);
            }
        }

        accumulator.Flush(statistics);
        for (int i = 0; i < dimension; i++)
        {
            for (int j = 0; j < dimension; j++)
            {
                statistics.Quadratic(i, j, j) += scatter[i, j];
            }
        }

        return statistics;
    }
}
