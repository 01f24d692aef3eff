using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.Features;
using Sonant.Numerics;

namespace Sonant.Tests.Training;

public sealed class ShardingTests
{
    private readonly Random random = new(1);

    [Fact]
    public void RoundedPartsMergeToTheSameBitsInAnyOrderAndGrouping()
    {
        double[][] parts =
            [.. Enumerable.Range(0, 200)
                .Select(_ => Enumerable.Range(0, 11).Select(i => random.Normal() * Math.Pow(6.1, i)).ToArray())];
        static DiagonalMoments Sum(IEnumerable<double[]> some)
        {
            (var total, var part) = (new DiagonalMoments(5), new DiagonalMoments(5));
            foreach (double[] sums in some)
            {
                sums.CopyTo(part.Totals);
                StatisticsExtensions.AddRoundedAndClear(total.Totals, part.Totals);
                Assert.Equal(new double[11], part.Totals.ToArray());
            }

            return total;
        }

        (double[] inOrder, var grouped) = (Sum(parts).Totals.ToArray(), new DiagonalMoments(5));
        random.Shuffle(parts);
        Array.ForEach([.. parts.Chunk(7)], group => grouped.Merge(Sum(group)));

        Assert.Equal(inOrder, grouped.Totals.ToArray());
        Assert.All(inOrder.Index(), sum => Assert.Equal(parts.Sum(part => part[sum.Index]), sum.Item, 1e-3));
    }

    [Fact]
    public void AnAlignmentComesBackFromItsBytesAndNoPartOfThemPassesForOne()
    {
        for (int trial = 0; trial < 100; trial++)
        {
            int end = 0;
            AlignedPhone Phone(int index) =>
                new(random.Next(1000), random.Next(-1, 20_000), end, end += 1 + random.Next(1 << random.Next(22)));
            Alignment alignment =
                Alignment.WithEqualStateDurations([.. Enumerable.Range(0, random.Next(1, 9)).Select(Phone)], random.Next(1, 4));
            byte[] bytes = PackedAlignment.Pack(alignment);

            Assert.Equal(alignment.Phones, PackedAlignment.Unpack(bytes).Phones);
            Assert.Equal(alignment.StateEnds, PackedAlignment.Unpack(bytes).StateEnds);
            Assert.Throws<InvalidDataException>(() => PackedAlignment.Unpack(bytes.AsSpan(0, random.Next(bytes.Length))));
        }
    }

    [Fact]
    public void AnEvenSampleHasAboutTheWantedWeightFromEveryPart()
    {
        (int Place, int Weight)[] items = [.. Enumerable.Range(0, 1000).Select(i => (i, random.Next(1, 100)))];

        (int Place, int Weight)[] sample = EvenSpacing.Subsample(items, each => each.Weight, 5000);

        Assert.InRange(sample.Sum(each => each.Weight), 5000, 5100);
        Assert.InRange(sample.Where(each => each.Place < 500).Sum(each => each.Weight), 2200, 2800);
        Assert.Equal(items, EvenSpacing.Subsample(items, each => each.Weight, 100_000));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(6)]
    [InlineData(100)]
    public void PartsHaveEveryUtteranceOnceWholeSpeakersAndLikeLengths(int most)
    {
        var corpus = new Corpus(Enumerable.Range(0, 600).Select(i =>
            new Utterance($"u{i}", $"s{random.Next(40)}", Recording.FromFile("x.wav")) { End = random.Next(1, 200) }));

        Corpus[] parts = corpus.Partition(most);

        Assert.Equal(Math.Min(most, 40), parts.Length);
        Assert.Equal(
            corpus.Utterances, parts.SelectMany(part => part.Utterances).OrderBy(each => each.Id, StringComparer.Ordinal));
        Assert.Equal(40, parts.Sum(part => part.Utterances.DistinctBy(each => each.Speaker).Count()));
        Assert.All(
            corpus.SplitIntoBatches(), batch => Assert.InRange(batch.Utterances.Sum(each => each.End!.Value) / 3600, 3.5, 5));
    }

    [Fact]
    public void ACorpusInBatchesGivesWhatItsSpeakersGiveAlone()
    {
        using var toy = new ToyModel();

        // Each claims to be so long that it makes a batch of its own, and is skipped.
        Utterance[] real = [.. Corpus.Load(toy.Test).Utterances];
        var corpus = new Corpus(
            [.. real, .. real[..2].Select(each => each with { Id = each.Id + "x", RelativePath = null, End = 20_000 })]);
        var aligner = new Aligner(SpeechModel.Load(toy.Model));

        CorpusResult batched = aligner.Align(corpus);

        Assert.Equal((2, 2), (corpus.SplitIntoBatches().Length, batched.Problems.Count));
        Assert.Equal(
            aligner.Align(new Corpus(real)).Annotations.SelectMany(each => each.Tiers[1].Intervals),
            batched.Annotations.SelectMany(each => each.Tiers[1].Intervals));
    }
}
