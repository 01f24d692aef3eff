using System.Numerics.Tensors;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.Numerics;
using Sonant.Training;

namespace Sonant.Svm;

/// <summary>Estimates the feature space in which an SVM/HMM's kernel measures distances: a full LDA with rescaled axes.</summary>
internal static class DiscriminantMetric
{
    // Each LDA axis is multiplied by its between-class variance raised to this power.
    private const double BetweenClassExponent = 0.22;
    private const double MinBetweenClassVariance = 1e-4;

    /// <summary>
    /// Returns a projection that keeps every dimension and gives the frames a mean of 0. It whitens the within-class covariance,
    /// and then gives more weight to the directions that separate the classes.
    /// </summary>
    public static FeatureProjection Estimate(Matrix frames, ClassExamples[] classes)
    {
        var lda = new LdaEstimator(classes.Length, frames.ColumnCount);
        lda.Add(frames, [.. classes.SelectMany((examples, label) => examples.Rows.Select(row => new Occupancy(row, label, 1)))]);
        Matrix weights = lda.Solve(frames.ColumnCount);

        var moments = new DiagonalMoments(frames.ColumnCount);
        moments.Add(new FeatureProjection(0, weights).Apply(frames).Values);
        for (int axis = 0; axis < weights.RowCount; axis++)
        {
            // After LDA the within-class variance is 1, so the rest of the total variance is between the classes.
            double betweenClassVariance = Math.Max(moments.Variance(axis) - 1, MinBetweenClassVariance);
            TensorPrimitives.Multiply(weights[axis], (float)Math.Pow(betweenClassVariance, BetweenClassExponent), weights[axis]);
        }

        return new FeatureProjection(0, weights);
    }
}
