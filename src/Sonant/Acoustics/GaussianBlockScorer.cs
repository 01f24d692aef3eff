using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.Acoustics;

/// <summary>Scores Gaussian mixtures as one matrix product with [x, x², 1], then a log-sum over each state's rows.</summary>
internal sealed class GaussianBlockScorer : IBlockScorer
{
    // Components scored between reductions; few enough for their scores to stay in the first-level cache.
    private const int BatchRows = 96;

    private readonly GaussianMixtures model;
    private readonly Panel expanded, componentScores;
    private readonly int[] rows;

    public GaussianBlockScorer(GaussianMixtures model)
    {
        this.model = model;
        expanded = new Panel(model.Coefficients.Columns);
        expanded[expanded.Rows - 1].Fill(1);
        rows = new int[BatchRows + model.LargestMixture];
        componentScores = new Panel(rows.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(MatrixView frames)
    {
        Span<float> linear = expanded.RowRange(0, model.Dimension);
        for (int frame = 0; frame < frames.Rows; frame++)
        {
            ReadOnlySpan<float> vector = frames[frame];
            for (int i = 0; i < vector.Length; i++)
            {
                linear[(i * Panel.Width) + frame] = vector[i];
            }
        }

        TensorPrimitives.Multiply(linear, linear, expanded.RowRange(model.Dimension, model.Dimension));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Score(ReadOnlySpan<int> states, Panel scores)
    {
        while (!states.IsEmpty)
        {
            int taken = 0, rowCount = 0;
            while (taken < states.Length && rowCount < BatchRows)
            {
                (int first, int count) = model.ComponentsOf(states[taken++]);
                for (int i = 0; i < count; i++)
                {
                    rows[rowCount++] = first + i;
                }
            }

            MatrixProduct.Multiply(
                model.Coefficients, rows.AsSpan(0, rowCount), expanded.View(expanded.Rows), componentScores.Values);
            int row = 0;
            foreach (int state in states[..taken])
            {
                int count = model.ComponentsOf(state).Count;
                LogDomain.SumColumns(componentScores.RowRange(row, count), scores[state]);
                row += count;
            }

            states = states[taken..];
        }
    }

    /// <summary>
    /// Shares each frame's weight among the components of one state: a row for each component and a column for each frame,
    /// good until the next call.
    /// </summary>
    public MatrixView Share(int state, ReadOnlySpan<float> weights, Span<float> logLikelihoods)
    {
        (int first, int count) = model.ComponentsOf(state);
        MatrixProduct.Multiply(
            model.Coefficients.RowRange(first, count), expanded.View(expanded.Rows), componentScores.Values);
        LogDomain.SoftMaxColumns(componentScores.RowRange(0, count), weights, logLikelihoods);
        return componentScores.View(count);
    }
}
