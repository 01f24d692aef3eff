using Sonant.Execution;
using Sonant.Features;
using Sonant.Numerics;

namespace Sonant.Tests.Vectors;

public sealed class WhiteningTests
{
    [Theory]
    [InlineData(1, 1)]
    [InlineData(5, 3)]
    public void TheComponentsAreThePlantedOnesInOrderWithUnitVariance(int maxComponents, int kept)
    {
        var random = new Random(1);
        Matrix sources = random.Matrix(5000, 3), rows = new(5000, 5);
        for (int row = 0; row < rows.RowCount; row++)
        {
            float wide = 30 * sources[row, 0];
            float narrow = 2 * sources[row, 1];
            float[] features = [1000 + wide + narrow, wide - narrow, 7, 1e-6f * sources[row, 2], 2 * wide];
            features.CopyTo(rows[row]);
        }

        Matrix white = PcaWhitening.Estimate(rows, maxComponents, new Workers(2))!.Apply(rows);
        double Product(Matrix left, int i, Matrix right, int j) =>
            Enumerable.Range(0, 5000).Average(row => left[row, i] * right[row, j]);

        Assert.Equal(kept, white.ColumnCount);
        Assert.Equal(1, Math.Abs(Product(white, 0, sources, 0)), 0.03);
        Assert.All(
            Enumerable.Range(0, kept * kept),
            at => Assert.Equal(at / kept == at % kept ? 1 : 0, Product(white, at / kept, white, at % kept), 0.01));
    }
}
