using System.Numerics.Tensors;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.Numerics;
using Sonant.Training;

namespace Sonant.Svm;

/// <summary>The space in which an SVM/HMM measures distances.</summary>
internal static class DiscriminantMetric
{
    // Each axis is stretched by this power of the variance between the classes along it.
    private const double BetweenClassExponent = 0.22;

    /// <summary>
    /// Keeps every dimension. The spread within a class is made round, and the directions that tell classes apart then count for
    /// more. The frames get a mean of 0.
    /// </summary>
    public static FeatureProjection Estimate(Matrix frames, ClassExamples[] samples)
    {
        var analysis = new LdaEstimator(samples.Length, frames.ColumnCount);
        analysis.Add(frames, [.. samples.SelectMany((each, @class) => each.Rows.Select(row => new Occupancy(row, @class, 1)))]);
        Matrix weights = analysis.Solve(frames.ColumnCount);
        var moments = new DiagonalMoments(frames.ColumnCount);
        moments.Add(new FeatureProjection(0, weights).Apply(frames).Values);
        for (int axis = 0; axis < weights.RowCount; axis++)
        {
            double between = Math.Max(moments.Variance(axis) - 1, 1e-4);
            TensorPrimitives.Multiply(weights[axis], (float)Math.Pow(between, BetweenClassExponent), weights[axis]);
        }

        return new FeatureProjection(0, weights);
    }
}
