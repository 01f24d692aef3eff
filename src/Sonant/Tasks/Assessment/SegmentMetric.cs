using System.Numerics.Tensors;
using Sonant.Features;
using Sonant.Numerics;
using Sonant.Svm;

namespace Sonant.Assessment;

/// <summary>
/// Estimates the space in which the kernel of the <see cref="SegmentSvms"/> measures distances. The composite vector is reduced
/// by LDA, and the other groups of the <see cref="SegmentVectors"/> are standardised and weighted against it.
/// </summary>
internal static class SegmentMetric
{
    // The total variance of a group after the projection, relative to that of the composite vector.
    private const float TimingVariance = 0.5f, LikelihoodRatioVariance = 0.65f;

    /// <summary>Returns a projection of whole segment vectors that ignores all but the composite vector.</summary>
    /// <param name="vectors">The segment vectors.</param>
    /// <param name="classes">The rows of each phone's correct examples.</param>
    /// <param name="compositeLength">The length of the composite vector.</param>
    public static FeatureProjection OfComposite(Matrix vectors, int[][] classes, int compositeLength)
    {
        int[] rows = [.. classes.SelectMany(examples => examples)];
        int[] labels = [.. classes.SelectMany((examples, label) => Enumerable.Repeat(label, examples.Length))];
        var composites = Matrix.FromRows(rows.Select(row => vectors[row][..compositeLength].ToArray()), compositeLength);
        Matrix lda = DiscriminantMetric.Estimate(composites, ClassExamples.ByClass(labels, classes.Length)).Weights;

        // The means of n classes differ along at most n − 1 axes.
        var weights = new Matrix(Math.Min(classes.Length - 1, compositeLength), vectors.ColumnCount + 1);
        for (int axis = 0; axis < weights.RowCount; axis++)
        {
            lda[axis][..^1].CopyTo(weights[axis]);
            weights[axis][^1] = lda[axis][^1];
        }

        return new FeatureProjection(0, weights);
    }

    /// <summary>Returns a projection that has the outputs of <see cref="OfComposite"/>, and one for each other value.</summary>
    public static FeatureProjection OfAllGroups(Matrix vectors, int[][] classes, int compositeLength)
    {
        FeatureProjection composite = OfComposite(vectors, classes, compositeLength);
        float compositeVariance = TensorPrimitives.SumOfSquares(composite.Apply(vectors).Values) / vectors.RowCount;
        (float[] means, float[] inverseDeviations) = Standardization.Estimate(vectors);

        int otherCount = vectors.ColumnCount - compositeLength;
        var weights = new Matrix(composite.OutputDimension + otherCount, vectors.ColumnCount + 1);
        composite.Weights.Values.CopyTo(weights.Values);
        for (int other = 0; other < otherCount; other++)
        {
            float relativeVariance = other < SegmentVectors.TimingLength
                ? TimingVariance / SegmentVectors.TimingLength
                : LikelihoodRatioVariance / (otherCount - SegmentVectors.TimingLength);
            int input = compositeLength + other;
            Span<float> row = weights[composite.OutputDimension + other];
            row[input] = MathF.Sqrt(relativeVariance * compositeVariance) * inverseDeviations[input];
            row[^1] = -means[input] * row[input];
        }

        return new FeatureProjection(0, weights);
    }
}
