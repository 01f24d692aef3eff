using System.Collections;
using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.Discovery;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Numerics;
using Sonant.Training;

namespace Sonant.Tests.Discovery;

public sealed class SamplerTests
{
    private const float Barred = BoundaryPrior.ForbiddenLogOdds;
    private const int Sweeps = 8000;

    private static readonly float[] Frames = [-3, 0.5f, 2.5f, -3.2f, 0, 2.8f, 3.5f, -0.5f, -2.5f, -0.2f];
    private static readonly float[] Boundaries = [0, Barred, 0, 1.5f, -0.5f, Barred, 1, 0.5f, Barred, Barred, 0];

    [Theory]
    [InlineData(true, 1)]
    [InlineData(true, 2)]
    [InlineData(false, 1)]
    [InlineData(false, 2)]
    public void ASamplerVisitsEachSegmentationAndPartitionAsOftenAsTheExactPosteriorSays(bool blocked, int components)
    {
        (GibbsChain chain, AcousticModel model) = Tiny(Frames, Boundaries, components);
        var random = new Random(1);
        chain.TrainingSet.Utterances[0].Alignment = chain.CuesOf(chain.TrainingSet.Utterances[0]).SampleInitialAlignment(random);

        AssertFrequencies(new ExactPosterior(Frames, Boundaries, components, chain.Concentration).Probabilities(), chain, () =>
        {
            SampledUnits draw = chain.SampleUnits(model, random);
            model = blocked
                ? BlockedSampler.Sweep(chain, draw, model, usesBigram: false, random)
                : new SingleSiteSampler(chain, draw, components, random).Sweep(model);
        });
    }

    [Fact]
    public void SplitsAndMergesAloneVisitEachPartitionAsOftenAsTheExactPosteriorSays()
    {
        float[] frames =
            [.. Frames[..9], 3, 0, -3.5f], boundaries = [.. Enumerable.Range(0, 13).Select(t => t % 3 == 0 ? 0 : Barred)];
        (GibbsChain chain, AcousticModel model) = Tiny(frames, boundaries, 1);
        chain.TrainingSet.Utterances[0].Alignment =
            Alignment.WithEqualStateDurations(
                [.. Enumerable.Range(0, 4).Select(i => new AlignedPhone(2, -1, 3 * i, 3 * (i + 1)))], 3);
        var random = new Random(2);

        AssertFrequencies(
            new ExactPosterior(frames, boundaries, 1, chain.Concentration).Probabilities(path => path.Phones.Length == 4),
            chain,
            () => new SplitMergeSampler(chain, model.FrontEnd.Projection, weight: 1).Run(proposalCount: 6, random));
    }

    [Theory]
    [InlineData(1, 1, 5.2f, 5)]
    [InlineData(1, 1, 5.45f, 6)]
    [InlineData(0, 1, 5.2f, 6)]
    [InlineData(0, -1, 5.7f, 5)]
    public void AStepGivesOneCandidateWhichIsALittleLateAndOnTheLouderSide(int cepstrum, float height, float time, int expected)
    {
        var statics = new Matrix(12, 2);
        for (int frame = 0; frame < statics.RowCount; frame++)
        {
            statics[frame, cepstrum] = height * Math.Clamp(frame + 1 - time, 0, 1);
        }

        float[] logOdds = new BoundaryPrior(0, 1, Barred).LogOdds(statics, FrontEndOf(2).Normalizer);

        Assert.Equal([0, expected, 12], Enumerable.Range(0, logOdds.Length).Where(frame => logOdds[frame] > Barred));
    }

    // A chain can be left with some planted units in parts, so not every run finds the number.
    [Theory]
    [InlineData(3)]
    [InlineData(12)]
    public void PlantedUnitsAndTheirNumberAreRecovered(int planted)
    {
        (int Units, double Agreement)[] runs = [.. Enumerable.Range(0, 7).Select(seed => Recover(planted, new Random(seed)))];

        Assert.All(runs, run => Assert.InRange(run.Agreement, 0.85, 1));
        Assert.InRange(runs.Count(run => run.Units == planted && run.Agreement > 0.99), 4, 7);
    }

    // The number of units found, and the share of frames on which they agree with the planted ones, paired one to one.
    private static (int Units, double Agreement) Recover(int units, Random random)
    {
        const int Dimension = 6;
        static T[] Many<T>(int count, Func<T> create) => [.. Enumerable.Range(0, count).Select(_ => create())];
        float[][] means = Many(3 * units, () => Many(Dimension, () => 3 * random.Normal()));
        int[][] paths = Many(4 * units, () => Many(25, () => random.Next(units))
            .SelectMany(unit => Enumerable.Range(3 * unit, 3).SelectMany(state => Enumerable.Repeat(state, random.Next(1, 5))))
            .ToArray());
        float[] Emit(int[] path) => [.. path.SelectMany(state => means[state].Select(mean => mean + random.Normal()))];
        var set = new TrainingSet(paths.Select(path => UtteranceOf(new Matrix(path.Length, Dimension, Emit(path)))));
        var settings = new DiscoveryOptions { Components = 1, SpeakerTransforms = false, Bigram = false }.ToSettings();
        var recipe = new DiscoveryRecipe(set, FrontEndOf(Dimension), new BoundaryPrior(0, 1, 0), settings, 0, new Workers(1));

        AcousticModel model = recipe.Run(Checkpoint.None);

        IEnumerable<int> found = set.Utterances.SelectMany(each => each.Alignment!.Phones)
            .SelectMany(each => Enumerable.Repeat(each.Phone, each.End - each.Start));
        int agreed = paths.SelectMany(path => path).Zip(found, (state, unit) => (Planted: state / 3, Found: unit))
            .CountBy(cell => cell).OrderByDescending(cell => cell.Value)
            .DistinctBy(cell => cell.Key.Planted).DistinctBy(cell => cell.Key.Found).Sum(cell => cell.Value);
        return (model.Hmms.Phones.SpeechPhoneNames.Count(), (double)agreed / set.FrameCount);
    }

    private static void AssertFrequencies(Dictionary<string, double> exact, GibbsChain chain, Action sweep)
    {
        Dictionary<string, int> counts = exact.ToDictionary(each => each.Key, _ => 0);
        for (int i = 0; i < Sweeps; i++)
        {
            sweep();
            counts[ExactPosterior.NameOf(chain.Segments)]++;
        }

        Assert.InRange(exact.Count(each => each.Value > 0.02), 8, int.MaxValue);
        Assert.InRange(exact.Sum(each => Math.Abs(each.Value - ((double)counts[each.Key] / Sweeps))) / 2, 0, 0.035);
    }

    private static FrontEnd FrontEndOf(int dimension) => new(
        new FrontEndSettings(),
        new SpeakerNormalizer(new double[dimension], [.. Enumerable.Repeat(1.0, dimension)]),
        FeatureProjection.Splice(dimension, 0));

    private static TrainingUtterance UtteranceOf(Matrix frames)
    {
        var utterance = new Utterance("u", "s", Recording.FromWaveform(new Waveform(new float[1], 16000), "none"));
        return new TrainingUtterance(
            new StaticFeatures(utterance, frames, new BitArray(frames.RowCount)), new PhoneTranscript([]));
    }

    private static (GibbsChain, AcousticModel) Tiny(float[] frames, float[] boundaries, int components)
    {
        TrainingUtterance utterance = UtteranceOf(new Matrix(frames.Length, 1, frames));
        Dictionary<TrainingUtterance, SegmentationCues> cues =
            new() { [utterance] = new SegmentationCues(boundaries, new bool[frames.Length]) };
        (HmmSet hmms, GaussianMixtures flat) = UnitHmm.FlatStartModel(3, 1);
        var scorer = new GaussianMixtures(
            [.. Enumerable.Range(0, flat.StateCount)
                .Select(state => MixtureSplitting.Split([.. flat[state]], components, new Random(0)))]);
        return (
            new GibbsChain(new TrainingSet([utterance]), cues, new Workers(1)) { Concentration = 1.7 },
            new AcousticModel(FrontEndOf(1), hmms, scorer));
    }
}
