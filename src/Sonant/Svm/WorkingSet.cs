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
internal sealed class WorkingSet(Points points)
{
    public const int MostVariables = 512;

    // Two equal points have no curvature between them.
    private const float LeastCurvature = 1e-12f;

    private static readonly int[] InOrder = [.. Enumerable.Range(0, MostVariables)];

    private readonly KernelColumns columns = new(points, new Workers(1));
    private readonly Matrix matrix = new(0, 0);
    private readonly int[] chosen = new int[MostVariables];
    private readonly float[] gradients = new float[MostVariables], diagonal = new float[MostVariables];
    private readonly float[] signs = new float[MostVariables], scores = new float[MostVariables];

    // Added to a gradient: 0 where the variable can move that way, and otherwise an infinity that rules it out.
    private readonly float[] riseBars = new float[MostVariables], fallBars = new float[MostVariables];

    /// <summary>Q among the variables. It is good until the next call.</summary>
    public Matrix MatrixOf(ReadOnlySpan<DualVariable> variables, DualMatrix kind)
    {
        int count = variables.Length;
        for (int i = 0; i < count; i++)
        {
            (chosen[i], signs[i]) = (variables[i].Point, variables[i].Sign);
        }

        columns.Load(chosen.AsSpan(0, count));
        columns.Fill(chosen.AsMemory(0, count), kind.Gamma, matrix.Reshape(count, columns.Padded), InOrder);
        for (int i = 0; i < count && kind.IsOfBall; i++)
        {
            Span<float> row = matrix[i][..count];
            TensorPrimitives.AddMultiply(row, 1, signs.AsSpan(0, count), row);
            TensorPrimitives.Multiply(row, signs[i], row);
            row[i] += kind.Ridge;
        }

        return matrix;
    }

    /// <summary>Changes the values, but not the gradients, and returns the number of steps taken.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Solve(Span<DualVariable> variables, DualMatrix kind, float tolerance, int mostSteps)
    {
        MatrixOf(variables, kind);
        int length = Lanes.Padded(variables.Length), steps = 0;
        for (int i = 0; i < length; i++)
        {
            DualVariable variable = i < variables.Length ? variables[i] : default;
            (gradients[i], diagonal[i]) = (variable.Gradient, i < variables.Length ? matrix[i, i] : 0);
            SetBars(i, variable);
        }

        for (int rising = Move(0, 0, 0, length); steps < mostSteps && Partner(rising, tolerance, length) is >= 0 and var falling;)
        {
            ref DualVariable up = ref variables[rising], down = ref variables[falling];
            double curvature = Math.Max(diagonal[rising] + diagonal[falling] - (2 * matrix[rising, falling]), LeastCurvature);
            (double above, double below) = (up.Upper - up.Value, down.Value - down.Lower);
            double step = Math.Min((gradients[rising] - gradients[falling]) / curvature, Math.Min(above, below));
            (up.Value, down.Value) = (step == above ? up.Upper : up.Value + step, step == below ? down.Lower : down.Value - step);
            SetBars(rising, up);
            SetBars(falling, down);
            (rising, steps) = (Move(rising, falling, (float)step, length), steps + 1);
        }

        return steps;
    }

    private void SetBars(int index, in DualVariable variable) => (riseBars[index], fallBars[index]) =
        (variable.CanRise ? 0 : float.NegativeInfinity, variable.CanFall ? 0 : float.PositiveInfinity);

    // Updates the gradients for a step, and returns the variable that most wants to rise.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Move(int rising, int falling, float step, int length)
    {
        Span<Vector<float>> slopes = Lanes.Of(gradients.AsSpan(0, length)), bars = Lanes.Of(riseBars), marks = Lanes.Of(scores);
        Span<Vector<float>> up = Lanes.Of(matrix[rising]), down = Lanes.Of(matrix[falling]);
        Vector<float> best = new(float.NegativeInfinity), steps = new(step);
        for (int i = 0; i < slopes.Length; i++)
        {
            Vector<float> slope = slopes[i] = Vector.MultiplyAddEstimate(down[i] - up[i], steps, slopes[i]);
            best = Vector.MaxNative(best, marks[i] = slope + bars[i]);
        }

        return FirstWith(Largest(best), marks[..slopes.Length]);
    }

    // The variable whose fall gains the most, or -1 when no pair violates the optimum by the tolerance.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Partner(int rising, float tolerance, int length)
    {
        Span<Vector<float>> slopes = Lanes.Of(gradients.AsSpan(0, length)), bars = Lanes.Of(fallBars), marks = Lanes.Of(scores);
        Span<Vector<float>> row = Lanes.Of(matrix[rising]), own = Lanes.Of(diagonal);
        Vector<float> high = new(gradients[rising]), self = new(diagonal[rising]), least = new(LeastCurvature);
        Vector<float> best = default, widest = default;
        for (int i = 0; i < slopes.Length; i++)
        {
            Vector<float> gap = Vector.MaxNative(high - slopes[i] - bars[i], Vector<float>.Zero);
            widest = Vector.MaxNative(widest, gap);
            best = Vector.MaxNative(best, marks[i] = gap * gap / Vector.MaxNative(self + own[i] - row[i] - row[i], least));
        }

        return riseBars[rising] == 0 && Largest(widest) > tolerance ? FirstWith(Largest(best), marks[..slopes.Length]) : -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Largest(Vector<float> values)
    {
        float largest = values[0];
        for (int lane = 1; lane < Vector<float>.Count; lane++)
        {
            largest = float.MaxNative(largest, values[lane]);
        }

        return largest;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int FirstWith(float value, Span<Vector<float>> values)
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
