using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.Execution;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>
/// Sequential minimal optimisation (SMO) of a dual problem that is small enough for its whole matrix Q to be computed first. Each
/// step raises one variable and lowers another by the same amount. The pair is selected by its second-order gain, as in LIBSVM
/// (Fan, Chen and Lin 2005). Not thread-safe.
/// </summary>
internal sealed class WorkingSetSolver(KernelPoints points)
{
    public const int MaxVariables = 512;

    // The curvature along a step is floored, since it is 0 for two equal points.
    private const float MinCurvature = 1e-12f;

    private const int NoVariable = -1;

    private static readonly int[] IdentitySlots = [.. Enumerable.Range(0, MaxVariables)];

    private readonly KernelColumns columns = new(points, new Workers(1));
    private readonly Matrix matrix = new(0, 0);
    private readonly int[] pointIndices = new int[MaxVariables];
    private readonly float[] signs = new float[MaxVariables];
    private readonly float[] gradients = new float[MaxVariables];
    private readonly float[] diagonal = new float[MaxVariables];
    private readonly float[] selectionScores = new float[MaxVariables];

    // A mask is added to a gradient to select without branches. It is 0 where the variable can move in that direction, and
    // otherwise an infinity that rules the variable out.
    private readonly float[] increaseMasks = new float[MaxVariables];
    private readonly float[] decreaseMasks = new float[MaxVariables];

    /// <summary>Computes Q among the given variables. The matrix has padding columns, and is valid until the next call.</summary>
    public Matrix ComputeQMatrix(ReadOnlySpan<DualVariable> variables, DualMatrix dual)
    {
        int count = variables.Length;
        for (int i = 0; i < count; i++)
        {
            pointIndices[i] = variables[i].Point;
            signs[i] = variables[i].Sign;
        }

        columns.Load(pointIndices.AsSpan(0, count));
        matrix.Reshape(count, columns.PaddedColumnCount);
        columns.ComputeKernelRows(pointIndices.AsMemory(0, count), dual.Gamma, matrix, IdentitySlots);
        if (dual.IsEnclosingBall)
        {
            for (int i = 0; i < count; i++)
            {
                Span<float> row = matrix[i][..count];
                TensorPrimitives.AddMultiply(row, 1, signs.AsSpan(0, count), row);
                TensorPrimitives.Multiply(row, signs[i], row);
                row[i] += dual.Ridge;
            }
        }

        return matrix;
    }

    /// <summary>
    /// Optimises the variables' values, and returns the number of steps taken. Their gradients are left for the caller to update.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Solve(Span<DualVariable> variables, DualMatrix dual, float tolerance, int maxSteps)
    {
        ComputeQMatrix(variables, dual);
        int paddedLength = Simd.PaddedLength(variables.Length);
        for (int i = 0; i < paddedLength; i++)
        {
            // A default variable cannot move, so the padding is never selected.
            bool isPadding = i >= variables.Length;
            DualVariable variable = isPadding ? default : variables[i];
            gradients[i] = variable.Gradient;
            diagonal[i] = isPadding ? 0 : matrix[i, i];
            SetMasks(i, variable);
        }

        int steps = 0;
        int rising = StepAndSelectFirst(0, 0, step: 0, paddedLength);
        while (steps < maxSteps)
        {
            int falling = SelectSecond(rising, tolerance, paddedLength);
            if (falling == NoVariable)
            {
                break;
            }

            double step = OptimisePair(variables, rising, falling);
            rising = StepAndSelectFirst(rising, falling, (float)step, paddedLength);
            steps++;
        }

        return steps;
    }

    // Moves two variables by the Newton step, clipped to their bounds, and returns that step.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double OptimisePair(Span<DualVariable> variables, int rising, int falling)
    {
        ref DualVariable raised = ref variables[rising];
        ref DualVariable lowered = ref variables[falling];
        double curvature = Math.Max(diagonal[rising] + diagonal[falling] - (2 * matrix[rising, falling]), MinCurvature);
        double roomAbove = raised.UpperBound - raised.Value;
        double roomBelow = lowered.Value - lowered.LowerBound;
        double step = Math.Min((gradients[rising] - gradients[falling]) / curvature, Math.Min(roomAbove, roomBelow));

        // A clipped variable is set exactly to its bound, which the addition could miss by rounding.
        double raisedValue = step == roomAbove ? raised.UpperBound : raised.Value + step;
        double loweredValue = step == roomBelow ? lowered.LowerBound : lowered.Value - step;
        raised.Value = raisedValue;
        lowered.Value = loweredValue;
        SetMasks(rising, raised);
        SetMasks(falling, lowered);
        return step;
    }

    private void SetMasks(int index, in DualVariable variable)
    {
        increaseMasks[index] = variable.CanIncrease ? 0 : float.NegativeInfinity;
        decreaseMasks[index] = variable.CanDecrease ? 0 : float.PositiveInfinity;
    }

    // Updates all gradients for a step, and in the same pass finds the variable of highest gradient that can increase.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int StepAndSelectFirst(int rising, int falling, float step, int paddedLength)
    {
        Span<Vector<float>> gradientVectors = Simd.AsVectors(gradients.AsSpan(0, paddedLength));
        Span<Vector<float>> masks = Simd.AsVectors(increaseMasks);
        Span<Vector<float>> scores = Simd.AsVectors(selectionScores);
        Span<Vector<float>> risingRow = Simd.AsVectors(matrix[rising]);
        Span<Vector<float>> fallingRow = Simd.AsVectors(matrix[falling]);
        var stepVector = new Vector<float>(step);
        var maxScore = new Vector<float>(float.NegativeInfinity);
        for (int i = 0; i < gradientVectors.Length; i++)
        {
            Vector<float> gradient = Vector.MultiplyAddEstimate(fallingRow[i] - risingRow[i], stepVector, gradientVectors[i]);
            gradientVectors[i] = gradient;
            Vector<float> score = gradient + masks[i];
            scores[i] = score;
            maxScore = Vector.MaxNative(maxScore, score);
        }

        return IndexOfValue(MaxLane(maxScore), scores[..gradientVectors.Length]);
    }

    // Finds the variable whose decrease gains the most, which is (gradient gap)² / curvature. Returns NoVariable when no pair
    // violates the optimality conditions by more than the tolerance.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int SelectSecond(int rising, float tolerance, int paddedLength)
    {
        Span<Vector<float>> gradientVectors = Simd.AsVectors(gradients.AsSpan(0, paddedLength));
        Span<Vector<float>> masks = Simd.AsVectors(decreaseMasks);
        Span<Vector<float>> gains = Simd.AsVectors(selectionScores);
        Span<Vector<float>> risingRow = Simd.AsVectors(matrix[rising]);
        Span<Vector<float>> diagonalVectors = Simd.AsVectors(diagonal);
        var risingGradient = new Vector<float>(gradients[rising]);
        var risingDiagonal = new Vector<float>(diagonal[rising]);
        var minCurvature = new Vector<float>(MinCurvature);
        Vector<float> maxGain = default;
        Vector<float> maxGap = default;
        for (int i = 0; i < gradientVectors.Length; i++)
        {
            Vector<float> gap = Vector.MaxNative(risingGradient - gradientVectors[i] - masks[i], Vector<float>.Zero);
            Vector<float> curvature = risingDiagonal + diagonalVectors[i] - risingRow[i] - risingRow[i];
            Vector<float> gain = gap * gap / Vector.MaxNative(curvature, minCurvature);
            gains[i] = gain;
            maxGap = Vector.MaxNative(maxGap, gap);
            maxGain = Vector.MaxNative(maxGain, gain);
        }

        bool hasViolation = increaseMasks[rising] == 0 && MaxLane(maxGap) > tolerance;
        return hasViolation ? IndexOfValue(MaxLane(maxGain), gains[..gradientVectors.Length]) : NoVariable;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float MaxLane(Vector<float> values)
    {
        float max = values[0];
        for (int lane = 1; lane < Vector<float>.Count; lane++)
        {
            max = float.MaxNative(max, values[lane]);
        }

        return max;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int IndexOfValue(float value, Span<Vector<float>> values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            int lane = Vector.IndexOf(values[i], value);
            if (lane >= 0)
            {
                return (i * Vector<float>.Count) + lane;
            }
        }

        return 0;
    }
}
