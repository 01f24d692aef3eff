using System.Numerics.Tensors;
using Sonant.Gaussians;
using Sonant.Numerics;

namespace Sonant.Adaptation;

/// <summary>
/// A prior for MLLR and fMLLR, in the form of the statistics of speech that the model already fits. The best transform for these
/// alone is the identity, so adding them to a speaker's statistics holds the estimate near the identity when speech is short.
/// </summary>
internal static class IdentityPrior
{
    // Any subset of the Gaussians gives the identity, and about this many span the feature space as well as all do.
    private const int TargetGaussianCount = 2000;

    /// <summary>The expected statistics of frames drawn from the model, with equal weight for each speech state.</summary>
    /// <param name="model">The Gaussians.</param>
    /// <param name="firstSpeechState">The tied states before this one are left out.</param>
    /// <param name="priorFrames">The weight of the prior, in frames.</param>
    /// <param name="isFeatureSpace">
    /// True for fMLLR, whose regression is on the frames, which scatter about their means. False for MLLR, whose is on the means.
    /// </param>
    public static RegressionStatistics CreateStatistics(
        GaussianMixtures model, int firstSpeechState, double priorFrames, bool isFeatureSpace)
    {
        int stride = Math.Max(1, model.Components.Count / TargetGaussianCount);
        IEnumerable<int> speechStates = Enumerable.Range(firstSpeechState, model.StateCount - firstSpeechState);
        int[] states = [.. speechStates.Where((_, index) => index % stride == 0)];
        double framesPerState = priorFrames / states.Length;

        int dimension = model.Dimension;
        var statistics = new RegressionStatistics(dimension) { TotalOccupancy = priorFrames };
        var accumulator = new RegressionAccumulator(dimension);
        var precisions = new float[dimension];
        var targets = new float[dimension];

        // A frame's expected xxᵀ is μμᵀ + diag σ². Row i of this matrix sums the second term, for the diagonal of Gᵢ.
        var scatter = new Matrix(dimension, dimension);
        foreach (Gaussian gaussian in states.SelectMany(state => model[state]))
        {
            float occupancy = (float)(framesPerState * gaussian.Weight);
            TensorPrimitives.Divide(occupancy, gaussian.Variance, precisions);
            TensorPrimitives.Multiply(precisions, gaussian.Mean, targets);
            accumulator.Add(statistics, gaussian.Mean, precisions, targets);
            if (isFeatureSpace)
            {
                for (int i = 0; i < dimension; i++)
                {
                    TensorPrimitives.MultiplyAdd(gaussian.Variance, precisions[i], scatter[i], scatter[i]);
                }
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
