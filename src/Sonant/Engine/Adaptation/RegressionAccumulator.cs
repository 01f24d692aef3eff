using System.Numerics;
using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.Adaptation;

/// <summary>Adds vectors to <see cref="RegressionStatistics"/> in batches, as two matrix products. Not thread-safe.</summary>
internal sealed class RegressionAccumulator(int dimension)
{
    private const int BatchSize = 96;

    // Rows have room for a whole vector to be written past their last element.
    private readonly Matrix outerProducts = new(BatchSize, Panel.PaddedWidth(ScatterAccumulator.PackedLength(dimension)) + Panel.Width);
    private readonly Matrix extendedVectors = new(BatchSize, Panel.PaddedWidth(dimension + 1) + Panel.Width);
    private readonly Matrix precisions = new(BatchSize, dimension), targets = new(BatchSize, dimension);
    private readonly Matrix product = new(0, 0);
    private int count;

    /// <summary>Call <see cref="Flush"/> before reading the statistics or adding to others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(
        RegressionStatistics statistics, ReadOnlySpan<float> vector, ReadOnlySpan<float> precision, ReadOnlySpan<float> target)
    {
        Span<float> xi = extendedVectors[count], triangle = outerProducts[count];
        vector.CopyTo(xi);
        xi[dimension] = 1;
        precision.CopyTo(precisions[count]);
        target.CopyTo(targets[count]);
        for (int row = 0, start = 0; row <= dimension; start += ++row)
        {
            // What runs past the end of this row is overwritten by the next.
            for (int column = 0; column <= row; column += Vector<float>.Count)
            {
                (new Vector<float>(xi[column..]) * xi[row]).CopyTo(triangle[(start + column)..]);
            }
        }

        if (++count == BatchSize)
        {
            Flush(statistics);
        }
    }

    public void Flush(RegressionStatistics statistics)
    {
        Multiply(precisions, outerProducts);
        for (int row = 0; row < dimension; row++)
        {
            VectorMath.AddTo(statistics.Quadratic(row), product[row]);
        }

        Multiply(targets, extendedVectors);
        for (int row = 0; row < dimension; row++)
        {
            VectorMath.AddTo(statistics.Linear(row), product[row]);
        }

        count = 0;
    }

    private void Multiply(Matrix weights, Matrix values) => MatrixProduct.Multiply(
        weights.View.RowRange(0, count).Transposed,
        new MatrixView(values.Values, count, values.ColumnCount - Panel.Width, values.ColumnCount),
        product.Reshape(dimension, values.ColumnCount - Panel.Width).Values);
}
