using Sonant.Acoustics;
using Sonant.Decoding;
using Sonant.Margin;
using Sonant.Segmental;

namespace Sonant.Tests.Segmental;

public sealed class SemiMarkovTests
{
    // The second spoken label has the lengths 2, 3 and 6.
    private static readonly LengthRange[] Lengths = [LengthRange.OneFrame, new(1, 4, 4, 1), new(2, 3, 7, 3)];

    [Theory]
    [InlineData(1, 1, true)]
    [InlineData(3, 1, true)]
    [InlineData(3, 2, true)]
    [InlineData(2, 3, true)]
    [InlineData(3, 2, false)]
    [InlineData(3, 1, false)]
    public void TheLossMatchesEnumerationAndItsGradientMatchesDifferences(int bins, int components, bool isSoft)
    {
        var test = new Case(bins + components, bins, components, 8);
        Segment[] right = [new(0, 0, 2), new(2, 2, 5), new(1, 5, 8)];
        var example = new Example(test.Frames, []) { Segments = right };
        var margin = new SequenceMargin(0.8f, 0.5f);
        bool IsRight(Segment[] path) => WithWholePauses(path).SequenceEqual(right);
        ILookup<bool, double> scores = test.Paths.ToLookup(
            IsRight, path => margin.Scale * (test.ScoreOf(path) + (margin.Margin * MarginCase.Hamming(path, right))));
        double expected = isSoft
            ? Plain.LogSum(scores[false]) - Plain.LogSum(scores[true])
            : scores[false].Max() - scores[true].Max();
        IMarginLoss Loss() => new SegmentLoss(test.SemiMarkov, test.Inner.Bigram, margin, new(bins, true, 1, isSoft, true));

        Assert.Equal(expected, test.Inner.LossOf(Loss(), example), 1e-3);
        test.Inner.CheckGradient(new MarginObjective(Loss, 0), example);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(3, 1)]
    [InlineData(3, 3)]
    public void ViterbiFindsTheBestOfAllSegmentationsAndItsLatticeHoldsOnlyGoodOnes(int bins, int components)
    {
        for (int seed = 0; seed < 10; seed++)
        {
            var test = new Case(seed, bins, components, 1 + (seed % 8));
            (SegmentalViterbi viterbi, PhoneTransitions transitions) = test.Search();
            (Segment[] Path, double Score)[] all =
                [.. test.Paths.Select(path => (path, test.ScoreOf(path))).OrderByDescending(each => each.Item2)];

            Assert.Equal(all[0].Score, all.Single(each => each.Path.SequenceEqual(viterbi.Path())).Score, 1e-4);
            HashSet<Segment> kept = [.. SegmentSweep.Within(viterbi, transitions, 2).Select(each => each.Segment)];
            Assert.Superset(WithWholePauses([.. viterbi.Path()]).ToHashSet(), kept);
            IEnumerable<Segment[]> good = all.TakeWhile(each => each.Score > all[0].Score - 2.001).Select(each => each.Path);
            Assert.Subset(good.SelectMany(WithWholePauses).ToHashSet(), kept);
            Assert.True(SegmentSweep.Within(viterbi, transitions, 20).Count > WithWholePauses([.. viterbi.Path()]).Length);
        }
    }

    [Fact]
    public void ALongUtteranceIsSearchedInWindowsWithTheSameResult()
    {
        var test = new Case(1, 3, 2, 1300);
        (SegmentalViterbi windowed, PhoneTransitions transitions) = test.Search();
        (var table, var scores) = (new SegmentTable(test.SemiMarkov), new EllipsoidScores(test.SemiMarkov.Ellipsoids));
        var whole = new SegmentalViterbi(table, transitions);
        scores.Load(test.Frames.View);
        table.LoadWeights(test.SemiMarkov.Weights);
        table.LoadFrames(scores, [], default);

        whole.Run(1300, new float[table.Width], null);

        Assert.Equal(test.ScoreOf([.. whole.Path()]), test.ScoreOf([.. windowed.Path()]), 0.01);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(700)]
    public void AlignmentFindsTheBestTimesWithinReach(int pause)
    {
        var test = new Case(pause, 3, 2, pause + 30);
        int[] phones = [2, PhoneSet.Silence, 3, 2], ends = [5, pause + 12, pause + 24, pause + 30];
        Segment[] Timed(int[] times) =>
            [.. phones.Select((phone, i) => new Segment(PhoneLabels.Of(phone), i > 0 ? times[i - 1] : 0, times[i]))];
        IEnumerable<int> Near(int i) => Enumerable.Range(ends[i] - SegmentalAlignment.Reach, (2 * SegmentalAlignment.Reach) + 1);
        Segment[]? best = (
            from first in Near(0)
            from second in Near(1)
            from third in Near(2)
            where first > 0 && second > first && third > second && third < ends[3]
            select Timed([first, second, third, ends[3]])).MaxBy(path => path.Sum(test.ScoreOf));
        var rough = Alignment.Evenly(
            [.. Timed(ends).Select((each, i) => new AlignedPhone(phones[i], i, each.Start, each.End))], 3);

        Alignment refined = SegmentalAlignment.Refine(rough, new SegmentScorer(test.SemiMarkov).Begin(test.Frames));

        Assert.Equal(best, Timed([.. refined.Phones.Select(phone => phone.End)]));
    }

    [Fact]
    public void TheStartingDurationWeightsAreAPlantedGammaDistributions()
    {
        var planted = new MathNet.Numerics.Distributions.Gamma(6, 0.5, new Random(1));
        var durations = new Durations(
            planted.Samples().Take(20_000).Select(length => new AlignedPhone(2, 0, 0, (int)Math.Round(length))), 2);
        float[] weights = durations.Weights()[Durations.Features..];

        Assert.All(
            [5, 10, 20],
            length => Assert.Equal(planted.DensityLn(length), Durations.Score(weights, length) / Durations.Weight, 0.05));
        Assert.Equal(planted.InverseCumulativeDistribution(0.95), durations.Ranges(2)[1].Usual, 1.0);
    }

    [Fact]
    public void BinsShareAFrameThatLiesAcrossTheirEdge()
    {
        Occupancy[] parts = SemiMarkovModel.ByBin(new Example(new(4, 1), []) { Segments = [new(1, 0, 4)] }, 3);

        Assert.Equal(
            [(0, 3, 3), (1, 3, 1), (1, 4, 2), (2, 4, 2), (2, 5, 1), (3, 5, 3)],
            parts.Select(part => (part.Frame, part.State, (int)Math.Round(3 * part.Weight))));
    }

    private static Segment[] WithWholePauses(Segment[] path) => path.Aggregate(
        Array.Empty<Segment>(),
        (done, next) => next.Label == 0 && done is [.. var rest, { Label: 0 } pause]
            ? [.. rest, pause with { End = next.End }]
            : [.. done, next]);

    private sealed class Case
    {
        private readonly Dictionary<Segment, double> known = [];

        public Case(int seed, int bins, int components, int frames)
        {
            Inner = new MarginCase(
                seed, MarginCase.Labels * bins, components, SemiMarkovModel.WeightCountFor(MarginCase.Labels), frames);
            SemiMarkov = new SemiMarkovModel(Inner.Model.Ellipsoids, Inner.Model.Weights, Lengths);
        }

        public MarginCase Inner { get; }

        public SemiMarkovModel SemiMarkov { get; }

        public Sonant.Numerics.Matrix Frames => Inner.Frames;

        public IEnumerable<Segment[]> Paths => MarginCase.Segmentations(
            0, Frames.Rows, (label, length) => label switch { 0 => length == 1, 1 => length <= 4, _ => length is 2 or 3 or 6 });

        public (SegmentalViterbi Viterbi, PhoneTransitions Transitions) Search()
        {
            (var scorer, var transitions) = (new SegmentScorer(SemiMarkov), new PhoneTransitions(Inner.Bigram));
            var viterbi = new SegmentalViterbi(scorer.Table, transitions);
            transitions.Load(SemiMarkov.Weights);
            viterbi.Run(Frames.Rows, new float[scorer.Table.Width], scorer.Begin(Frames));
            return (viterbi, transitions);
        }

        public double ScoreOf(Segment[] path) => Inner.Transitions(path) + path.Sum(ScoreOf);

        // Each frame is repeated once for each bin, so that the bins are equal runs of the copies.
        public double ScoreOf(Segment segment)
        {
            if (!known.TryGetValue(segment, out double score))
            {
                int bins = SemiMarkov.Bins;
                float[] weights = SemiMarkov.Weights[SemiMarkov.DurationIndex(segment.Label)..];
                IEnumerable<int> frames = Enumerable.Range(segment.Start, segment.Length);
                known[segment] = score = segment is { Label: 0, Length: > 1 }
                    ? frames.Sum(frame => ScoreOf(new Segment(0, frame, frame + 1)))
                    : (weights[0] * Math.Log(segment.Length / 8.0)) + (weights[1] * segment.Length / 8.0) + weights[2]
                        + frames.SelectMany(frame => Enumerable.Repeat(frame, bins)).Chunk(segment.Length).Select((copies, bin) =>
                            Inner.ComponentsOf((segment.Label * bins) + bin).Max(
                                each => copies.Sum(frame => Inner.ScoreOf(each, frame)) / bins)).Sum();
            }

            return score;
        }
    }
}
