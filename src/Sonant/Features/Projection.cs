using System.Buffers;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.Features;

/// <summary>
/// An affine map from a frame and its neighbours to the vector that a model scores. Differences, discriminant transforms
/// and speaker transforms are all of this form, so any chain of them is one matrix product.
/// </summary>
internal sealed class Projection
{
    private const int Batch = 96;
    private readonly Matrix transposed;
    private readonly float[] offset;

    /// <param name="context">The neighbours taken on each side; the first and last frames repeat beyond the ends.</param>
    /// <param name="weights">A row for each output; a column for each spliced input, earliest frame first, then the
    /// offset.</param>
    public Projection(int context, Matrix weights)
    {
        (Context, Weights) = (context, weights);
        transposed = new Matrix(weights.Columns - 1, Panel.Padded(weights.Rows));
        offset = new float[weights.Rows];
        for (int output = 0; output < weights.Rows; output++)
        {
            offset[output] = weights[output][^1];
            for (int input = 0; input < transposed.Rows; input++)
            {
                transposed[input, output] = weights[output, input];
            }
        }
    }

    public int Context { get; }

    public Matrix Weights { get; }

    public int Dimension => Weights.Rows;

    /// <summary>The statics and their first <paramref name="order"/> differences, each a regression over five frames.</summary>
    public static Projection Differences(int dimension, int order)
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

        return new Projection(context, weights);
    }

    /// <summary>A frame and its neighbours, unchanged.</summary>
    public static Projection Splice(int dimension, int context) =>
        new(context, Matrix.AffineIdentity(((2 * context) + 1) * dimension));

    /// <summary>This projection followed by an affine transform, whose rows end in their offsets.</summary>
    public Projection Then(Matrix transform)
    {
        var weights = new Matrix(transform.Rows, Weights.Columns);
        for (int row = 0; row < weights.Rows; row++)
        {
            weights[row][^1] = transform[row][^1];
            for (int i = 0; i < Dimension; i++)
            {
                TensorPrimitives.MultiplyAdd(Weights[i], transform[row, i], weights[row], weights[row]);
            }
        }

        return new Projection(Context, weights);
    }

    public Matrix Apply(Matrix statics)
    {
        var features = new Matrix(statics.Rows, Dimension);
        Apply(statics.View, 0, features.Values);
        return features;
    }

    /// <summary>Fills <paramref name="features"/> with consecutive frames from <paramref name="firstFrame"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(MatrixView statics, int firstFrame, Span<float> features)
    {
        int total = features.Length / Dimension, splicedSize = (Batch + (2 * Context)) * statics.Columns;
        float[] buffer = ArrayPool<float>.Shared.Rent(splicedSize + (Batch * transposed.Columns));
        Span<float> spliced = buffer.AsSpan(0, splicedSize), product = buffer.AsSpan(splicedSize);
        for (int first = 0; first < total; first += Batch)
        {
            int count = Math.Min(Batch, total - first);
            // Only a batch at an end needs frames to be repeated.
            int from = firstFrame + first - Context, rows = count + (2 * Context);
            bool isInside = from >= 0 && from + rows <= statics.Rows && statics.RowStride == statics.Columns;
            for (int row = 0; row < rows && !isInside; row++)
            {
                statics[Math.Clamp(from + row, 0, statics.Rows - 1)].CopyTo(spliced[(row * statics.Columns)..]);
            }

            ReadOnlySpan<float> source = isInside ? statics.RowRange(from, rows).Values : spliced;
            MatrixProduct.Multiply(new MatrixView(source, count, transposed.Rows, statics.Columns), transposed.View, product);
            for (int row = 0; row < count; row++)
            {
                Rows.Add(
                    product[(row * transposed.Columns)..], offset, features.Slice((first + row) * offset.Length, offset.Length));
            }
        }

        ArrayPool<float>.Shared.Return(buffer);
    }
}
