using System.Numerics;
using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.Margin;

/// <summary>
/// The step between phones in a forward-backward pass, in which scores are scaled and exponentiated. Not thread-safe.
/// </summary>
internal sealed class TransitionOdds(PhoneTransitions transitions, float scale)
{
    // Bounds that keep a product of odds clear of overflow and of denormal numbers.
    private const float LeastLog = -25, MostLog = 25;

    private readonly int labels = transitions.Labels;
    private readonly Matrix forward = new((transitions.Labels + 3) / 4 * 4, transitions.Scores.Columns);
    private readonly Matrix backward = new((transitions.Labels + 3) / 4 * 4, transitions.Scores.Columns);
    private readonly Matrix pairs = new(transitions.Labels, Panel.Padded(transitions.Labels));

    /// <summary>A row for each step: the forward odds of leaving each label.</summary>
    public Matrix Leaving { get; } = new(0, 0);

    /// <summary>A row for each step: the posterior of entering each label, over the forward odds of that.</summary>
    public Matrix Entering { get; } = new(0, 0);

    /// <summary>Takes the transitions' current scores, and clears the steps.</summary>
    public void Begin(int steps)
    {
        Leaving.Reshape(steps, pairs.Columns).Values.Clear();
        Entering.Reshape(steps, pairs.Columns).Values.Clear();
        for (int from = 0; from < labels; from++)
        {
            for (int to = 0; to < labels; to++)
            {
                forward[from, to] = backward[to, from] =
                    MathF.Exp(Math.Clamp(scale * transitions.Scores[from, to], LeastLog, MostLog));
            }
        }
    }

    /// <summary>From a step's <see cref="Leaving"/>, the forward odds of entering each label.</summary>
    public void Forward(int step, Span<float> entering) => Carry(Leaving[step], forward, entering);

    /// <summary>
    /// From a step's <see cref="Entering"/>, the posterior of leaving each label, over the forward odds of that.
    /// </summary>
    public void Backward(int step, Span<float> leaving) => Carry(Entering[step], backward, leaving);

    /// <summary>Adds the expected number of each transition, times a factor, to its weights' slopes.</summary>
    public void AddSlopes(double factor, Span<double> weightSlopes)
    {
        MatrixProduct.Multiply(
            new MatrixView(Leaving.Values, labels, Leaving.Rows, 1, Leaving.Columns), Entering.View, pairs.Values);
        for (int from = 0; from < labels; from++)
        {
            for (int to = 0; to < labels; to++)
            {
                transitions.AddSlope(from, to, factor * pairs[from, to] * forward[from, to], weightSlopes);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Carry(ReadOnlySpan<float> vector, Matrix matrix, Span<float> result)
    {
        ReadOnlySpan<Vector<float>> values = Lanes.Of(matrix.Values);
        Span<Vector<float>> sums = Lanes.Of(result[..matrix.Columns]);
        int stride = sums.Length;

        // Rows come in fours, whose sums do not wait for each other.
        for (int lane = 0; lane < stride; lane++)
        {
            Vector<float> first = default, second = default, third = default, fourth = default;
            for (int row = 0, at = lane; row < matrix.Rows; row += 4, at += 4 * stride)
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
