using System.Runtime.CompilerServices;
using Sonant.Execution;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>
/// Solves a dual problem of any size. Each round optimises a part of the variables and then brings all gradients up to date at
/// once, which is a matrix product. The part is a <see cref="WorkingSet"/> of those that violate the optimum most; or, when half
/// are firmly at their bounds, the shrunken problem of the others. Not thread-safe.
/// </summary>
/// <param name="points">Those that variables refer to.</param>
/// <param name="cachedValues">The size of the kernel cache. Shrunken problems together take half as much again.</param>
/// <param name="workers">The threads of this one problem.</param>
internal sealed class Smo(Points points, int cachedValues, Workers workers)
{
    // A part is solved until its violation is this share of the whole's, since its optimum moves as the rest does.
    private const float PartShare = 0.1f, ShrunkShare = 0.01f;
    private const int StepsPerVariable = 20, VariablesPerMember = 32;

    private readonly KernelCache cache = new(points, cachedValues, workers);
    private readonly Growable<int> chosen = new(), previous = new();
    private readonly Growable<bool> isChosen = new();
    private readonly Growable<DualVariable> part = new();
    private readonly Growable<(int Index, float Weight, bool Recurs)> changes = new();
    private readonly PriorityQueue<int, float> worst = new();

    private WorkingSet WorkingSet => field ??= new WorkingSet(points);

    private Smo Shrunken => field ??= new Smo(points, cachedValues / 3, workers);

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
        int size = Math.Min(KernelColumns.PaddedCount(1 + (variables.Length / VariablesPerMember)), WorkingSet.MostVariables);
        while (stepsLeft > 0 && DualVariable.Extremes(variables) is var (high, low) && high - low > tolerance)
        {
            workers.ThrowIfCancelled();
            if (variables.Length > 2 * size && Shrink(variables, high, low))
            {
                Shrunken.Solve(Gather(variables), matrix, Math.Max(tolerance, ShrunkShare * (high - low)), ref stepsLeft);
            }
            else
            {
                ChooseViolators(variables, size);

                // Below the tolerance, so that rounding cannot leave the part solved and the whole not.
                float enough = Math.Max(0.9f * tolerance, variables.Length > size ? PartShare * (high - low) : 0);
                stepsLeft -= Math.Max(size, WorkingSet.Solve(Gather(variables), matrix, enough, StepsPerVariable * size));
            }

            TakeChanges(variables, matrix);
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
        previous.Clear();
    }

    // A variable at a bound is left out if no other could pair with it now.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Shrink(Span<DualVariable> variables, float high, float low)
    {
        chosen.Clear();
        for (int i = 0; i < variables.Length && 2 * chosen.Count <= variables.Length; i++)
        {
            ref DualVariable each = ref variables[i];
            if ((each.CanRise && each.Gradient >= low) || (each.CanFall && each.Gradient <= high))
            {
                chosen.Add(i);
            }
        }

        return 2 * chosen.Count <= variables.Length;
    }

    // The newest free variables of the last set stay, which keeps successive sets from undoing each other.
    private void ChooseViolators(Span<DualVariable> variables, int size)
    {
        chosen.Clear();
        isChosen.Reset(variables.Length).Clear();
        for (int i = previous.Count - 1; i >= 0 && 2 * chosen.Count < size; i--)
        {
            if (variables[previous[i]].IsFree)
            {
                Choose(previous[i]);
            }
        }

        chosen.Span.Reverse();
        ChooseWorst(variables, 1, (size - chosen.Count) / 2);
        ChooseWorst(variables, -1, size - chosen.Count);
        ChooseWorst(variables, 1, size - chosen.Count);
        chosen.Span.CopyTo(previous.Reset(chosen.Count));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ChooseWorst(Span<DualVariable> variables, float direction, int count)
    {
        float bar = float.NegativeInfinity;
        for (int i = 0; i < variables.Length && count > 0; i++)
        {
            ref DualVariable each = ref variables[i];
            if (direction * each.Gradient > bar && (direction > 0 ? each.CanRise : each.CanFall) && !isChosen[i])
            {
                if (worst.Count < count)
                {
                    worst.Enqueue(i, direction * each.Gradient);
                }
                else
                {
                    worst.EnqueueDequeue(i, direction * each.Gradient);
                    worst.TryPeek(out _, out bar);
                }
            }
        }

        foreach ((int index, _) in worst.UnorderedItems)
        {
            Choose(index);
        }

        worst.Clear();
    }

    private void Choose(int index) => isChosen[chosen[chosen.Add(index)]] = true;

    private Span<DualVariable> Gather(Span<DualVariable> variables)
    {
        Span<DualVariable> copies = part.Reset(chosen.Count);
        for (int i = 0; i < copies.Length; i++)
        {
            copies[i] = variables[chosen[i]];
        }

        return copies;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TakeChanges(Span<DualVariable> variables, DualMatrix matrix)
    {
        changes.Clear();
        double offset = 0;
        for (int i = 0; i < chosen.Count; i++)
        {
            ref DualVariable variable = ref variables[chosen[i]];
            if (part[i].Value != variable.Value)
            {
                float change = (float)(part[i].Value - variable.Value);
                float weight = matrix.IsOfBall ? variable.Sign * change : change;
                (variable.Value, variable.Gradient) = (part[i].Value, variable.Gradient - (matrix.Ridge * change));
                changes.Add((chosen[i], weight, variable.IsFree));
                offset += weight;
            }
        }

        Span<float> sums = cache.Sum(changes.Span);
        for (int i = 0; i < sums.Length; i++)
        {
            variables[i].Gradient -= matrix.IsOfBall ? variables[i].Sign * (sums[i] + (float)offset) : sums[i];
        }
    }
}
