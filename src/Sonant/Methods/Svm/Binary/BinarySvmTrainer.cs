using Sonant.Execution;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>
/// Trains, cross-validates and calibrates binary SVMs, one at a time, on subsets of the same points. Not thread-safe.
/// </summary>
/// <param name="points">The training points of all classes.</param>
/// <param name="settings">The solver and its limits.</param>
/// <param name="workers">The threads that work on one SVM.</param>
internal sealed class BinarySvmTrainer(KernelPoints points, SvmSettings settings, Workers workers)
{
    private const int KernelCacheValues = 40_000_000;

    // The defaults of SvmSettings.Tolerance.
    private const float DefaultSmoTolerance = 1e-3f, DefaultBallEpsilon = 1e-5f;

    // Calibration cross-validates on a fifth of the points (Bolaños 2008, section 5.1.2), or on more if that would leave the
    // smaller class with fewer than MinValidationPoints.
    private const int ValidationDivisor = 5, MinValidationPoints = 300;

    private readonly SmoSolver solver = new(points, KernelCacheValues, workers);
    private readonly KernelColumns columns = new(points, workers);
    private readonly StructList<DualVariable> variableBuffer = new();

    private WorkingSetSolver BallWorkingSet => field ??= new WorkingSetSolver(points);

    /// <summary>Trains an SVM on all the examples, and cross-validates on a subsample to get its sigmoid and accuracy.</summary>
    public BinarySvm TrainCalibrated(ClassExamples positive, ClassExamples negative, SvmHyperparameters parameters)
    {
        BinarySvm svm = Train(positive.Rows, negative.Rows, parameters);
        int smallerCount = Math.Min(positive.Count, negative.Count);
        CrossValidationResult validation;
        if (smallerCount < ClassExamples.FoldCount)
        {
            // There are too few points to divide into folds, so the SVM is calibrated on its own training points.
            validation = new CrossValidationResult(DecisionValues(svm, positive.Rows), DecisionValues(svm, negative.Rows));
        }
        else
        {
            double fraction = Math.Max(1.0 / ValidationDivisor, (double)MinValidationPoints / smallerCount);
            validation = CrossValidate(Subsample(positive, fraction), Subsample(negative, fraction), parameters);
        }

        return svm with
        {
            Sigmoid = PlattSigmoid.Fit(validation.PositiveDecisions, validation.NegativeDecisions),
            ValidationAccuracy = (float)validation.Accuracy,
        };
    }

    /// <summary>
    /// Evaluates each fold with an SVM trained on the other folds. If <paramref name="balancedClassSize"/> is given, each of
    /// those SVMs trains on the same number of points from both classes, and on at most that many.
    /// </summary>
    public CrossValidationResult CrossValidate(
        ClassExamples positive, ClassExamples negative, SvmHyperparameters parameters, int? balancedClassSize = null)
    {
        int[] positiveFolds = positive.AssignFolds();
        int[] negativeFolds = negative.AssignFolds();
        List<float> positiveDecisions = [];
        List<float> negativeDecisions = [];
        for (int fold = 0; fold < ClassExamples.FoldCount; fold++)
        {
            (int[] positiveTraining, int[] positiveHeldOut) = HoldOut(positive.Rows, positiveFolds, fold);
            (int[] negativeTraining, int[] negativeHeldOut) = HoldOut(negative.Rows, negativeFolds, fold);
            if (balancedClassSize is { } maxSize)
            {
                int size = Math.Min(maxSize, Math.Min(positiveTraining.Length, negativeTraining.Length));
                positiveTraining = ClassExamples.EvenlySpaced(positiveTraining, size);
                negativeTraining = ClassExamples.EvenlySpaced(negativeTraining, size);
            }

            BinarySvm svm = Train(positiveTraining, negativeTraining, parameters);
            float[] decisions = DecisionValues(svm, [.. positiveHeldOut, .. negativeHeldOut]);
            positiveDecisions.AddRange(decisions.AsSpan(0, positiveHeldOut.Length));
            negativeDecisions.AddRange(decisions.AsSpan(positiveHeldOut.Length));
        }

        return new CrossValidationResult([.. positiveDecisions], [.. negativeDecisions]);
    }

    /// <summary>Trains an uncalibrated SVM. If one class has no points, the SVM always decides for the other.</summary>
    public BinarySvm Train(int[] positive, int[] negative, SvmHyperparameters parameters)
    {
        if (positive.Length == 0 || negative.Length == 0)
        {
            float bias = positive.Length > 0 ? 1 : -1;
            return new BinarySvm([], [], bias, parameters.Gamma) { Cost = parameters.Cost };
        }

        CoreSet CreateCoreSet() => new(points, positive, negative, parameters, settings, workers);
        float epsilon = settings.Tolerance ?? DefaultBallEpsilon;
        BinarySvm svm = settings.Solver switch
        {
            SolverKind.CoreVector => EnclosingBallSolvers.TrainCoreVectorMachine(CreateCoreSet(), solver, epsilon),
            SolverKind.BallVector => EnclosingBallSolvers.TrainBallVectorMachine(CreateCoreSet(), BallWorkingSet, epsilon),
            _ => TrainWithSmo(positive, negative, parameters),
        };
        return svm with { Cost = parameters.Cost };
    }

    /// <summary>Returns the SVM's decision value on each of the given points.</summary>
    public float[] DecisionValues(BinarySvm svm, int[] rows) => [.. columns.DecisionValues(svm, rows)];

    private static ClassExamples Subsample(ClassExamples examples, double fraction) =>
        examples.Subsample((int)Math.Min(examples.Count, fraction * examples.Count));

    private static (int[] Training, int[] HeldOut) HoldOut(int[] rows, int[] folds, int fold) =>
        ([.. rows.Where((_, i) => folds[i] != fold)], [.. rows.Where((_, i) => folds[i] == fold)]);

    // The bias is the gradient that all free variables have at the optimum. With none free, it lies between the extremes.
    private static double EstimateBias(ReadOnlySpan<DualVariable> variables)
    {
        double gradientSum = 0;
        int freeCount = 0;
        foreach (DualVariable variable in variables)
        {
            if (variable.IsFree)
            {
                gradientSum += variable.Gradient;
                freeCount++;
            }
        }

        if (freeCount > 0)
        {
            return gradientSum / freeCount;
        }

        (float high, float low) = DualVariable.GradientExtremes(variables);
        return (high + low) / 2;
    }

    // Solves the hinge-loss dual (Bolaños 2008, eq. 2.12 to 2.14). Each variable is α times its label, so their sum is 0.
    private BinarySvm TrainWithSmo(int[] positive, int[] negative, SvmHyperparameters parameters)
    {
        Span<DualVariable> variables = variableBuffer.Reset(positive.Length + negative.Length);
        for (int i = 0; i < positive.Length; i++)
        {
            variables[i] = new DualVariable(positive[i], 1, 0, parameters.Cost) { Gradient = 1 };
        }

        for (int i = 0; i < negative.Length; i++)
        {
            variables[positive.Length + i] = new DualVariable(negative[i], -1, -parameters.Cost, 0) { Gradient = -1 };
        }

        // The first working sets are simply the first variables, so those should be typical of all.
        new Random(settings.Seed).Shuffle(variables);
        bool converged = solver.Solve(variables, new DualMatrix(parameters.Gamma), settings.Tolerance ?? DefaultSmoTolerance);

        double objective = 0;
        foreach (DualVariable variable in variables)
        {
            objective += variable.Value * (variable.Sign + variable.Gradient) / 2;
        }

        var svm = BinarySvm.FromDualVariables(variables, variable => variable.Value, EstimateBias(variables), parameters.Gamma);
        return svm with { DualObjective = objective, HitIterationLimit = !converged };
    }
}
