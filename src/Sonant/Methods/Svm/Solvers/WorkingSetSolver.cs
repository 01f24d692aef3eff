using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.Execution;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>
/// Sequential minimal optimisation of a few variables whose whole matrix is at hand, choosing each pair by its second-order gain
/// (Fan, Chen and Lin 2005). Not thread-safe.
/// </summary>
internal sealed class WorkingSetSolver(KernelPoints points)
{
    public const int MaxVariables = 512;

    // Two equal points have no curvature between them.
    private const float MinCurvature = 1e-12f;

    private static readonly int[] IdentitySlots = [.. Enumerable.Range(0, MaxVariables)];

    private readonly KernelColumns columns = new(points, new Workers(1));
    private readonly Matrix matrix = new(0, 0);
    private readonly int[] pointIndices = new int[MaxVariables];
    private readonly float[] gradients = new float[MaxVariables], diagonal = new float[MaxVariables];
    private readonly float[] signs = new float[MaxVariables], scores = new float[MaxVariables];

    // Added to a gradient: 0 where the variable can move that way, and otherwise an infinity that rules it out.
    private readonly float[] increaseMasks = new float[MaxVariables], decreaseMasks = new float[MaxVariables];

    /// <summary>Q among the variables. It is good until the next call.</summary>
    public Matrix ComputeQMatrix(ReadOnlySpan<DualVariable> variables, DualMatrix dual)
    {
        int count = variables.Length;
        for (int i = 0; i < count; i++)
        {
            (pointIndices[i], signs[i]) = (variables[i].Point, variables[i].Sign);
        }

        columns.Load(pointIndices.AsSpan(0, count));
        columns.ComputeKernelRows(pointIndices.AsMemory(0, count), dual.Gamma, matrix.Reshape(count, columns.PaddedColumnCount), IdentitySlots);
        for (int i = 0; i < count && dual.IsEnclosingBall; i++)
        {
            Span<float> row = matrix[i][..count];
            TensorPrimitives.AddMultiply(row, 1, signs.AsSpan(0, count), row);
            TensorPrimitives.Multiply(row, signs[i], row);
            row[i] += dual.Ridge;
        }

        return matrix;
    }

    /// <summary>Changes the values, but not the gradients, and returns the number of steps taken.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Solve(Span<DualVariable> variables, DualMatrix dual, float tolerance, int maxSteps)
    {
        ComputeQMatrix(variables, dual);
        int length = Simd.PaddedLength(variables.Length), steps = 0;
        for (int i = 0; i < length; i++)
        {
            DualVariable variable = i < variables.Length ? variables[i] : default;
            (gradients[i], diagonal[i]) = (variable.Gradient, i < variables.Length ? matrix[i, i] : 0);
            SetMasks(i, variable);
        }

        for (int rising = StepAndSelectFirst(0, 0, 0, length); steps < maxSteps && SelectSecond(rising, tolerance, length) is >= 0 and var falling;)
        {
            ref DualVariable up = ref variables[rising], down = ref variables[falling];
            double curvature = Math.Max(diagonal[rising] + diagonal[falling] - (2 * matrix[rising, falling]), MinCurvature);
            (double above, double below) = (up.UpperBound - up.Value, down.Value - down.LowerBound);
            double step = Math.Min((gradients[rising] - gradients[falling]) / curvature, Math.Min(above, below));
            (up.Value, down.Value) = (step == above ? up.UpperBound : up.Value + step, step == below ? down.LowerBound : down.Value - step);
            SetMasks(rising, up);
            SetMasks(falling, down);
            (rising, steps) = (StepAndSelectFirst(rising, falling, (float)step, length), steps + 1);
        }

        return steps;
    }

    private void SetMasks(int index, in DualVariable variable) => (increaseMasks[index], decreaseMasks[index]) =
        (variable.CanIncrease ? 0 : float.NegativeInfinity, variable.CanDecrease ? 0 : float.PositiveInfinity);

    // Updates the gradients for a step, and returns the variable that most wants to rise.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int StepAndSelectFirst(int rising, int falling, float step, int length)
    {
        Span<Vector<float>> slopes = Simd.AsVectors(gradients.AsSpan(0, length)), bars = Simd.AsVectors(increaseMasks), marks = Simd.AsVectors(scores);
        Span<Vector<float>> up = Simd.AsVectors(matrix[rising]), down = Simd.AsVectors(matrix[falling]);
        Vector<float> best = new(float.NegativeInfinity), steps = new(step);
        for (int i = 0; i < slopes.Length; i++)
        {
            Vector<float> slope = slopes[i] = Vector.MultiplyAddEstimate(down[i] - up[i], steps, slopes[i]);
            best = Vector.MaxNative(best, marks[i] = slope + bars[i]);
        }

        return IndexOfValue(MaxLane(best), marks[..slopes.Length]);
    }

    // The variable whose fall gains the most, or -1 when no pair violates the optimum by the tolerance.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int SelectSecond(int rising, float tolerance, int length)
    {
        Span<Vector<float>> slopes = Simd.AsVectors(gradients.AsSpan(0, length)), bars = Simd.AsVectors(decreaseMasks), marks = Simd.AsVectors(scores);
        Span<Vector<float>> row = Simd.AsVectors(matrix[rising]), own = Simd.AsVectors(diagonal);
        Vector<float> high = new(gradients[rising]), self = new(diagonal[rising]), least = new(MinCurvature);
        Vector<float> best = default, widest = default;
        for (int i = 0; i < slopes.Length; i++)
        {
            Vector<float> gap = Vector.MaxNative(high - slopes[i] - bars[i], Vector<float>.Zero);
            widest = Vector.MaxNative(widest, gap);
            best = Vector.MaxNative(best, marks[i] = gap * gap / Vector.MaxNative(self + own[i] - row[i] - row[i], least));
        }

        return increaseMasks[rising] == 0 && MaxLane(widest) > tolerance ? IndexOfValue(MaxLane(best), marks[..slopes.Length]) : -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float MaxLane(Vector<float> values)
    {
        float largest = values[0];
        for (int lane = 1; lane < Vector<float>.Count; lane++)
        {
            largest = float.MaxNative(largest, values[lane]);
        }

        return largest;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int IndexOfValue(float value, Span<Vector<float>> values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            if (Vector.IndexOf(values[i], value) is >= 0 and var lane)
            {
                return (i * Vector<float>.Count) + lane;
            }
        }

        return 0;
    }
}
