using CsCheck;
using Sonant.Numerics;

namespace Sonant.Tests.Numerics;

public sealed class MatrixProductTests
{
    // Widths that the processor lacks run through the framework's software fallback, so all three are always tested.
    [Theory]
    [InlineData(128)]
    [InlineData(256)]
    [InlineData(512)]
    public void EveryWidthAgreesWithThePlainProduct(int bits) =>
        Gen.Select(Gen.Int[1, 20], Gen.Int[1, 90], Gen.Int[1, 3], Gen.Bool, Gen.Bool, Gen.Int).Sample(
            (rows, depth, panels, transposed, selects, seed) =>
            {
                var random = new Random(seed);
                Matrix stored = transposed ? random.Matrix(depth, rows) : random.Matrix(rows, depth);
                Matrix right = random.Matrix(depth, panels * Panel.Width);
                MatrixView left = transposed ? stored.View.Transposed : stored.View;
                int[] chosen = [.. Enumerable.Range(0, rows).Select(row => selects ? random.Next(rows) : row)];
                var result = new Matrix(rows + 1, right.ColumnCount);

                MatrixProduct.Multiply(left, selects ? chosen : [], rows, right.View, result.Values, (VectorWidth)bits);

                for (int row = 0; row < rows; row++)
                {
                    for (int column = 0; column < right.ColumnCount; column++)
                    {
                        double sum = 0;
                        for (int k = 0; k < depth; k++)
                        {
                            sum += (double)left[chosen[row], k] * right[k, column];
                        }

                        Assert.Equal(sum, result[row, column], 1e-4);
                    }
                }

                Assert.False(result[rows].ContainsAnyExcept(0), "The row after the result was written to.");
            },
            seed: "0N0XIzNsQ0O2",
            iter: 60,
            threads: 1);

    [Fact]
    public void ShapesThatWouldReadOutOfBoundsAreRefused()
    {
        Matrix left = new(2, 3), right = new(3, Panel.Width);
        var result = new float[2 * Panel.Width];
        Assert.Throws<ArgumentOutOfRangeException>(() => MatrixProduct.Multiply(left.View, [0, 2], right.View, result));
        Assert.Throws<ArgumentException>(() => MatrixProduct.Multiply(left.View, new Matrix(3, 5).View, result));
        Assert.Throws<ArgumentException>(() => MatrixProduct.Multiply(left.View, right.View, result.AsSpan(1)));
        Assert.Throws<ArgumentOutOfRangeException>(() => new MatrixView(result, 3, Panel.Width, Panel.Width).RowCount);
    }
}
