using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using Sonant.Execution;
using Sonant.Hmm;
using Sonant.IO;
using Sonant.LargeMargin;
using Sonant.Numerics;
using Matrix = Sonant.Numerics.Matrix;

namespace Sonant.Tests.LargeMargin;

public sealed class SolverTests
{
    private static readonly Workers Workers = new(2);
    private static readonly MarginObjective Objective = new(() => new FrameMarginLoss(new float[3], 1), TracePenalty: 0.01);

    [Fact]
    public void MaximumLikelihoodFindsAPlantedMixtureOfCorrelatedGaussians()
    {
        var random = new Random(1);
        Matrix<double>[] roots = [CreateMatrix.Dense(2, 2, [1, 0.9, 0, 0.4]), CreateMatrix.Dense(2, 2, [0.5, -1, 0, 1])];
        Vector<double>[] means = [CreateVector.Dense([-2.0, 1]), CreateVector.Dense([2.0, 0])];
        var frames = new Matrix(20_000, 2);
        for (int frame = 0; frame < frames.RowCount; frame++)
        {
            int source = frame % 4 == 0 ? 0 : 1;
            Vector<double> point = means[source] + (roots[source] * CreateVector.Dense<double>(2, _ => random.Normal()));
            (frames[frame, 0], frames[frame, 1]) = ((float)point[0], (float)point[1]);
        }

        double Density(int frame) => Enumerable.Range(0, 2).Sum(source => (source == 0 ? 0.25 : 0.75)
            * new MatrixNormal(
                means[source].ToColumnMatrix(),
                roots[source].TransposeAndMultiply(roots[source]),
                CreateMatrix.DenseIdentity<double>(1))
                .Density(CreateMatrix.Dense<double>(2, 1, (i, _) => frames[frame, i])));
        var scores = new FrameScores(
            EllipsoidEstimator.Estimate(
                [new MarginExample(frames, new int[frames.RowCount])], EllipsoidEstimator.ClassOccupancies, [0], 2, Workers));
        scores.LoadBlock(frames.View, 0);
        scores.Request(0);

        // Scores are log densities but for a constant.
        double[] gaps = [.. Enumerable.Range(0, Panel.Width).Select(frame => scores.RowOf(0)[frame] - Math.Log(Density(frame)))];
        Assert.InRange(gaps.Max() - gaps.Min(), 0, 0.3);
    }

    [Fact]
    public void BothSolversNearTheSameMinimumOfAConvexLossAndEveryMatrixStaysPositiveSemidefinite()
    {
        (MarginModel start, MarginExample[] examples) = Problem();
        double Solve(IMarginSolver solver, int passes)
        {
            MarginModel model = start;
            for (int pass = 0; pass < passes; pass++)
            {
                Ellipsoids ellipsoids = (model = solver.RunPass(pass, examples).Model).Ellipsoids;
                Assert.All(
                    Enumerable.Range(0, ellipsoids.Count),
                    each => Assert.InRange(ellipsoids.MatrixOf(each).Evd().EigenValues.Min(value => value.Real), -1e-5, 1e5));
            }

            return ValueOf(model, examples);
        }

        double batch = Solve(new BatchSolver(start, Objective, new MarginSolverSettings(true, 150, 0, 0), Workers), 150);
        double stochastic = Solve(
            new StochasticSolver(start, Objective, examples, new MarginSolverSettings(false, 60, 0.02, 0), Workers), 60);

        Assert.InRange(batch / ValueOf(start, examples), 0.1, 0.95);
        Assert.InRange(stochastic / batch, 0.95, 1.02);
    }

    [Fact]
    public void ProjectionClipsTheNegativeEigenvalues()
    {
        // The eigenvalues are 3 along (1, 1) and -1 along (1, -1).
        Matrix<double> projected = BatchSolver.ProjectToSemidefinite(CreateMatrix.DenseOfArray(new[,] { { 1.0, 2 }, { 2, 1 } }));

        Assert.All(projected.Enumerate(), value => Assert.Equal(1.5, value, 1e-12));
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(95)]
    public void DivergenceKeepsTheBestPassAndSaysSo(double disaster)
    {
        (MarginModel start, MarginExample[] examples) = Problem();
        (List<Problem> warnings, List<MarginModel> seen, double[] errors) = ([], [], [30, 20, 25, disaster, 1]);
        var training = new MarginTrainer(new MarginSolverSettings(false, 4, 0.003, 0), Checkpoint.None, warnings, Workers);

        MarginModel kept = training.Train(start, Objective, examples, model =>
        {
            seen.Add(model);
            return errors[seen.Count - 1];
        });

        Assert.Same(seen[1], kept);
        Assert.Contains("diverged in pass 3, so the model is that of pass 1", Assert.Single(warnings).Cause);
    }

    [Theory]
    [InlineData(20, true)]
    [InlineData(25, false)]
    public void HeldOutExamplesReturnHalfwayUnlessTheirErrorHasRisen(double secondError, bool returns)
    {
        (MarginModel start, MarginExample[] examples) = Problem();
        MarginExample[] relabelled = [.. examples.Select(example => example with { Classes = new int[12] })];
        double[] errors = [30, 20, secondError, 19, 18];
        (double Loss, int Measurements) Train(MarginExample[] returning)
        {
            var settings = new MarginSolverSettings(false, 4, 0.02, 0);
            var trainer = new MarginTrainer(settings, Checkpoint.None, [], Workers) { ReturningExamples = returning };
            int measurements = 0;
            MarginModel model = trainer.Train(start, Objective, examples, _ => errors[measurements++]);
            return (ValueOf(model, relabelled), measurements);
        }

        (double loss, int measurements) = Train(relabelled);

        Assert.Equal(returns ? 3 : 5, measurements);
        Assert.InRange(loss / Train([]).Loss, returns ? 0 : 1, returns ? 0.9 : 1);
    }

    private static double ValueOf(MarginModel model, MarginExample[] examples) =>
        new MarginGradient(model, Objective, 0, Workers).Evaluate(examples, 0);

    // Three overlapping classes with heavy tails, which Gaussians fit badly.
    private static (MarginModel Start, MarginExample[] Examples) Problem()
    {
        var random = new Random(3);
        MarginExample Next()
        {
            int[] classes = [.. Enumerable.Range(0, 12).Select(i => i % 3)];
            float[] values = [.. classes.SelectMany(@class =>
                Enumerable.Range(0, 3).Select(i => (i == @class ? 1.5f : 0) + (float)StudentT.Sample(random, 0, 0.6, 3)))];
            return new MarginExample(new Matrix(12, 3, values), classes);
        }

        MarginExample[] examples = [.. Enumerable.Range(0, 50).Select(_ => Next())];
        Ellipsoids start = EllipsoidEstimator.Estimate(examples, EllipsoidEstimator.ClassOccupancies, new float[3], 1, Workers);
        return (new MarginModel(start, []), examples);
    }
}
