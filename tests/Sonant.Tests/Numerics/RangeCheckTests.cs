using Sonant.Numerics;

namespace Sonant.Tests.Numerics;

public sealed class RangeCheckTests
{
    [Theory]
    [InlineData(float.NaN)]
    [InlineData(float.NegativeInfinity)]
    [InlineData(-2.001f)]
    [InlineData(2.001f)]
    public void OneBadValueIsFoundAtAnyPlace(float bad) => Assert.All(Enumerable.Range(0, 37), place =>
    {
        float[] values = [.. Enumerable.Range(0, 37).Select(i => (i % 5) - 2f)];
        Assert.True(RangeCheck.AreWithin(values, 2));

        values[place] = bad;

        Assert.True(RangeCheck.AreWithin(values.AsSpan(0, place), 2));
        Assert.False(RangeCheck.AreWithin(values, 2));
    });
}
