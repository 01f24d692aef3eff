using System.Numerics.Tensors;
using Sonant.Execution;
using Sonant.Svm;

namespace Sonant.Tests.Svm;

public sealed class SolverTests
{
    [Theory]
    [InlineData(2, 1, false, 1)]
    [InlineData(7, 0, false, 100)]
    [InlineData(129, 1, false, 0.01f)]
    [InlineData(700, 1, false, 30)]
    [InlineData(3000, 4, false, 2)]
    [InlineData(60, 1, true, 1)]
    [InlineData(2000, 3, true, 0.5f)]
    public void SmoClosesTheDualityGap(int count, float gap, bool isLinear, float cost)
    {
        var clouds = new Clouds(count, 5, gap, isLinear);

        BinarySvm machine = clouds.Train(new(cost, 0.3f));

        double[] decisions = clouds.Decisions(machine);
        double norm =
            machine.SupportVectors.Zip(machine.Coefficients).Sum(each => each.Second * (decisions[each.First] - machine.Bias));
        double primal = (norm / 2) + (cost * clouds.Rows.Sum(row => Math.Max(0, 1 - (Clouds.SignOf(row) * decisions[row]))));
        double dual = machine.Coefficients.Sum(weight => Math.Abs((double)weight)) - (norm / 2);
        Assert.False(machine.HitIterationLimit);
        Assert.All(
            machine.SupportVectors.Zip(machine.Coefficients), each =>
                Assert.InRange(Clouds.SignOf(each.First) * each.Second, 0, cost));
        Assert.Equal(0, machine.Coefficients.Sum(weight => (double)weight), 1e-4 * cost);
        Assert.Equal(dual, machine.DualObjective, 1e-4 * dual);
        Assert.InRange(primal / dual, 1 - 1e-5, 1.003 + (0.0005 * cost));
    }

    [Fact]
    public void ACacheOfAFewRowsAndManyThreadsChangeNothing()
    {
        var clouds = new Clouds(1500, 4, 1.5f);
        DualVariable[] Solve(int cachedValues)
        {
            DualVariable[] all =
            [
                .. clouds.Rows.Select(Clouds.SignOf).Select(
                    (sign, row) => new DualVariable(row, sign, Math.Min(0, 5 * sign), Math.Max(0, 5 * sign)) { Gradient = sign }),
            ];
            Assert.True(new SmoSolver(clouds.Points, cachedValues, new Workers(1)).Solve(all, new DualMatrix(0.5f), 1e-4f));
            return all;
        }

        Assert.All(Solve(10_000_000).Zip(Solve(5000)), pair => Assert.Equal(pair.First.Gradient, pair.Second.Gradient, 0.003));
        var large = new Clouds(24_000, 3, 6);
        Assert.Equal(large.Train(new(1, 0.3f)).Coefficients, large.Train(new(1, 0.3f), threads: 3).Coefficients);
    }

    [Fact]
    public void TheCoreVectorMachineIsTheOneWithSquaredSlack()
    {
        const float Cost = 1, Gamma = 0.2f;
        var clouds = new Clouds(400, 3, 2.5f);

        BinarySvm machine = clouds.Train(new(Cost, Gamma), new() { Solver = SolverKind.CoreVector, Tolerance = 1e-6f });

        // Coordinate descent on the same machine's dual, which has no equality since the bias is regularised.
        double[] weights = new double[400], expected = new double[400];
        double[][] kernel =
            [.. clouds.Rows.Select(i => clouds.Rows.Select(j => 1 + clouds.Kernel(i, clouds.Vectors[j], Gamma)).ToArray())];
        foreach (int row in new Random(1).GetItems([.. clouds.Rows], 100_000))
        {
            int sign = Clouds.SignOf(row);
            double change = Math.Max(-weights[row], (1 - (sign * expected[row]) - (weights[row] / Cost)) / (2 + (1 / Cost)));
            weights[row] += change;
            TensorPrimitives.MultiplyAdd(kernel[row], sign * change, expected, expected);
        }

        Assert.All(expected.Zip(clouds.Decisions(machine)), pair => Assert.Equal(pair.First, pair.Second, 0.01));
    }

    [Fact]
    public void TheBallVectorMachinesBallHoldsEveryPoint()
    {
        const float Cost = 2, Epsilon = 1e-5f, Radius2 = 2 + (1 / Cost);
        var clouds = new Clouds(400, 3, 2.5f);

        BinarySvm machine = clouds.Train(new(Cost, 0.2f), new() { Solver = SolverKind.BallVector, Tolerance = Epsilon });

        // The centre's coefficients add up to 1, which gives the scale of the decisions.
        (double scale, double[] decisions) =
            (machine.Coefficients.Sum(weight => Math.Abs((double)weight)), clouds.Decisions(machine));
        double Share(int row) =>
            Math.Abs(machine.Coefficients.ElementAtOrDefault(Array.IndexOf(machine.SupportVectors, row))) / scale;
        double[] products = [.. clouds.Rows.Select(row => (Clouds.SignOf(row) * decisions[row] / scale) + (Share(row) / Cost))];
        double norm = clouds.Rows.Sum(row => Share(row) * products[row]);
        double furthest = Math.Sqrt((norm - (2 * products.Min()) + Radius2) / Radius2);
        Assert.Equal(norm, machine.DualObjective, 1e-3 * norm);
        Assert.InRange(furthest, 1 - Epsilon, 1 + (1.05 * Epsilon));
    }

    [Theory]
    [InlineData((int)SolverKind.CoreVector)]
    [InlineData((int)SolverKind.BallVector)]
    public void TheBallSolversKeepToALimitOnSupportVectors(int solver)
    {
        var clouds = new Clouds(4000, 5, 8);
        var settings = new SvmSettings { Solver = (SolverKind)solver };

        (BinarySvm free, BinarySvm limited) =
            (clouds.Train(new(1, 0.1f), settings), clouds.Train(new(1, 0.1f), settings with { MaxSupportVectors = 25 }));

        Assert.InRange(free.SupportVectors.Length, 26, 1000);
        Assert.InRange(limited.SupportVectors.Length, 2, 25);
        Assert.InRange(clouds.Decisions(limited).Where((decision, row) => decision * Clouds.SignOf(row) < 0).Count(), 0, 40);
    }

    [Theory]
    [InlineData((int)SolverKind.Smo)]
    [InlineData((int)SolverKind.CoreVector)]
    [InlineData((int)SolverKind.BallVector)]
    public void TwoClassesOfTheSameVectorsGetEvenOddsAndChanceAccuracy(int solver)
    {
        var clouds = new Clouds(600, 3, 0);
        float[] twice = [.. clouds.Vectors.RowRange(0, 300), .. clouds.Vectors.RowRange(0, 300)];
        ClassExamples[] samples = ClassExamples.ByClass([.. clouds.Rows.Select(row => row / 300)], 2);
        var trainer =
            new BinarySvmTrainer(
                new KernelPoints(new(twice, 600, 3, 3), false), new() { Solver = (SolverKind)solver }, new Workers(1));

        BinarySvm machine = trainer.TrainCalibrated(samples[0], samples[1], new(4, 0.3f));

        Assert.Equal(0.5, machine.ValidationAccuracy, 1e-6);
        Assert.All(
            trainer.DecisionValues(machine, samples[0].Rows), decision =>
                Assert.Equal(0, machine.Sigmoid.LogOddsAgainst(decision), 0.01));
    }
}
