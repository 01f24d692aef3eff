using System.Numerics;
using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.LargeMargin;

/// <summary>
/// The part of forward-backward that crosses phone boundaries, shared by the HMM loss and the semi-Markov loss. It works on
/// probabilities, exp(<paramref name="scale"/> × score), and not on their logs. Not thread-safe.
/// </summary>
/// <remarks>
/// A step is one point in time at which a phone may end. The caller fills a step's row of <see cref="ExitAlphas"/> before it
/// calls <see cref="Forward"/>, and its row of <see cref="EntryBetas"/> before it calls <see cref="Backward"/>. A beta is
/// normalised so that alpha × beta is a posterior.
/// </remarks>
internal sealed class TransitionRecursion(PhoneTransitions transitions, float scale)
{
    // Scaled scores are clamped to this range, which keeps products of probabilities clear of overflow and of denormal numbers.
    private const float MinLogScore = -25;
    private const float MaxLogScore = 25;

    // MultiplyVectorByMatrix takes this many rows at once, so its matrices are padded with rows of zeros.
    private const int RowsPerGroup = 4;

    private readonly int labelCount = transitions.LabelCount;

    // The unnormalised transition probabilities, indexed [from, to], and their transpose.
    private readonly Matrix probabilities = NewPaddedMatrix(transitions);
    private readonly Matrix transposedProbabilities = NewPaddedMatrix(transitions);

    // The sum over all steps of exit alpha × entry beta, indexed [from, to].
    private readonly Matrix alphaBetaSums = new(transitions.LabelCount, Panel.PaddedWidth(transitions.LabelCount));

    /// <summary>The forward probability of leaving each label, with one row for each step.</summary>
    public Matrix ExitAlphas { get; } = new(0, 0);

    /// <summary>The backward probability of entering each label, with one row for each step.</summary>
    public Matrix EntryBetas { get; } = new(0, 0);

    /// <summary>Starts an example: clears the alphas and betas, and reads the transitions' current scores.</summary>
    public void Begin(int stepCount)
    {
        ExitAlphas.Reshape(stepCount, alphaBetaSums.ColumnCount).Values.Clear();
        EntryBetas.Reshape(stepCount, alphaBetaSums.ColumnCount).Values.Clear();
        for (int from = 0; from < labelCount; from++)
        {
            for (int to = 0; to < labelCount; to++)
            {
                float probability = MathF.Exp(Math.Clamp(scale * transitions.Scores[from, to], MinLogScore, MaxLogScore));
                probabilities[from, to] = probability;
                transposedProbabilities[to, from] = probability;
            }
        }
    }

    /// <summary>Computes the forward probability of entering each label from a step's <see cref="ExitAlphas"/>.</summary>
    public void Forward(int step, Span<float> entryAlphas) =>
        MultiplyVectorByMatrix(ExitAlphas[step], probabilities, entryAlphas);

    /// <summary>Computes the backward probability of leaving each label from a step's <see cref="EntryBetas"/>.</summary>
    public void Backward(int step, Span<float> exitBetas) =>
        MultiplyVectorByMatrix(EntryBetas[step], transposedProbabilities, exitBetas);

    /// <summary>
    /// After the backward pass, adds the expected count of each transition, times <paramref name="factor"/>, to the gradients of
    /// its weights.
    /// </summary>
    public void AddGradients(double factor, Span<double> weightGradients)
    {
        var transposedAlphas = new MatrixView(ExitAlphas.Values, labelCount, ExitAlphas.RowCount, 1, ExitAlphas.ColumnCount);
        MatrixProduct.Multiply(transposedAlphas, EntryBetas.View, alphaBetaSums.Values);
        for (int from = 0; from < labelCount; from++)
        {
            for (int to = 0; to < labelCount; to++)
            {
                transitions.AddGradient(from, to, factor * alphaBetaSums[from, to] * probabilities[from, to], weightGradients);
            }
        }
    }

    private static Matrix NewPaddedMatrix(PhoneTransitions transitions)
    {
        int groupCount = (transitions.LabelCount + RowsPerGroup - 1) / RowsPerGroup;
        return new Matrix(groupCount * RowsPerGroup, transitions.Scores.ColumnCount);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MultiplyVectorByMatrix(ReadOnlySpan<float> vector, Matrix matrix, Span<float> result)
    {
        ReadOnlySpan<Vector<float>> values = Simd.AsVectors(matrix.Values);
        Span<Vector<float>> products = Simd.AsVectors(result[..matrix.ColumnCount]);
        int stride = products.Length;
        for (int column = 0; column < stride; column++)
        {
            // Four independent sums let the processor overlap their multiply-adds.
            Vector<float> sum0 = default, sum1 = default, sum2 = default, sum3 = default;
            for (int row = 0, offset = column; row < matrix.RowCount; row += RowsPerGroup, offset += RowsPerGroup * stride)
            {
                sum0 = Vector.MultiplyAddEstimate(new(vector[row]), values[offset], sum0);
                sum1 = Vector.MultiplyAddEstimate(new(vector[row + 1]), values[offset + stride], sum1);
                sum2 = Vector.MultiplyAddEstimate(new(vector[row + 2]), values[offset + (2 * stride)], sum2);
                sum3 = Vector.MultiplyAddEstimate(new(vector[row + 3]), values[offset + (3 * stride)], sum3);
            }

            products[column] = sum0 + sum1 + (sum2 + sum3);
        }
    }
}
