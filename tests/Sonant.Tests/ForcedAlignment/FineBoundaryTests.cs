using Sonant.Decoding;
using Sonant.Features;
using Sonant.ForcedAlignment;
using Sonant.Hmm;
using Sonant.Numerics;
using Sonant.Recognition;

namespace Sonant.Tests.ForcedAlignment;

public sealed class FineBoundaryTests(ToyModel toy) : IClassFixture<ToyModel>
{
    private static readonly SpectralBoundaryRefiner Boundaries = new(new SpeakerNormalizer(new double[3], [4, 1, 9]));

    [Theory]
    [InlineData(18.3)]
    [InlineData(20)]
    [InlineData(21.75)]
    public void APlantedChangeIsFoundWithinATenthOfAFrame(double planted)
    {
        var statics = new Matrix(40, 3);
        for (int frame = 0; frame < statics.RowCount; frame++)
        {
            statics[frame, 1] = statics[frame, 2] = (float)Math.Tanh((frame + 0.5 - planted) / 1.5);
        }

        Assert.Equal(planted, Boundaries.Refine([new(2, 0, 0, 20), new(3, 0, 20, 40)], [0, 20, 40], statics)[1], 0.1);
    }

    [Fact]
    public void EveryPhoneKeepsSomeTimeWhateverTheFrames()
    {
        var random = new Random(3);
        for (int trial = 0; trial < 200; trial++)
        {
            int end = 0;
            AlignedPhone[] phones =
                [.. Enumerable.Range(0, 8).Select(_ => new AlignedPhone(random.Next(4), 0, end, end += random.Next(1, 6)))];
            double[] times =
                Boundaries.Refine(phones, [0, .. phones.Select(phone => phone.End)], random.Matrix(end, 3, spread: trial % 10));

            Assert.Equal((0, end), (times[0], times[^1]));
            Assert.All(times.Zip(times.Skip(1)), pair => Assert.InRange(pair.Second - pair.First, 0.099, 10));
        }
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(2, 1)]
    [InlineData(3, 2)]
    public void MeanBoundariesAreThoseOfAllPaths(int statesPerPhone, int seed)
    {
        var random = new Random(seed);
        HmmSet hmms = random.Hmms(3, statesPerPhone, inContext: true);
        Matrix scores = random.Matrix(PathBandScores.BandRadius, hmms.Tree.StateCount, spread: 8);
        AlignedPhone[] phones = [new(2, 0, 0, 4), new(3, 0, 4, 11), new(2, 0, 11, scores.RowCount)];
        var paths = AllPaths.Of([[2, 3, 2]], hmms, scores)
            .Select(path => (Weight: Math.Exp(PosteriorBoundaries.AcousticScale * path.Score), path.Ends)).ToArray();
        double Mean(int phone) =>
            paths.Sum(path => path.Weight * path.Ends[(phone * statesPerPhone) - 1]) / paths.Sum(path => path.Weight);

        var around = new PathBandScores();
        around.Load(
            Alignment.WithEqualStateDurations(phones, statesPerPhone), hmms, scores.View,
            new FrameScores(new TableScorer(scores.ColumnCount)));
        double[] times = new PosteriorBoundaries(hmms).Estimate(around);

        Assert.Equal([0, Mean(1), Mean(2), scores.RowCount], times, (expected, found) => Math.Abs(expected - found) < 1e-3);
    }

    [Fact]
    public void TheyAreNearerToTheTruthThanFramesAre() =>
        Assert.InRange(toy.BoundaryError(toy.Model), 0, 0.7 * toy.BoundaryError(toy.Model, "--keep-frames"));

    [Fact]
    public void PlantedVoicesAreToldApartAndOneVoiceStaysWhole()
    {
        var random = new Random(4);
        double[] Stretch(int voice)
        {
            Matrix frames = random.Matrix(400, 5);
            (var moments, float drift) = (new DiagonalMoments(5), 0.15f * random.Normal());
            for (int frame = 0; frame < frames.RowCount; frame++)
            {
                frames[frame, voice] += 1.5f + drift;
            }

            moments.Add(frames.Values);
            return moments.Totals.ToArray();
        }

        int[] voices = [.. Enumerable.Range(0, 90).Select(_ => random.Next(3))];
        int[][] groups = [.. SpeakerClustering.Cluster([.. voices.Select(Stretch)])];

        Assert.Equal([0, 1, 2], groups.Select(group => Assert.Single(group.Select(i => voices[i]).Distinct())).Order());
        Assert.Equal(90, groups.Sum(group => group.Length));
    }
}
