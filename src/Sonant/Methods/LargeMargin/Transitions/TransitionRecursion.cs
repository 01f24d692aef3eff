using System.Numerics;
using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.LargeMargin;

/// <summary>
/// The step between phones in a forward-backward pass, in which scores are scaled and exponentiated. Not thread-safe.
/// </summary>
internal sealed class TransitionRecursion(PhoneTransitions transitions, float scale)
{
    // Bounds that keep a product of odds clear of overflow and of denormal numbers.
    private const float MinLogScore = -25, MaxLogScore = 25;

    private readonly int labelCount = transitions.LabelCount;
    private readonly Matrix forward = new((transitions.LabelCount + 3) / 4 * 4, transitions.Scores.ColumnCount);
    private readonly Matrix backward = new((transitions.LabelCount + 3) / 4 * 4, transitions.Scores.ColumnCount);
    private readonly Matrix pairCounts = new(transitions.LabelCount, Panel.PaddedWidth(transitions.LabelCount));

    /// <summary>A row for each step: the forward odds of leaving each label.</summary>
    public Matrix ExitAlphas { get; } = new(0, 0);

    /// <summary>A row for each step: the posterior of entering each label, over the forward odds of that.</summary>
    public Matrix EntryBetas { get; } = new(0, 0);

    /// <summary>Takes the transitions' current scores, and clears the steps.</summary>
    public void Begin(int stepCount)
    {
        ExitAlphas.Reshape(stepCount, pairCounts.ColumnCount).Values.Clear();
        EntryBetas.Reshape(stepCount, pairCounts.ColumnCount).Values.Clear();
        for (int from = 0; from < labelCount; from++)
        {
            for (int to = 0; to < labelCount; to++)
            {
                forward[from, to] = backward[to, from] =
                    MathF.Exp(Math.Clamp(scale * transitions.Scores[from, to], MinLogScore, MaxLogScore));
            }
        }
    }

    /// <summary>From a step's <see cref="ExitAlphas"/>, the forward odds of entering each label.</summary>
    public void Forward(int step, Span<float> entering) => MultiplyVectorByMatrix(ExitAlphas[step], forward, entering);

    /// <summary>
    /// From a step's <see cref="EntryBetas"/>, the posterior of leaving each label, over the forward odds of that.
    /// </summary>
    public void Backward(int step, Span<float> leaving) => MultiplyVectorByMatrix(EntryBetas[step], backward, leaving);

    /// <summary>Adds the expected number of each transition, times a factor, to its weights' slopes.</summary>
    public void AddGradients(double factor, Span<double> weightGradients)
    {
        MatrixProduct.Multiply(
            new MatrixView(ExitAlphas.Values, labelCount, ExitAlphas.RowCount, 1, ExitAlphas.ColumnCount), EntryBetas.View, pairCounts.Values);
        for (int from = 0; from < labelCount; from++)
        {
            for (int to = 0; to < labelCount; to++)
            {
                transitions.AddGradient(from, to, factor * pairCounts[from, to] * forward[from, to], weightGradients);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MultiplyVectorByMatrix(ReadOnlySpan<float> vector, Matrix matrix, Span<float> result)
    {
        ReadOnlySpan<Vector<float>> values = Simd.AsVectors(matrix.Values);
        Span<Vector<float>> sums = Simd.AsVectors(result[..matrix.ColumnCount]);
        int stride = sums.Length;

        // Rows come in fours, whose sums do not wait for each other.
        for (int lane = 0; lane < stride; lane++)
        {
            Vector<float> first = default, second = default, third = default, fourth = default;
            for (int row = 0, at = lane; row < matrix.RowCount; row += 4, at += 4 * stride)
            {
                first = Vector.MultiplyAddEstimate(new(vector[row]), values[at], first);
                second = Vector.MultiplyAddEstimate(new(vector[row + 1]), values[at + stride], second);
                third = Vector.MultiplyAddEstimate(new(vector[row + 2]), values[at + (2 * stride)], third);
                fourth = Vector.MultiplyAddEstimate(new(vector[row + 3]), values[at + (3 * stride)], fourth);
            }

            sums[lane] = first + second + (third + fourth);
        }
    }
}
