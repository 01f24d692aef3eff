using System.Buffers;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.Features;

/// <summary>
/// An affine map from a frame and its neighbours to the vector that a model scores. Differences, discriminant transforms
/// and speaker transforms are all of this form, so any chain of them is one matrix product.
/// </summary>
internal sealed class FeatureProjection
{
    private const int BatchFrames = 96;
    private readonly Matrix transposed;
    private readonly float[] offset;

    /// <param name="context">The neighbours taken on each side; the first and last frames repeat beyond the ends.</param>
    /// <param name="weights">A row for each output; a column for each spliced input, earliest frame first, then the
    /// offset.</param>
    public FeatureProjection(int context, Matrix weights)
    {
        (ContextFrames, Weights) = (context, weights);
        transposed = new Matrix(weights.ColumnCount - 1, Panel.PaddedWidth(weights.RowCount));
        offset = new float[weights.RowCount];
        for (int output = 0; output < weights.RowCount; output++)
        {
            offset[output] = weights[output][^1];
            for (int input = 0; input < transposed.RowCount; input++)
            {
                transposed[input, output] = weights[output, input];
            }
        }
    }

    public int ContextFrames { get; }

    public Matrix Weights { get; }

    public int OutputDimension => Weights.RowCount;

    /// <summary>The statics and their first <paramref name="order"/> differences, each a regression over five frames.</summary>
    public static FeatureProjection Deltas(int dimension, int order)
    {
        int context = 2 * order;
        var weights = new Matrix((order + 1) * dimension, (((2 * context) + 1) * dimension) + 1);
        var filter = new double[(2 * context) + 1];
        filter[context] = 1;
        for (int level = 0; level <= order; level++)
        {
            for (int tap = 0; tap < filter.Length; tap++)
            {
                for (int i = 0; i < dimension; i++)
                {
                    weights[(level * dimension) + i, (tap * dimension) + i] = (float)filter[tap];
                }
            }

            double[] lower = filter;
            filter =
            [
                .. lower.Select((_, tap) => Enumerable.Range(-2, 5).Sum(lag => lag / 10.0 * lower.ElementAtOrDefault(tap - lag))),
            ];
        }

        return new FeatureProjection(context, weights);
    }

    /// <summary>A frame and its neighbours, unchanged.</summary>
    public static FeatureProjection Splice(int dimension, int context) =>
        new(context, Matrix.AffineIdentity(((2 * context) + 1) * dimension));

    /// <summary>This projection followed by an affine transform, whose rows end in their offsets.</summary>
    public FeatureProjection FollowedBy(Matrix transform)
    {
        var weights = new Matrix(transform.RowCount, Weights.ColumnCount);
        for (int row = 0; row < weights.RowCount; row++)
        {
            weights[row][^1] = transform[row][^1];
            for (int i = 0; i < OutputDimension; i++)
            {
                TensorPrimitives.MultiplyAdd(Weights[i], transform[row, i], weights[row], weights[row]);
            }
        }

        return new FeatureProjection(ContextFrames, weights);
    }

    public Matrix Apply(Matrix statics)
    {
        var features = new Matrix(statics.RowCount, OutputDimension);
        Apply(statics.View, 0, features.Values);
        return features;
    }

    /// <summary>Fills <paramref name="features"/> with consecutive frames from <paramref name="firstFrame"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(MatrixView statics, int firstFrame, Span<float> features)
    {
        int total = features.Length / OutputDimension, splicedSize = (BatchFrames + (2 * ContextFrames)) * statics.ColumnCount;
        float[] buffer = ArrayPool<float>.Shared.Rent(splicedSize + (BatchFrames * transposed.ColumnCount));
        Span<float> spliced = buffer.AsSpan(0, splicedSize), product = buffer.AsSpan(splicedSize);
        for (int first = 0; first < total; first += BatchFrames)
        {
            int count = Math.Min(BatchFrames, total - first);
            // Only a batch at an end needs frames to be repeated.
            int from = firstFrame + first - ContextFrames, rows = count + (2 * ContextFrames);
            bool isInside = from >= 0 && from + rows <= statics.RowCount && statics.RowStride == statics.ColumnCount;
            for (int row = 0; row < rows && !isInside; row++)
            {
                statics[Math.Clamp(from + row, 0, statics.RowCount - 1)].CopyTo(spliced[(row * statics.ColumnCount)..]);
            }

            ReadOnlySpan<float> source = isInside ? statics.RowRange(from, rows).Values : spliced;
            MatrixProduct.Multiply(new MatrixView(source, count, transposed.RowCount, statics.ColumnCount), transposed.View, product);
            for (int row = 0; row < count; row++)
            {
                VectorMath.Add(
                    product[(row * transposed.ColumnCount)..], offset, features.Slice((first + row) * offset.Length, offset.Length));
            }
        }

        ArrayPool<float>.Shared.Return(buffer);
    }
}
