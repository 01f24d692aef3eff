using Sonant.Numerics;

namespace Sonant.Tests.Numerics;

public sealed class LogDomainTests
{
    [Theory]
    [InlineData(128)]
    [InlineData(256)]
    [InlineData(512)]
    public void EveryWidthAgreesWithThePlainSoftMax(int bits)
    {
        var random = new Random(bits);
        foreach ((int rows, float spread) in new[] { (1, 1f), (2, 0.1f), (7, 3f), (40, 30f), (5, 3000f) })
        {
            Matrix scores = random.Matrix(rows, Panel.Width, spread), weights = random.Matrix(1, Panel.Width);
            float[] shares = [.. scores.Values], sums = new float[Panel.Width];

            LogDomain.ReduceColumns(shares, weights.Values, sums, (VectorWidth)bits);

            for (int column = 0; column < Panel.Width; column++)
            {
                double sum = Plain.LogSum(Enumerable.Range(0, rows).Select(row => (double)scores[row, column]));
                Assert.Equal(sum, sums[column], 1e-5 + (1e-7 * Math.Abs(sum)));
                for (int row = 0; row < rows; row++)
                {
                    Assert.Equal(
                        weights[0, column] * Math.Exp(scores[row, column] - sum), shares[(row * Panel.Width) + column], 2e-5);
                }
            }
        }
    }

    [Theory]
    [InlineData(128)]
    [InlineData(256)]
    [InlineData(512)]
    public void EveryWidthExponentiatesWithinItsLimits(int bits)
    {
        float[] values = [.. new Random(bits).Matrix(10, Panel.Width, 20).Values], results = new float[values.Length];

        LogDomain.Exp(values, -2, 30, results, (VectorWidth)bits);

        Assert.All(values.Zip(results), each => Assert.Equal(Math.Clamp(-2 * each.First, -40, 30), Math.Log(each.Second), 1e-5));
    }

    [Fact]
    public void ZeroIsTheIdentityOfAddition()
    {
        Assert.Equal(-3f, LogDomain.Add(-3f, LogDomain.Zero));
        Assert.Equal(LogDomain.Zero, LogDomain.Add(LogDomain.Zero, LogDomain.Zero));
        Assert.Equal(Math.Log(5), LogDomain.Add(Math.Log(2), Math.Log(3)), 1e-12);
    }

    [Fact]
    public void TheLogarithmIsGoodToAFloatsPrecision()
    {
        float[] values = [.. Enumerable.Range(-4000, 8000).Select(step => MathF.Exp(step / 50f))], logs = [.. values];

        LogDomain.Log(logs);

        Assert.All(values.Zip(logs), each => Assert.Equal(Math.Log(each.First), each.Second, 2e-7 * (1 + Math.Abs(each.Second))));
    }

    [Fact]
    public void TheRoughLogarithmIsWithinAThousandth() => Assert.All(
        Enumerable.Range(-3000, 3500).Select(step => MathF.Exp(step / 300f)),
        value => Assert.Equal(Math.Log(value), LogDomain.ApproximateLog(new(value))[0], 0.001));
}
