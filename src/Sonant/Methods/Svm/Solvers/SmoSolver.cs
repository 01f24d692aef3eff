using System.Runtime.CompilerServices;
using Sonant.Execution;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>
/// Solves a dual problem of any size. Each round optimises a part of the variables and then brings all gradients up to date at
/// once, which is a matrix product. The part is a <see cref="InnerSolver"/> of those that violate the optimum most; or, when half
/// are firmly at their bounds, the shrunken problem of the others. Not thread-safe.
/// </summary>
/// <param name="points">Those that variables refer to.</param>
/// <param name="cachedValues">The size of the kernel cache. Shrunken problems together take half as much again.</param>
/// <param name="workers">The threads of this one problem.</param>
internal sealed class SmoSolver(KernelPoints points, int cachedValues, Workers workers)
{
    // A part is solved until its violation is this share of the whole's, since its optimum moves as the rest does.
    private const float WorkingSetToleranceRatio = 0.1f, ShrunkenToleranceRatio = 0.01f;
    private const int StepsPerVariable = 20, WorkingSetDivisor = 32;

    private readonly KernelCache cache = new(points, cachedValues, workers);
    private readonly StructList<int> chosen = new(), previousWorkingSet = new();
    private readonly StructList<bool> isChosen = new();
    private readonly StructList<DualVariable> subproblem = new();
    private readonly StructList<(int Index, float Weight, bool Recurs)> changes = new();
    private readonly PriorityQueue<int, float> worstViolators = new();

    private WorkingSetSolver InnerSolver => field ??= new WorkingSetSolver(points);

    private SmoSolver ShrunkenSolver => field ??= new SmoSolver(points, cachedValues / 3, workers);

    /// <summary>False if it gave up short of the tolerance. The gradients must fit the values, and do so afterwards.</summary>
    public bool Solve(Span<DualVariable> variables, DualMatrix matrix, float tolerance)
    {
        long steps = Math.Max(5_000_000, 200L * variables.Length);
        Solve(variables, matrix, tolerance, ref steps);
        return steps > 0;
    }

    private void Solve(Span<DualVariable> variables, DualMatrix matrix, float tolerance, ref long stepsLeft)
    {
        Load(variables, matrix);
        int size = Math.Min(KernelColumns.PaddedCount(1 + (variables.Length / WorkingSetDivisor)), WorkingSetSolver.MaxVariables);
        while (stepsLeft > 0 && DualVariable.GradientExtremes(variables) is var (high, low) && high - low > tolerance)
        {
            workers.ThrowIfCancelled();
            if (variables.Length > 2 * size && TryShrink(variables, high, low))
            {
                ShrunkenSolver.Solve(GatherSubproblem(variables), matrix, Math.Max(tolerance, ShrunkenToleranceRatio * (high - low)), ref stepsLeft);
            }
            else
            {
                SelectWorkingSet(variables, size);

                // Below the tolerance, so that rounding cannot leave the part solved and the whole not.
                float enough = Math.Max(0.9f * tolerance, variables.Length > size ? WorkingSetToleranceRatio * (high - low) : 0);
                stepsLeft -= Math.Max(size, InnerSolver.Solve(GatherSubproblem(variables), matrix, enough, StepsPerVariable * size));
            }

            ApplySubproblemChanges(variables, matrix);
        }
    }

    private void Load(Span<DualVariable> variables, DualMatrix matrix)
    {
        Span<int> rows = chosen.Reset(variables.Length);
        for (int i = 0; i < rows.Length; i++)
        {
            rows[i] = variables[i].Point;
        }

        cache.Load(rows, matrix.Gamma);
        previousWorkingSet.Clear();
    }

    // A variable at a bound is left out if no other could pair with it now.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryShrink(Span<DualVariable> variables, float high, float low)
    {
        chosen.Clear();
        for (int i = 0; i < variables.Length && 2 * chosen.Count <= variables.Length; i++)
        {
            ref DualVariable each = ref variables[i];
            if ((each.CanIncrease && each.Gradient >= low) || (each.CanDecrease && each.Gradient <= high))
            {
                chosen.Add(i);
            }
        }

        return 2 * chosen.Count <= variables.Length;
    }

    // The newest free variables of the last set stay, which keeps successive sets from undoing each other.
    private void SelectWorkingSet(Span<DualVariable> variables, int size)
    {
        chosen.Clear();
        isChosen.Reset(variables.Length).Clear();
        for (int i = previousWorkingSet.Count - 1; i >= 0 && 2 * chosen.Count < size; i--)
        {
            if (variables[previousWorkingSet[i]].IsFree)
            {
                Choose(previousWorkingSet[i]);
            }
        }

        chosen.Span.Reverse();
        SelectWorstViolators(variables, 1, (size - chosen.Count) / 2);
        SelectWorstViolators(variables, -1, size - chosen.Count);
        SelectWorstViolators(variables, 1, size - chosen.Count);
        chosen.Span.CopyTo(previousWorkingSet.Reset(chosen.Count));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SelectWorstViolators(Span<DualVariable> variables, float direction, int count)
    {
        float bar = float.NegativeInfinity;
        for (int i = 0; i < variables.Length && count > 0; i++)
        {
            ref DualVariable each = ref variables[i];
            if (direction * each.Gradient > bar && (direction > 0 ? each.CanIncrease : each.CanDecrease) && !isChosen[i])
            {
                if (worstViolators.Count < count)
                {
                    worstViolators.Enqueue(i, direction * each.Gradient);
                }
                else
                {
                    worstViolators.EnqueueDequeue(i, direction * each.Gradient);
                    worstViolators.TryPeek(out _, out bar);
                }
            }
        }

        foreach ((int index, _) in worstViolators.UnorderedItems)
        {
            Choose(index);
        }

        worstViolators.Clear();
    }

    private void Choose(int index) => isChosen[chosen[chosen.Add(index)]] = true;

    private Span<DualVariable> GatherSubproblem(Span<DualVariable> variables)
    {
        Span<DualVariable> copies = subproblem.Reset(chosen.Count);
        for (int i = 0; i < copies.Length; i++)
        {
            copies[i] = variables[chosen[i]];
        }

        return copies;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ApplySubproblemChanges(Span<DualVariable> variables, DualMatrix matrix)
    {
        changes.Clear();
        double offset = 0;
        for (int i = 0; i < chosen.Count; i++)
        {
            ref DualVariable variable = ref variables[chosen[i]];
            if (subproblem[i].Value != variable.Value)
            {
                float change = (float)(subproblem[i].Value - variable.Value);
                float weight = matrix.IsEnclosingBall ? variable.Sign * change : change;
                (variable.Value, variable.Gradient) = (subproblem[i].Value, variable.Gradient - (matrix.Ridge * change));
                changes.Add((chosen[i], weight, variable.IsFree));
                offset += weight;
            }
        }

        Span<float> sums = cache.WeightedRowSum(changes.Span);
        for (int i = 0; i < sums.Length; i++)
        {
            variables[i].Gradient -= matrix.IsEnclosingBall ? variables[i].Sign * (sums[i] + (float)offset) : sums[i];
        }
    }
}
