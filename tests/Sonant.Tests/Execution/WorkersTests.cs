using Sonant.Execution;
using Sonant.Features;
using Sonant.Numerics;

namespace Sonant.Tests.Execution;

public sealed class WorkersTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(7)]
    public void ShardsMergeInOrderOnAnyNumberOfThreads(int threads)
    {
        // Terms of such different sizes give another sum in almost any other order.
        var random = new Random(3);
        double[] terms = [.. Enumerable.Range(0, 200).Select(_ => random.Normal() * Math.Pow(10, random.Next(16)))];

        DiagonalMoments total =
            new Workers(threads).Accumulate(terms.Length, () => new DiagonalMoments(1), () => 0, (shard, _, part) =>
        {
            Thread.Sleep(shard % 50 == 0 ? 5 : 0);
            part.Totals[0] += terms[shard];
        });

        Assert.Equal(terms.Aggregate(0.0, (sum, term) => sum + term), total.Totals[0]);
    }

    [Fact]
    public void StoredStatisticsMergeLikeThoseInMemory()
    {
        DiagonalMoments part = new(2), total = new(2);
        part.Add([1.5f, -2]);
        total.Add([0.5f, 4]);
        using var stream = new MemoryStream();
        part.Write(new BinaryWriter(stream));

        total.Merge(new BinaryReader(new MemoryStream(stream.ToArray())));

        Assert.Equal([2, 2, 2.5, 20, 2], total.Totals.ToArray());
        Assert.Throws<InvalidDataException>(() =>
            new DiagonalMoments(3).Merge(new BinaryReader(new MemoryStream(stream.ToArray()))));
    }

    [Fact]
    public void AFailureOrCancellationReachesTheCallerAsItself()
    {
        Assert.Throws<FormatException>(() => new Workers(3).ForEach(20, job => _ = job == 11 ? throw new FormatException() : 0));
        Assert.Throws<OperationCanceledException>(() => new Workers(2, null, new CancellationToken(true)).ForEach(4, _ => { }));
    }
}
