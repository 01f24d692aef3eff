using Sonant.Numerics;

namespace Sonant.Tests.Numerics;

public sealed class ScatterTests
{
    [Theory]
    [InlineData(1, 1)]
    [InlineData(31, 64)]
    [InlineData(32, 65)]
    [InlineData(70, 150)]
    public void ItIsTheWeightedSumOfOuterProducts(int dimension, int count)
    {
        var random = new Random(dimension);
        (Matrix vectors, Matrix weights) = (random.Matrix(count, dimension), random.Matrix(1, count));
        (var scatter, var totals) = (new ScatterAccumulator(dimension), new double[ScatterAccumulator.PackedLength(dimension)]);
        double Element(int row, int i) => i < dimension ? vectors[row, i] : 1;

        Enumerable.Range(0, count).ToList().ForEach(row => scatter.Add(vectors[row], weights[0, row], totals));
        scatter.Flush(totals);

        IEnumerable<double> expected =
            from i in Enumerable.Range(0, dimension + 1)
            from j in Enumerable.Range(0, i + 1)
            select Enumerable.Range(0, count).Sum(row => weights[0, row] * Element(row, i) * Element(row, j));
        Assert.Equal(expected, totals, (left, right) => Math.Abs(left - right) < 1e-4);
    }
}
