using Sonant.Execution;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>The decisions of cross-validation on the points of two classes.</summary>
internal sealed record CrossValidationResult(float[] PositiveDecisions, float[] NegativeDecisions)
{
    public double PositiveRecall => PositiveDecisions.Count(decision => decision > 0) / (double)PositiveDecisions.Length;

    public double NegativeRecall => NegativeDecisions.Count(decision => decision <= 0) / (double)NegativeDecisions.Length;

    public double Accuracy =>
        ((PositiveRecall * PositiveDecisions.Length) + (NegativeRecall * NegativeDecisions.Length)) / (PositiveDecisions.Length + NegativeDecisions.Length);
}

/// <summary>Trains and validates two-class machines on subsets of the same points. Not thread-safe.</summary>
/// <param name="points">All of them.</param>
/// <param name="settings">The solver and its limits.</param>
/// <param name="workers">The threads of one machine.</param>
internal sealed class BinarySvmTrainer(KernelPoints points, SvmSettings settings, Workers workers)
{
    private const int KernelCacheValues = 40_000_000;
    private const float DefaultTolerance = 1e-3f, DefaultEpsilon = 1e-5f;

    // Validation takes a fifth of the points, but no fewer than this from the smaller class.
    private const int ValidationDivisor = 5, MinValidationPoints = 300;

    private readonly SmoSolver solver = new(points, KernelCacheValues, workers);
    private readonly KernelColumns columns = new(points, workers);
    private readonly StructList<DualVariable> variables = new();

    private WorkingSetSolver BallWorkingSet => field ??= new WorkingSetSolver(points);

    /// <summary>A machine of all the points, with the accuracy and the sigmoid of a cross-validation on some of them.</summary>
    public BinarySvm TrainCalibrated(ClassExamples positive, ClassExamples negative, SvmHyperparameters parameters)
    {
        BinarySvm machine = Train(positive.Rows, negative.Rows, parameters);
        int fewer = Math.Min(positive.Count, negative.Count);
        double share = Math.Max(1.0 / ValidationDivisor, (double)MinValidationPoints / fewer);
        ClassExamples Diluted(ClassExamples sample) => sample.Subsample((int)Math.Min(sample.Count, share * sample.Count));

        // With too few points to divide, the machine judges its own.
        CrossValidationResult validation = fewer < ClassExamples.FoldCount
            ? new CrossValidationResult(DecisionValues(machine, positive.Rows), DecisionValues(machine, negative.Rows))
            : CrossValidate(Diluted(positive), Diluted(negative), parameters);
        return machine with
        {
            Sigmoid = PlattSigmoid.Fit(validation.PositiveDecisions, validation.NegativeDecisions),
            ValidationAccuracy = (float)validation.Accuracy,
        };
    }

    /// <summary>
    /// Cross-validates. With <paramref name="balancedClassSize"/>, each fold trains on at most so many of each class, and equally.
    /// </summary>
    public CrossValidationResult CrossValidate(ClassExamples positive, ClassExamples negative, SvmHyperparameters parameters, int? balancedClassSize = null)
    {
        (int[] positiveFolds, int[] negativeFolds) = (positive.AssignFolds(), negative.AssignFolds());
        (List<float> positives, List<float> negatives) = ([], []);
        for (int fold = 0; fold < ClassExamples.FoldCount; fold++)
        {
            int[] Part(ClassExamples sample, int[] folds, bool held) => [.. sample.Rows.Where((_, i) => (folds[i] == fold) == held)];
            (int[] first, int[] second) = (Part(positive, positiveFolds, false), Part(negative, negativeFolds, false));
            int most = balancedClassSize is { } limit ? Math.Min(limit, Math.Min(first.Length, second.Length)) : int.MaxValue;
            int[] Limited(int[] rows) => Array.ConvertAll(ClassExamples.EvenlySpacedIndices(rows.Length, most), i => rows[i]);
            BinarySvm machine = Train(Limited(first), Limited(second), parameters);
            int[] tested = Part(positive, positiveFolds, true);
            float[] decisions = DecisionValues(machine, [.. tested, .. Part(negative, negativeFolds, true)]);
            positives.AddRange(decisions.AsSpan(0, tested.Length));
            negatives.AddRange(decisions.AsSpan(tested.Length));
        }

        return new CrossValidationResult([.. positives], [.. negatives]);
    }

    /// <summary>If a class has no points, the machine always decides for the other.</summary>
    public BinarySvm Train(int[] positive, int[] negative, SvmHyperparameters parameters)
    {
        CoreSet Core() => new(points, positive, negative, parameters, settings, workers);
        BinarySvm machine = settings.Solver switch
        {
            _ when positive.Length == 0 || negative.Length == 0 => new([], [], positive.Length > 0 ? 1 : -1, parameters.Gamma),
            SolverKind.CoreVector => EnclosingBallSolvers.TrainCoreVectorMachine(Core(), solver, settings.Tolerance ?? DefaultEpsilon),
            SolverKind.BallVector => EnclosingBallSolvers.TrainBallVectorMachine(Core(), BallWorkingSet, settings.Tolerance ?? DefaultEpsilon),
            _ => TrainWithSmo(positive, negative, parameters),
        };
        return machine with { Cost = parameters.Cost };
    }

    public float[] DecisionValues(BinarySvm machine, int[] rows) => [.. columns.DecisionValues(machine, rows)];

    // Each variable is α times its sign, so that their sum is 0.
    private BinarySvm TrainWithSmo(int[] positive, int[] negative, SvmHyperparameters parameters)
    {
        Span<DualVariable> all = variables.Reset(positive.Length + negative.Length);
        for (int i = 0; i < all.Length; i++)
        {
            all[i] = i < positive.Length
                ? new DualVariable(positive[i], 1, 0, parameters.Cost) { Gradient = 1 }
                : new DualVariable(negative[i - positive.Length], -1, -parameters.Cost, 0) { Gradient = -1 };
        }

        // The first working sets are the first points, which should be typical of all.
        new Random(settings.Seed).Shuffle(all);
        bool solved = solver.Solve(all, new DualMatrix(parameters.Gamma), settings.Tolerance ?? DefaultTolerance);
        (double objective, double gradients, int free) = (0, 0, 0);
        foreach (DualVariable each in all)
        {
            objective += each.Value * (each.Sign + each.Gradient) / 2;
            (gradients, free) = each.IsFree ? (gradients + each.Gradient, free + 1) : (gradients, free);
        }

        (float high, float low) = DualVariable.GradientExtremes(all);
        BinarySvm machine = BinarySvm.FromDualVariables(all, each => each.Value, free > 0 ? gradients / free : (high + low) / 2, parameters.Gamma);
        return machine with { DualObjective = objective, HitIterationLimit = !solved };
    }
}
