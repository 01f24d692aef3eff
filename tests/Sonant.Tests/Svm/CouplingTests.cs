using Sonant.Features;
using Sonant.Numerics;
using Sonant.Svm;

namespace Sonant.Tests.Svm;

public sealed class CouplingTests
{
    private const int Classes = 9, Frames = 20;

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
    [InlineData(0, null, (int)ContextScoringRule.None)]
    [InlineData(0.7f, null, (int)ContextScoringRule.None)]
    [InlineData(0.7f, 1e15f, (int)ContextScoringRule.None)]
    [InlineData(0, null, (int)ContextScoringRule.Product)]
    [InlineData(0.7f, 1e15f, (int)ContextScoringRule.Product)]
    public void AStateScoresAsTheThesisWritesIt(float tying, float? pruning, int rule)
    {
        BinarySvm[] machines = RandomMachines(OneVsOnePairs.CountFor(Classes) + 6);
        int[] counts = [100, 600, 300, 900, 500, 200, 700, 800, 400];
        StateClass[] states = [new(0, []), new(1, [0]), new(1, [1]), new(3, [2]), new(3, [4]), new(8, [])];
        var store = SupportVectorStore.Create(clouds.Points, machines);
        var model = new SvmHmmModel(
            new FeatureProjection(0, Matrix.AffineIdentity(6)), store, counts, 1, states,
            [new(1, 3, [300, 300], [300, 300, 300])]);
        (var block, var scores) =
            (new SvmScorer(model, new(tying, pruning, (ContextScoringRule)rule)).CreateBlockScorer(), new Panel(6));

        block.Load(frames.View);
        block.Score([0, 1, 2, 3, 4, 5], scores);

        for (int frame = 0; frame < Frames; frame++)
        {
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

            foreach ((int state, (int own, int[] clusters)) in states.Index())
            {
                int PairWith(int other) => OneVsOnePairs.IndexOf(Math.Min(own, other), Math.Max(own, other));
                bool IsInContext(int other) =>
                    rule == (int)ContextScoringRule.Product && PairWith(other) == OneVsOnePairs.IndexOf(1, 3);
                double[] kept =
                [
                    .. Enumerable.Range(0, Classes)
                        .Where(other =>
                            other != own && (IsInContext(other) || machines[PairWith(other)].ValidationAccuracy >= tying))
                        .Select(other => IsInContext(other) ? InContext(clusters[0])
                            : own < other ? Wins(PairWith(other)) : 1 - Wins(PairWith(other))),
                ];
                double posterior = 1 / (kept.Sum(p => 1 / p) - (kept.Length + 1 - 2));
                Assert.Equal(
                    Math.Log(posterior * model.ClassFrameCounts.Sum() / model.ClassFrameCounts[own]),
                    scores[state][frame] / SvmScorer.ScoreScale, 2e-3);
            }
        }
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

            float[] reciprocals = [.. coupling.InversePosteriors()];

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
