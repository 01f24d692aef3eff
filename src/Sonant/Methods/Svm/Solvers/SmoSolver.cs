using System.Runtime.CompilerServices;
using Sonant.Execution;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>Solves an SVM's dual problem of any size, by decomposition into subproblems. Not thread-safe.</summary>
/// <remarks>
/// Each round optimises a subproblem, and then updates all gradients at once, which is a matrix product. The subproblem is
/// normally a working set of the variables that violate the optimality conditions most, and goes to a
/// <see cref="WorkingSetSolver"/>. When half the variables are firmly at their bounds, the subproblem is all the other variables
/// ("shrinking"), and is solved recursively.
/// </remarks>
/// <param name="points">The training points that the variables refer to.</param>
/// <param name="cachedValues">The kernel cache's size in floats. All shrunken problems together take half as much again.</param>
/// <param name="workers">The threads that work on this one problem.</param>
internal sealed class SmoSolver(KernelPoints points, int cachedValues, Workers workers)
{
    // A subproblem is only solved until its violation is this fraction of the whole problem's, since its optimum moves when the
    // other variables do.
    private const float WorkingSetToleranceRatio = 0.1f, ShrunkenToleranceRatio = 0.01f;

    // A working set is solved to just below the tolerance, so that rounding cannot leave it solved and the whole problem not.
    private const float ToleranceSafetyFactor = 0.9f;

    // A working set holds about one variable in this many, and gets this many SMO steps for each of its variables.
    private const int WorkingSetDivisor = 32, StepsPerVariable = 20;

    // The solver gives up after the greater of these two numbers of SMO steps.
    private const long MinStepLimit = 5_000_000, StepLimitPerVariable = 200;

    private const float Increase = 1, Decrease = -1;

    private readonly KernelCache cache = new(points, cachedValues, workers);
    private readonly StructList<int> pointIndices = new();

    // The indices of the subproblem's variables, and the copies of them that are optimised.
    private readonly StructList<int> selected = new();
    private readonly StructList<DualVariable> subproblem = new();

    private readonly StructList<bool> isSelected = new();
    private readonly StructList<int> previousWorkingSet = new();
    private readonly StructList<(int Row, float Weight, bool ShouldCache)> changes = new();
    private readonly PriorityQueue<int, float> worstViolators = new();

    private WorkingSetSolver InnerSolver => field ??= new WorkingSetSolver(points);

    private SmoSolver ShrunkenSolver => field ??= new SmoSolver(points, cachedValues / 3, workers);

    /// <summary>
    /// Optimises the variables until the violation is within the tolerance, or returns false if the step limit is reached. The
    /// gradients must be consistent with the values on entry, and are so on return.
    /// </summary>
    public bool Solve(Span<DualVariable> variables, DualMatrix matrix, float tolerance)
    {
        long stepsLeft = Math.Max(MinStepLimit, StepLimitPerVariable * variables.Length);
        Solve(variables, matrix, tolerance, ref stepsLeft);
        return stepsLeft > 0;
    }

    private void Solve(Span<DualVariable> variables, DualMatrix matrix, float tolerance, ref long stepsLeft)
    {
        Load(variables, matrix);
        int paddedSize = KernelColumns.PaddedCount(1 + (variables.Length / WorkingSetDivisor));
        int workingSetSize = Math.Min(paddedSize, WorkingSetSolver.MaxVariables);
        while (stepsLeft > 0)
        {
            (float high, float low) = DualVariable.GradientExtremes(variables);
            float violation = high - low;
            bool canImprove = violation > tolerance;
            if (!canImprove)
            {
                return;
            }

            workers.ThrowIfCancelled();
            if (variables.Length > 2 * workingSetSize && TryShrink(variables, high, low))
            {
                float shrunkenTolerance = Math.Max(tolerance, ShrunkenToleranceRatio * violation);
                ShrunkenSolver.Solve(GatherSubproblem(variables), matrix, shrunkenTolerance, ref stepsLeft);
            }
            else
            {
                SelectWorkingSet(variables, workingSetSize);
                float relativeTolerance = variables.Length > workingSetSize ? WorkingSetToleranceRatio * violation : 0;
                float innerTolerance = Math.Max(ToleranceSafetyFactor * tolerance, relativeTolerance);
                int maxSteps = StepsPerVariable * workingSetSize;
                int steps = InnerSolver.Solve(GatherSubproblem(variables), matrix, innerTolerance, maxSteps);
                stepsLeft -= Math.Max(workingSetSize, steps);
            }

            ApplySubproblemChanges(variables, matrix);
        }
    }

    private void Load(Span<DualVariable> variables, DualMatrix matrix)
    {
        Span<int> indices = pointIndices.Reset(variables.Length);
        for (int i = 0; i < indices.Length; i++)
        {
            indices[i] = variables[i].Point;
        }

        cache.Load(indices, matrix.Gamma);
        previousWorkingSet.Clear();
    }

    // Selects all variables but those at a bound that no other variable could pair with now. Fails if over half are selected.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryShrink(Span<DualVariable> variables, float high, float low)
    {
        selected.Clear();
        for (int i = 0; i < variables.Length && 2 * selected.Count <= variables.Length; i++)
        {
            ref DualVariable variable = ref variables[i];
            if ((variable.CanIncrease && variable.Gradient >= low) || (variable.CanDecrease && variable.Gradient <= high))
            {
                selected.Add(i);
            }
        }

        return 2 * selected.Count <= variables.Length;
    }

    private void SelectWorkingSet(Span<DualVariable> variables, int size)
    {
        selected.Clear();
        isSelected.Reset(variables.Length).Clear();

        // Up to half the set is the newest free variables of the previous set, so that successive sets do not undo each other.
        for (int i = previousWorkingSet.Count - 1; i >= 0 && 2 * selected.Count < size; i--)
        {
            if (variables[previousWorkingSet[i]].IsFree)
            {
                Select(previousWorkingSet[i]);
            }
        }

        selected.Span.Reverse();

        // The two directions share the rest. The third call fills any room that the second leaves.
        SelectWorstViolators(variables, Increase, (size - selected.Count) / 2);
        SelectWorstViolators(variables, Decrease, size - selected.Count);
        SelectWorstViolators(variables, Increase, size - selected.Count);
        selected.Span.CopyTo(previousWorkingSet.Reset(selected.Count));
    }

    // Selects up to `count` more variables that can move in the direction, taking those whose gradient is steepest that way.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SelectWorstViolators(Span<DualVariable> variables, float direction, int count)
    {
        if (count <= 0)
        {
            return;
        }

        float slopeToBeat = float.NegativeInfinity;
        for (int i = 0; i < variables.Length; i++)
        {
            ref DualVariable variable = ref variables[i];
            float slope = direction * variable.Gradient;
            if (slope > slopeToBeat && (direction > 0 ? variable.CanIncrease : variable.CanDecrease) && !isSelected[i])
            {
                if (worstViolators.Count < count)
                {
                    worstViolators.Enqueue(i, slope);
                }
                else
                {
                    worstViolators.EnqueueDequeue(i, slope);
                    worstViolators.TryPeek(out _, out slopeToBeat);
                }
            }
        }

        foreach ((int index, _) in worstViolators.UnorderedItems)
        {
            Select(index);
        }

        worstViolators.Clear();
    }

    private void Select(int index)
    {
        selected.Add(index);
        isSelected[index] = true;
    }

    private Span<DualVariable> GatherSubproblem(Span<DualVariable> variables)
    {
        Span<DualVariable> copies = subproblem.Reset(selected.Count);
        for (int i = 0; i < copies.Length; i++)
        {
            copies[i] = variables[selected[i]];
        }

        return copies;
    }

    // Copies the subproblem's values back, and subtracts Q × their changes from all gradients.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ApplySubproblemChanges(Span<DualVariable> variables, DualMatrix matrix)
    {
        changes.Clear();
        double totalWeight = 0;
        for (int i = 0; i < selected.Count; i++)
        {
            ref DualVariable variable = ref variables[selected[i]];
            if (subproblem[i].Value != variable.Value)
            {
                float change = (float)(subproblem[i].Value - variable.Value);
                float weight = matrix.IsEnclosingBall ? variable.Sign * change : change;
                variable.Value = subproblem[i].Value;
                variable.Gradient -= matrix.Ridge * change;

                // A free variable is likely to change again, so its kernel row is worth caching.
                changes.Add((selected[i], weight, ShouldCache: variable.IsFree));
                totalWeight += weight;
            }
        }

        // The total weight accounts for the 1 that an enclosing ball's Q adds to every kernel value.
        Span<float> sums = cache.WeightedRowSum(changes.Span);
        for (int i = 0; i < sums.Length; i++)
        {
            variables[i].Gradient -= matrix.IsEnclosingBall ? variables[i].Sign * (sums[i] + (float)totalWeight) : sums[i];
        }
    }
}
