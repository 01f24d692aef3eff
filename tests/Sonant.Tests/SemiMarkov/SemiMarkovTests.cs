using Sonant.Decoding;
using Sonant.Hmm;
using Sonant.LargeMargin;
using Sonant.SemiMarkov;

namespace Sonant.Tests.SemiMarkov;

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
    [InlineData(3, 2, true, 1f)]
    [InlineData(2, 3, true, 0.2f)]
    [InlineData(3, 2, false, 0.2f)]
    public void TheLossMatchesEnumerationAndItsGradientMatchesDifferences(
        int bins, int components, bool isSoft, float? mixtureScale = null)
    {
        var test = new Case(bins + components, bins, components, 8, mixtureScale);
        LabelledSegment[] right = [new(0, 0, 2), new(2, 2, 5), new(1, 5, 8)];
        var example = new MarginExample(test.Frames, []) { Segments = right };
        var margin = new SequenceMargin(0.8f, 0.5f);
        bool IsRight(LabelledSegment[] path) => WithWholePauses(path).SequenceEqual(right);
        ILookup<bool, double> scores = test.Paths.ToLookup(
            IsRight, path => margin.Scale * (test.ScoreOf(path) + (margin.MarginPerFrame * MarginCase.Hamming(path, right))));
        double expected = isSoft
            ? Plain.LogSum(scores[false]) - Plain.LogSum(scores[true])
            : scores[false].Max() - scores[true].Max();
        IMarginLoss Loss() =>
            new SegmentalMarginLoss(test.SemiMarkov, test.Inner.Bigram, margin, new(bins, true, 1, isSoft, true));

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
            (LabelledSegment[] Path, double Score)[] all =
                [.. test.Paths.Select(path => (path, test.ScoreOf(path))).OrderByDescending(each => each.Item2)];

            Assert.Equal(all[0].Score, all.Single(each => each.Path.SequenceEqual(viterbi.Traceback())).Score, 1e-4);
            HashSet<LabelledSegment> kept =
                [.. SegmentBeamPruning.SegmentsWithinBeam(viterbi, transitions, 2).Select(each => each.Segment)];
            Assert.Superset(WithWholePauses([.. viterbi.Traceback()]).ToHashSet(), kept);
            IEnumerable<LabelledSegment[]> good =
                all.TakeWhile(each => each.Score > all[0].Score - 2.001).Select(each => each.Path);
            Assert.Subset(good.SelectMany(WithWholePauses).ToHashSet(), kept);
            Assert.True(SegmentBeamPruning.SegmentsWithinBeam(viterbi, transitions, 20)
                .Count > WithWholePauses([.. viterbi.Traceback()]).Length);
        }
    }

    [Fact]
    public void ALongUtteranceIsSearchedInWindowsWithTheSameResult()
    {
        var test = new Case(1, 3, 2, 1300);
        (SegmentalViterbi windowed, PhoneTransitions transitions) = test.Search();
        (var table, var scores) = (new SegmentScoreTable(test.SemiMarkov), new EllipsoidScores(test.SemiMarkov.Ellipsoids));
        var whole = new SegmentalViterbi(table, transitions);
        scores.Load(test.Frames.View);
        table.LoadWeights(test.SemiMarkov.Weights);
        table.LoadFrames(scores, [], default);

        whole.Run(1300, new float[table.PaddedLabelCount], null);

        Assert.Equal(test.ScoreOf([.. whole.Traceback()]), test.ScoreOf([.. windowed.Traceback()]), 0.01);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(700)]
    public void AlignmentFindsTheBestTimesWithinReach(int pause)
    {
        var test = new Case(pause, 3, 2, pause + 30);
        int[] phones = [2, PhoneSet.Silence, 3, 2], ends = [5, pause + 12, pause + 24, pause + 30];
        LabelledSegment[] Timed(int[] times) =>
            [.. phones.Select((phone, i) => new LabelledSegment(PhoneLabels.LabelOf(phone), i > 0 ? times[i - 1] : 0, times[i]))];
        IEnumerable<int> Near(int i) =>
            Enumerable.Range(ends[i] - SegmentalAligner.MaxBoundaryShift, (2 * SegmentalAligner.MaxBoundaryShift) + 1);
        LabelledSegment[]? best = (
            from first in Near(0)
            from second in Near(1)
            from third in Near(2)
            where first > 0 && second > first && third > second && third < ends[3]
            select Timed([first, second, third, ends[3]])).MaxBy(path => path.Sum(test.ScoreOf));
        var rough = Alignment.WithEqualStateDurations(
            [.. Timed(ends).Select((each, i) => new AlignedPhone(phones[i], i, each.Start, each.End))], 3);

        Alignment refined = SegmentalAligner.Refine(rough, new SegmentScorer(test.SemiMarkov).BeginUtterance(test.Frames));

        Assert.Equal(best, Timed([.. refined.Phones.Select(phone => phone.End)]));
    }

    [Fact]
    public void TheStartingDurationWeightsAreAPlantedGammaDistributions()
    {
        var planted = new MathNet.Numerics.Distributions.Gamma(6, 0.5, new Random(1));
        var durations = new GammaDurations(
            planted.Samples().Take(20_000).Select(length => new AlignedPhone(2, 0, 0, (int)Math.Round(length))), 2);
        float[] weights = durations.InitialWeights()[GammaDurations.FeatureCount..];

        Assert.All(
            [5, 10, 20],
            length => Assert.Equal(
                planted.DensityLn(length), GammaDurations.Score(weights, length) / GammaDurations.DurationScale, 0.05));
        Assert.Equal(planted.InverseCumulativeDistribution(0.95), durations.LengthRanges(2)[1].MaxDense, 1.0);
    }

    [Fact]
    public void WithoutDurationsAllPhonesHaveTheSameLengths()
    {
        AlignedPhone[] phones = [.. Enumerable.Range(0, 100).Select(i => new AlignedPhone(2 + (i % 2), 0, 0, 3 + (9 * (i % 2))))];

        Assert.Equal([1, 3, 12], new GammaDurations(phones, 3).LengthRanges(1).Select(range => range.Min));
        Assert.Equal([1, 3, 3], new GammaDurations(phones, 3, poolsLabels: true).LengthRanges(1).Select(range => range.Min));
    }

    [Fact]
    public void BinsShareAFrameThatLiesAcrossTheirEdge()
    {
        Occupancy[] parts = SemiMarkovModel.BinOccupancies(new MarginExample(new(4, 1), []) { Segments = [new(1, 0, 4)] }, 3);

        Assert.Equal(
            [(0, 3, 3), (1, 3, 1), (1, 4, 2), (2, 4, 2), (2, 5, 1), (3, 5, 3)],
            parts.Select(part => (part.Frame, part.State, (int)Math.Round(3 * part.Weight))));
    }

    private static LabelledSegment[] WithWholePauses(LabelledSegment[] path) => path.Aggregate(
        Array.Empty<LabelledSegment>(),
        (done, next) => next.Label == 0 && done is [.. var rest, { Label: 0 } pause]
            ? [.. rest, pause with { End = next.End }]
            : [.. done, next]);

    private sealed class Case
    {
        private readonly Dictionary<LabelledSegment, double> known = [];

        // Without a mixture scale, a bin has the score of its dominant ellipsoid.
        public Case(int seed, int bins, int components, int frames, float? mixtureScale = null)
        {
            int weightCount = SemiMarkovModel.WeightCountFor(MarginCase.Labels);
            Inner = new MarginCase(seed, MarginCase.Labels * bins, components, weightCount, frames, mixtureScale ?? 1);
            SemiMarkov = new(Inner.Model.Ellipsoids, Inner.Model.Weights, Lengths) { MixesByFrame = mixtureScale is not null };
        }

        public MarginCase Inner { get; }

        public SemiMarkovModel SemiMarkov { get; }

        public Sonant.Numerics.Matrix Frames => Inner.Frames;

        public IEnumerable<LabelledSegment[]> Paths => MarginCase.Segmentations(
            0, Frames.RowCount, (label, length) =>
                label switch { 0 => length == 1, 1 => length <= 4, _ => length is 2 or 3 or 6 });

        public (SegmentalViterbi Viterbi, PhoneTransitions Transitions) Search()
        {
            (var scorer, var transitions) = (new SegmentScorer(SemiMarkov), new PhoneTransitions(Inner.Bigram));
            var viterbi = new SegmentalViterbi(scorer.Table, transitions);
            transitions.LoadWeights(SemiMarkov.Weights);
            viterbi.Run(Frames.RowCount, new float[scorer.Table.PaddedLabelCount], scorer.BeginUtterance(Frames));
            return (viterbi, transitions);
        }

        public double ScoreOf(LabelledSegment[] path) => Inner.Transitions(path) + path.Sum(ScoreOf);

        // Each frame is repeated once for each bin, so that the bins are equal runs of the copies.
        public double ScoreOf(LabelledSegment segment)
        {
            if (!known.TryGetValue(segment, out double score))
            {
                int bins = SemiMarkov.BinCount;
                float[] weights = SemiMarkov.Weights[SemiMarkov.DurationWeightOffset(segment.Label)..];
                IEnumerable<int> frames = Enumerable.Range(segment.Start, segment.Length);
                known[segment] = score = segment is { Label: 0, Length: > 1 }
                    ? frames.Sum(frame => ScoreOf(new LabelledSegment(0, frame, frame + 1)))
                    : (weights[0] * Math.Log(segment.Length / 8.0)) + (weights[1] * segment.Length / 8.0) + weights[2]
                        + frames.SelectMany(frame => Enumerable.Repeat(frame, bins)).Chunk(segment.Length).Select((copies, bin) =>
                            SumOverFrames((segment.Label * bins) + bin, copies) / bins).Sum();
            }

            return score;
        }

        private double SumOverFrames(int @class, int[] frames) => SemiMarkov.MixesByFrame
            ? frames.Sum(frame => Inner.ClassScore(@class, frame))
            : Inner.ComponentsOf(@class).Max(each => frames.Sum(frame => Inner.ScoreOf(each, frame)));
    }
}
