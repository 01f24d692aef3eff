using Sonant.Execution;
using Sonant.Hmm;
using Sonant.LargeMargin;

namespace Sonant.Tests.LargeMargin;

public sealed class LossTests
{
    public static TheoryData<int, int, bool, float> Hmms => new()
    {
        { 1, 1, false, 1 }, { 1, 3, false, 1 }, { 1, 2, true, 1 }, { 2, 1, false, 1 }, { 3, 2, true, 1 }, { 3, 2, false, 1 },
        { 1, 3, false, 0.2f }, { 3, 2, true, 0.5f },
    };

    [Theory]
    [InlineData(1, false)]
    [InlineData(3, false)]
    [InlineData(3, true)]
    public void TheFrameLossIsThePapersAndItsGradientMatchesDifferences(int components, bool fixedTargets)
    {
        var test = new MarginCase(components, classes: 4, components, weights: 0, frames: 40);
        var example = new MarginExample(test.Frames, [.. Enumerable.Range(0, 40).Select(frame => frame % 4)]);
        example =
            fixedTargets ? MarginExample.WithTargetEllipsoids([example], test.Model.Ellipsoids, new Workers(1))[0] : example;
        float[] priors = [-1, -2, -0.5f, -3];
        double Target(int frame) => fixedTargets
            ? test.ComponentsOf(frame % 4).Max(each => test.ScoreOf(each, frame))
            : test.ClassScore(frame % 4, frame);
        double Lead(int frame, int rival) => priors[frame % 4] + Target(frame) - priors[rival] - test.ClassScore(rival, frame);
        double expected = Enumerable.Range(0, 40).Sum(frame =>
            Enumerable.Range(0, 4).Where(rival => rival != frame % 4).Sum(rival => Math.Max(0, 1 - (Lead(frame, rival) / 2))));

        Assert.Equal(expected, test.LossOf(new FrameMarginLoss(priors, 2), example), 1e-3);

        // With few hinges, none has its corner within a step of the differences.
        test.CheckGradient(
            new MarginObjective(() => new FrameMarginLoss(priors, 2), TracePenalty: 0.05),
            example with
            {
                Frames = new(6, MarginCase.Dimension, test.Frames.Storage),
                TargetEllipsoids = example.TargetEllipsoids?[..6],
            });
    }

    [Fact]
    public void TheRegularisersAreTheTraceOfEachInverseCovarianceAndTheSquaresOfTheWeights()
    {
        var test = new MarginCase(1, classes: 2, components: 2, weights: 3, frames: 1);
        double ValueOf(MarginObjective objective) =>
            new MarginGradient(test.Model, objective, 0, new Workers(1)).Evaluate([new(test.Frames, [0])], 0);
        var plain = new MarginObjective(() => new FrameMarginLoss([0, 0], 1), 0);
        double traces = Enumerable.Range(0, 4).Sum(each => test.Model.Ellipsoids.MatrixOf(each).SubMatrix(0, 3, 0, 3).Trace());

        double added = ValueOf(plain with { TracePenalty = 0.3, WeightDecay = [2] }) - ValueOf(plain);
        Assert.Equal((0.3 * traces) + Math.Pow(test.Model.Weights[0], 2), added, 1e-5);

        float[] parameters = [.. test.Model.Ellipsoids.MutableCoefficients.Values, .. test.Model.Weights];
        MarginObjective withNorm = plain with { NormPenalty = 0.2 };
        Assert.Equal(0.1 * parameters.Sum(value => value * value), ValueOf(withNorm) - ValueOf(plain), 1e-5);
        test.CheckGradient(withNorm, new MarginExample(test.Frames, [0]));
    }

    [Theory]
    [MemberData(nameof(Hmms))]
    public void TheSequenceLossMatchesEnumerationAndItsGradientMatchesDifferences(
        int states, int components, bool fixedTargets, float mixtureScale)
    {
        int frames = states == 1 ? 6 : 4 * states;
        int weightCount = PhoneTransitions.WeightCountFor(3);
        var test = new MarginCase(states + components, MarginCase.Labels * states, components, weightCount, frames, mixtureScale);
        var tree = ContextTree.Monophones(4, states);
        float[] loops = [.. Enumerable.Range(0, tree.StateCount).Select(_ => 0.2f + (0.6f * test.Random.NextSingle()))];
        var hmms = new HmmSet(new PhoneSet(["a", "b"]), tree, loops);
        var margin = new SequenceMargin(0.7f, 0.6f);

        // A path is its phones, and its visits to states as segments whose labels are classes.
        (LabelledSegment[] Phones, LabelledSegment[] Visits)[] paths =
        [
            .. from phones in MarginCase.Segmentations(0, frames, (_, length) => length >= states)
               from visits in Visits(phones, states)
               select (phones, visits),
        ];
        (LabelledSegment[] Phones, LabelledSegment[] Visits) right = test.Random.GetItems(
            [.. paths.Where(path => path.Phones.Length == 3)], 1)[0];
        var example = new MarginExample(test.Frames, MarginCase.LabelsOf(right.Visits)) { Segments = right.Phones };
        example =
            fixedTargets ? MarginExample.WithTargetEllipsoids([example], test.Model.Ellipsoids, new Workers(1))[0] : example;
        double[][] scores = [.. Enumerable.Range(0, 3 * states).Select(@class =>
            Enumerable.Range(0, frames).Select(frame => test.ClassScore(@class, frame)).ToArray())];
        double VisitScore(LabelledSegment visit)
        {
            int state = visit.Label < states ? visit.Label : visit.Label + 1;
            double moves = ((visit.Length - 1) * hmms.LogLoop[state]) + hmms.LogExit[state];
            return scores[visit.Label][visit.Start..visit.End].Sum() + moves;
        }

        double ScoreOf((LabelledSegment[] Phones, LabelledSegment[] Visits) path) => margin.Scale * (test.Transitions(path.Phones)
            + (margin.MarginPerFrame * MarginCase.Hamming(path.Phones, right.Phones)) + path.Visits.Sum(VisitScore));
        double shortfall = example.TargetEllipsoids?.Select(
            (target, frame) => scores[example.Classes[frame]][frame] - test.ScoreOf(target, frame)).Sum() ?? 0;
        double expected = Plain.LogSum(paths.Where(path => path != right).Select(ScoreOf))
            - ScoreOf(right) + (margin.Scale * shortfall);

        Assert.Equal(expected, test.LossOf(new SequenceMarginLoss(hmms, test.Bigram, margin), example), 1e-3);
        test.CheckGradient(
            new MarginObjective(() => new SequenceMarginLoss(hmms, test.Bigram, margin), 0.01) { WeightDecay = [0.1f, 0.1f] },
            example);
    }

    [Theory]
    [InlineData(1f, 0)]
    [InlineData(0.2f, 2)]
    [InlineData(0.2f, 1)]
    public void TheDecoderGetsTheScoresOfTrainingAndTheFillerJustUnderTheirMean(float mixtureScale, int state)
    {
        var test = new MarginCase(1, classes: 4, components: 3, weights: 0, frames: 5, mixtureScale);
        double Expected(int frame) => state == 1
            ? Math.Log(Enumerable.Range(1, 3).Average(@class => Math.Exp(test.ClassScore(@class, frame)))) - 1
            : test.ClassScore(Math.Max(0, state - 1), frame);
        IBlockScorer scorer = new EllipsoidScorer(test.Model.Ellipsoids, fillerState: 1).CreateBlockScorer();
        var scores = new Sonant.Numerics.Panel(5);

        scorer.Load(test.Frames.View);
        scorer.Score([state], scores);

        Assert.All(Enumerable.Range(0, 5), frame => Assert.Equal(Expected(frame), scores[state][frame], 0.01));
    }

    [Fact]
    public void SmallSlopesAreSampledWithoutBias()
    {
        var slopes = new Gradients(ellipsoidCount: 2, quantum: 0.1f);
        (double sum, int kept) = (0, 0);
        for (int seed = 0; seed < 1000; seed++)
        {
            slopes.Reset(seed);
            Enumerable.Range(0, 7).ToList().ForEach(frame => slopes.Add(frame, 1, frame < 5 ? 0.03f : -0.02f));
            (sum, kept) = (sum + slopes.Entries.ToArray().Sum(each => each.Weight), kept + slopes.Entries.Length);
        }

        Assert.Equal(0.11, sum / 1000, 0.003);
        Assert.InRange(kept, 1850, 1950);
    }

    private static IEnumerable<LabelledSegment[]> Visits(LabelledSegment[] phones, int states)
    {
        IEnumerable<LabelledSegment[]> From(int phone, int position, int start) => phone == phones.Length ? [[]]
            : from end in Enumerable.Range(start + 1, phones[phone].End - start - (states - 1 - position))
              where position < states - 1 || end == phones[phone].End
              from rest in position == states - 1 ? From(phone + 1, 0, end) : From(phone, position + 1, end)
              select (LabelledSegment[])[new((phones[phone].Label * states) + position, start, end), .. rest];
        return From(0, 0, 0);
    }
}
