using System.Buffers;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.Features;

/// <summary>
/// An affine map from a frame and its neighbours to the vector that a model scores. Deltas, splicing, LDA and speaker transforms
/// all have this form, so any chain of them is applied as one matrix product.
/// </summary>
internal sealed class FeatureProjection
{
    private const int BatchFrames = 96;

    // A delta is the slope of a regression over the lags -2 to 2. The divisor is the sum of the squared lags.
    private const int DeltaWindow = 2;
    private const double DeltaDivisor = 10;

    // The weights without their last column, transposed and padded for the matrix kernel; and that last column.
    private readonly Matrix transposed;
    private readonly float[] offset;

    /// <param name="context">The number of neighbours on each side. The first and last frames repeat beyond the ends.</param>
    /// <param name="weights">
    /// The transform, with a row for each output. Its columns are the spliced inputs, earliest frame first, and then the offset.
    /// </param>
    public FeatureProjection(int context, Matrix weights)
    {
        ContextFrames = context;
        Weights = weights;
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

    /// <summary>The number of neighbouring frames that are used on each side.</summary>
    public int ContextFrames { get; }

    public Matrix Weights { get; }

    public int OutputDimension => Weights.RowCount;

    /// <summary>Creates the map that appends deltas to the statics: delta-deltas too if <paramref name="order"/> is 2.</summary>
    public static FeatureProjection Deltas(int dimension, int order)
    {
        int context = DeltaWindow * order;
        int splicedFrames = (2 * context) + 1;
        var weights = new Matrix((order + 1) * dimension, (splicedFrames * dimension) + 1);

        // The filter has a tap for each spliced frame. It starts as an impulse, which gives the statics.
        var filter = new double[splicedFrames];
        filter[context] = 1;
        for (int derivative = 0; derivative <= order; derivative++)
        {
            for (int tap = 0; tap < filter.Length; tap++)
            {
                for (int i = 0; i < dimension; i++)
                {
                    weights[(derivative * dimension) + i, (tap * dimension) + i] = (float)filter[tap];
                }
            }

            filter = ConvolveWithDeltaFilter(filter);
        }

        return new FeatureProjection(context, weights);
    }

    /// <summary>Creates the map that concatenates a frame and its neighbours, unchanged.</summary>
    public static FeatureProjection Splice(int dimension, int context) =>
        new(context, Matrix.AffineIdentity(((2 * context) + 1) * dimension));

    /// <summary>Composes this projection with a later affine transform, whose last column is its offset.</summary>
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

    /// <summary>Projects all frames of an utterance.</summary>
    public Matrix Apply(Matrix statics)
    {
        var features = new Matrix(statics.RowCount, OutputDimension);
        Apply(statics.View, 0, features.Values);
        return features;
    }

    /// <summary>Fills <paramref name="features"/> with consecutive projected frames from <paramref name="firstFrame"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(MatrixView statics, int firstFrame, Span<float> features)
    {
        int frameCount = features.Length / OutputDimension;
        int paddedSize = (BatchFrames + (2 * ContextFrames)) * statics.ColumnCount;
        float[] buffer = ArrayPool<float>.Shared.Rent(paddedSize + (BatchFrames * transposed.ColumnCount));
        Span<float> padded = buffer.AsSpan(0, paddedSize);
        Span<float> product = buffer.AsSpan(paddedSize);
        for (int batchStart = 0; batchStart < frameCount; batchStart += BatchFrames)
        {
            int batchFrames = Math.Min(BatchFrames, frameCount - batchStart);
            int inputStart = firstFrame + batchStart - ContextFrames;
            ReadOnlySpan<float> input = ContiguousFrames(statics, inputStart, batchFrames + (2 * ContextFrames), padded);

            // Splicing needs no copy: the rows of this view overlap, each starting one frame after the one before.
            var spliced = new MatrixView(input, batchFrames, transposed.RowCount, statics.ColumnCount);
            MatrixProduct.Multiply(spliced, transposed.View, product);
            for (int row = 0; row < batchFrames; row++)
            {
                Span<float> output = features.Slice((batchStart + row) * offset.Length, offset.Length);
                VectorMath.Add(product[(row * transposed.ColumnCount)..], offset, output);
            }
        }

        ArrayPool<float>.Shared.Return(buffer);
    }

    // Returns a range of frames end to end. They are copied to the buffer only if the range passes an end of the utterance,
    // where the edge frame is repeated, or if the rows of the view have gaps between them.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<float> ContiguousFrames(MatrixView statics, int start, int count, Span<float> buffer)
    {
        if (start >= 0 && start + count <= statics.RowCount && statics.RowStride == statics.ColumnCount)
        {
            return statics.RowRange(start, count).Values;
        }

        for (int row = 0; row < count; row++)
        {
            statics[Math.Clamp(start + row, 0, statics.RowCount - 1)].CopyTo(buffer[(row * statics.ColumnCount)..]);
        }

        return buffer;
    }

    private static double[] ConvolveWithDeltaFilter(double[] filter)
    {
        var result = new double[filter.Length];
        for (int tap = 0; tap < result.Length; tap++)
        {
            for (int lag = -DeltaWindow; lag <= DeltaWindow; lag++)
            {
                result[tap] += lag / DeltaDivisor * filter.ElementAtOrDefault(tap - lag);
            }
        }

        return result;
    }
}
