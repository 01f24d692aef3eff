using Sonant.Features;
using Sonant.Hmm;
using Sonant.Numerics;
using Sonant.Svm;

namespace Sonant.Tests.Svm;

public sealed class CouplingTests
{
    private const int Classes = 9, Frames = 20;

    private static readonly int[] PhoneOfClass = [1, 1, 1, 2, 2, 2, 3, 3, 3];

    private readonly Clouds clouds = new(700, 6, 0);
    private readonly Matrix frames = new Random(7).Matrix(Frames, 6);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TheSharedStoreGivesEachMachinesOwnDecisionWhateverItsGamma(bool isLinear)
    {
        var source = new Clouds(700, 6, 0, isLinear);
        BinarySvm[] machines = RandomMachines(12);

        var store = SupportVectorStore.Create(source.Points, machines);

        Assert.Equal(
            isLinear ? 12 : machines.SelectMany(machine => machine.SupportVectors).Distinct().Count(), store.Points.Count);
        Panel dense = new BatchDecisionPlan(store, _ => true).CreateEvaluator().DecisionValues(frames.View);
        OnDemandDecisionPlan.Evaluator single = new OnDemandDecisionPlan(store).CreateEvaluator();
        for (int frame = 0; frame < Frames; frame++)
        {
            single.Load(frames.View.RowRange(frame / 2 * 2, 2));
            foreach ((int index, BinarySvm machine) in machines.Index())
            {
                double expected = source.Decision(machine, [.. frames[frame]]);
                Assert.Equal(expected, dense[index][frame], 1e-4);
                Assert.Equal(machine.Sigmoid.LogOddsAgainst((float)expected), single.LogOddsAgainst(index, frame % 2), 3e-4);
            }
        }
    }

    [Theory]
    [InlineData(0, null, (int)ContextScoringRule.None, false)]
    [InlineData(0.6f, null, (int)ContextScoringRule.None, false)]
    [InlineData(0.7f, null, (int)ContextScoringRule.None, false)]
    [InlineData(0.7f, 1e15f, (int)ContextScoringRule.None, false)]
    [InlineData(0, 1e15f, (int)ContextScoringRule.None, true)]
    [InlineData(0, null, (int)ContextScoringRule.Product, false)]
    [InlineData(0.7f, 1e15f, (int)ContextScoringRule.Product, false)]
    [InlineData(0.6f, 1e15f, (int)ContextScoringRule.Product, true)]
    public void AStateScoresAsTheThesisWritesIt(float tying, float? pruning, int rule, bool amongActiveStates)
    {
        BinarySvm[] machines = RandomMachines(OneVsOnePairs.CountFor(Classes) + 6);
        int[] counts = [100, 600, 300, 900, 500, 200, 700, 800, 400];
        StateClass[] states = [new(0, []), new(1, [0]), new(1, [1]), new(3, [2]), new(3, [4]), new(8, [])];
        var store = SupportVectorStore.Create(clouds.Points, machines);
        var model = new SvmHmmModel(
            new FeatureProjection(0, Matrix.AffineIdentity(6)), store, counts, 1, states,
            [new(1, 3, [300, 300], [300, 300, 300])]);
        var scoring = new SvmScoringSettings(tying, pruning, (ContextScoringRule)rule);
        bool[] isKept = ImplicitTying.KeptPairs(machines, PhoneOfClass, tying);
        IBlockScorer block = new SvmScorer(model, PhoneOfClass, scoring).CreateBlockScorer();
        var scores = new Panel(6);

        block.Load(frames.View);
        block.Score([0, 1, 2, 3, 4, 5], scores);

        for (int frame = 0; frame < Frames; frame++)
        {
            int[] activeStates = [0, 1, 2, 3, 4, 5];
            int[] competitors = [.. Enumerable.Range(0, Classes)];
            if (amongActiveStates)
            {
                activeStates = frame % 2 == 0 ? [1, 2, 3, 5] : [0, 1, 4];
                competitors = [.. activeStates.Select(state => states[state].Class).Distinct()];
                ((IActiveStateScorer)block).ScoreFrame(frame, activeStates, scores);
            }

            float[] vector = [.. frames[frame]];
            double Wins(int machine) =>
                1 / (1 + Math.Exp(machines[machine].Sigmoid.LogOddsAgainst((float)clouds.Decision(machines[machine], vector))));

            // Equation 6.7 for balanced clusters, and then the priors of the two classes.
            double InContext(int cluster)
            {
                double[] each = cluster < 2
                    ? [.. Enumerable.Range(0, 3).Select(rival => Wins(36 + (3 * cluster) + rival))]
                    : [.. Enumerable.Range(0, 2).Select(rival => 1 - Wins(36 + (3 * rival) + cluster - 2))];
                double wins = each.Aggregate((x, y) => x * y) * (cluster < 2 ? 600 : 900);
                return wins / (wins + (each.Select(p => 1 - p).Aggregate((x, y) => x * y) * (cluster < 2 ? 900 : 600)));
            }

            foreach (int state in activeStates)
            {
                (int own, int[] clusters) = states[state];
                int PairWith(int other) => OneVsOnePairs.IndexOf(Math.Min(own, other), Math.Max(own, other));
                bool IsInContext(int other) =>
                    rule == (int)ContextScoringRule.Product && PairWith(other) == OneVsOnePairs.IndexOf(1, 3);
                double[] kept =
                [
                    .. competitors
                        .Where(other => other != own && (IsInContext(other) || isKept[PairWith(other)]))
                        .Select(other => IsInContext(other) ? InContext(clusters[0])
                            : own < other ? Wins(PairWith(other)) : 1 - Wins(PairWith(other))),
                ];
                double posterior = 1 / (kept.Sum(p => 1 / p) - (kept.Length + 1 - 2));
                Assert.Equal(
                    Math.Log(posterior * model.ClassFrameCounts.Sum() / model.ClassFrameCounts[own]),
                    scores[state][frame] / StateScoreCombiner.ScoreScale, 2e-3);
            }
        }
    }

    [Fact]
    public void TyingTwoPhonesStatesRemovesTheFiveMachinesOfTheThesissFigure()
    {
        // Of the two inaccurate machines, the one within a phone ties nothing.
        (int, int)[] pairs = OneVsOnePairs.All(Classes);
        BinarySvm[] machines =
        [
            .. pairs.Select(pair => new BinarySvm([], [], 0, 1) { ValidationAccuracy = pair is (0, 4) or (6, 7) ? 0.6f : 0.9f }),
        ];

        bool[] isKept = ImplicitTying.KeptPairs(machines, PhoneOfClass, 0.9f);

        Assert.Equal([(0, 3), (0, 4), (0, 5), (1, 4), (2, 4)], pairs.Where((_, pair) => !isKept[pair]).Order());
    }

    [Fact]
    public void PruningKeepsTheLikelyClassesExactWithAFewOfTheMachines()
    {
        const int Many = 100;
        var random = new Random(3);
        (int Positive, int Negative)[] pairs = OneVsOnePairs.All(Many);
        for (int trial = 0; trial < 20; trial++)
        {
            (float[] logits, int evaluated) = ([.. Enumerable.Range(0, Many).Select(_ => 6 * random.Normal())], 0);
            var coupling = new PrunedCoupling(Many, [.. pairs.Select(_ => true)], 1000, pair =>
            {
                evaluated++;
                return logits[pairs[pair].Negative] - logits[pairs[pair].Positive];
            });

            float[] reciprocals = [.. coupling.InversePosteriors([.. logits.Select(_ => true)])];

            double total = Plain.LogSum(logits.Select(logit => (double)logit));
            Assert.Equal(Array.IndexOf(logits, logits.Max()), coupling.Leader);
            Assert.InRange(evaluated, Many - 1, pairs.Length / 5);
            Assert.All(logits.Index().Where(each => each.Item > logits.Max() - Math.Log(1000)), each =>
                Assert.Equal(total - each.Item, Math.Log(reciprocals[each.Index]), 0.02));
            Assert.All(logits.Index().Where(each => each.Item < logits.Max() - Math.Log(1000) - 0.02), each =>
                Assert.Equal(1000, reciprocals[each.Index] / reciprocals.Min(), 20.0));
        }
    }

    [Fact]
    public void TheRatioRuleRecoversEachClustersDensityOverItsClasss()
    {
        (int[] counts, double[] densities) = ([100, 300, 50, 150, 400], [0.2, 0.05, 1.5, 0.01, 0.3]);
        float[] logOdds =
        [
            .. from own in Enumerable.Range(0, 2)
               from rival in Enumerable.Range(2, 3)
               from _ in Enumerable.Range(0, Panel.Width)
               select (float)Math.Log(counts[rival] * densities[rival] / (counts[own] * densities[own])),
        ];
        var ratios = new Panel(5);

        new ContextClassPair(0, 1, counts[..2], counts[2..]).ComputeLogRatios(logOdds, ratios.Values);

        double Mixture(Range side) =>
            counts[side].Zip(densities[side]).Sum(each => each.First * each.Second) / counts[side].Sum();
        Assert.All(densities.Index(), each =>
            Assert.Equal(Math.Log(each.Item / Mixture(each.Index < 2 ? ..2 : 2..)), ratios[each.Index][5], 1e-4));
    }

    private BinarySvm[] RandomMachines(int count)
    {
        var random = new Random(count);
        BinarySvm Next(int index)
        {
            int[] vectors = [.. clouds.Rows.Where(row => row % 9 > 0 && random.Next(index % 5 == 0 ? 300 : 20) == 0)];
            float[] weights = [.. vectors.Select(_ => random.Normal() / 2)];
            return new BinarySvm(vectors, weights, random.Normal() / 2, 0.1f * (1 + (index % 3)))
            {
                Sigmoid = new PlattSigmoid(-1 - random.NextSingle(), random.Normal() / 3),
                ValidationAccuracy = 0.5f + (random.NextSingle() / 2),
            };
        }

        return [.. Enumerable.Range(0, count).Select(Next)];
    }
}
