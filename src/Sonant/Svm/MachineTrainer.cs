using Sonant.Execution;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>The decisions of cross-validation on the points of two classes.</summary>
internal sealed record Validation(float[] Positive, float[] Negative)
{
    public double PositiveRecall => Positive.Count(decision => decision > 0) / (double)Positive.Length;

    public double NegativeRecall => Negative.Count(decision => decision <= 0) / (double)Negative.Length;

    public double Accuracy =>
        ((PositiveRecall * Positive.Length) + (NegativeRecall * Negative.Length)) / (Positive.Length + Negative.Length);
}

/// <summary>Trains and validates two-class machines on subsets of the same points. Not thread-safe.</summary>
/// <param name="points">All of them.</param>
/// <param name="settings">The solver and its limits.</param>
/// <param name="workers">The threads of one machine.</param>
internal sealed class MachineTrainer(Points points, SvmSettings settings, Workers workers)
{
    private const int CachedValues = 40_000_000;
    private const float UsualTolerance = 1e-3f, UsualEpsilon = 1e-5f;

    // Validation takes a fifth of the points, but no fewer than this from the smaller class.
    private const int Dilution = 5, FewestValidated = 300;

    private readonly Smo solver = new(points, CachedValues, workers);
    private readonly KernelColumns columns = new(points, workers);
    private readonly Growable<DualVariable> variables = new();

    private WorkingSet Block => field ??= new WorkingSet(points);

    /// <summary>A machine of all the points, with the accuracy and the sigmoid of a cross-validation on some of them.</summary>
    public Machine Fit(Sample positive, Sample negative, Hyperparameters parameters)
    {
        Machine machine = Train(positive.Rows, negative.Rows, parameters);
        int fewer = Math.Min(positive.Count, negative.Count);
        double share = Math.Max(1.0 / Dilution, (double)FewestValidated / fewer);
        Sample Diluted(Sample sample) => sample.Diluted((int)Math.Min(sample.Count, share * sample.Count));

        // With too few points to divide, the machine judges its own.
        Validation validation = fewer < Sample.Folds
            ? new Validation(Decide(machine, positive.Rows), Decide(machine, negative.Rows))
            : Validate(Diluted(positive), Diluted(negative), parameters);
        return machine with
        {
            Sigmoid = Sigmoid.Fit(validation.Positive, validation.Negative),
            Accuracy = (float)validation.Accuracy,
        };
    }

    /// <summary>
    /// Cross-validates. With <paramref name="balanced"/>, each fold trains on at most so many of each class, and equally.
    /// </summary>
    public Validation Validate(Sample positive, Sample negative, Hyperparameters parameters, int? balanced = null)
    {
        (int[] positiveFolds, int[] negativeFolds) = (positive.FoldNumbers(), negative.FoldNumbers());
        (List<float> positives, List<float> negatives) = ([], []);
        for (int fold = 0; fold < Sample.Folds; fold++)
        {
            int[] Part(Sample sample, int[] folds, bool held) => [.. sample.Rows.Where((_, i) => (folds[i] == fold) == held)];
            (int[] first, int[] second) = (Part(positive, positiveFolds, false), Part(negative, negativeFolds, false));
            int most = balanced is { } limit ? Math.Min(limit, Math.Min(first.Length, second.Length)) : int.MaxValue;
            int[] Limited(int[] rows) => Array.ConvertAll(Sample.Spaced(rows.Length, most), i => rows[i]);
            Machine machine = Train(Limited(first), Limited(second), parameters);
            int[] tested = Part(positive, positiveFolds, true);
            float[] decisions = Decide(machine, [.. tested, .. Part(negative, negativeFolds, true)]);
            positives.AddRange(decisions.AsSpan(0, tested.Length));
            negatives.AddRange(decisions.AsSpan(tested.Length));
        }

        return new Validation([.. positives], [.. negatives]);
    }

    /// <summary>If a class has no points, the machine always decides for the other.</summary>
    public Machine Train(int[] positive, int[] negative, Hyperparameters parameters)
    {
        CoreSet Core() => new(points, positive, negative, parameters, settings, workers);
        Machine machine = settings.Solver switch
        {
            _ when positive.Length == 0 || negative.Length == 0 => new([], [], positive.Length > 0 ? 1 : -1, parameters.Gamma),
            SolverKind.CoreVector => EnclosingBalls.CoreVectors(Core(), solver, settings.Tolerance ?? UsualEpsilon),
            SolverKind.BallVector => EnclosingBalls.BallVectors(Core(), Block, settings.Tolerance ?? UsualEpsilon),
            _ => WithHinge(positive, negative, parameters),
        };
        return machine with { Cost = parameters.Cost };
    }

    public float[] Decide(Machine machine, int[] rows) => [.. columns.Decide(machine, rows)];

    // Each variable is α times its sign, so that their sum is 0.
    private Machine WithHinge(int[] positive, int[] negative, Hyperparameters parameters)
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
        bool solved = solver.Solve(all, new DualMatrix(parameters.Gamma), settings.Tolerance ?? UsualTolerance);
        (double objective, double gradients, int free) = (0, 0, 0);
        foreach (DualVariable each in all)
        {
            objective += each.Value * (each.Sign + each.Gradient) / 2;
            (gradients, free) = each.IsFree ? (gradients + each.Gradient, free + 1) : (gradients, free);
        }

        (float high, float low) = DualVariable.Extremes(all);
        Machine machine = Machine.Of(all, each => each.Value, free > 0 ? gradients / free : (high + low) / 2, parameters.Gamma);
        return machine with { Objective = objective, IsUnfinished = !solved };
    }
}
