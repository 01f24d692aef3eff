using System.Runtime.CompilerServices;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Gaussians;

/// <summary>Mixtures whose components' log scores are linear in some terms of the frame, the last of which is 1.</summary>
internal interface IMixtureModel : IStateScorer
{
    /// <summary>A row for each component and a column for each term.</summary>
    MatrixView Coefficients { get; }

    int MaxComponentsPerState { get; }

    (int First, int Count) ComponentsOf(int state);

    /// <summary>Writes each frame's terms down a column. The last row is already 1.</summary>
    void ExpandFrames(MatrixView frames, Panel terms);
}

/// <summary>Scores mixtures as one matrix product with the frames' terms, then a log-sum over each state's rows.</summary>
internal sealed class MixtureBlockScorer : IBlockScorer
{
    // Components scored between reductions; few enough for their scores to stay in the first-level cache.
    private const int BatchRows = 96;

    private readonly IMixtureModel model;
    private readonly Panel expandedFrames, componentScores;
    private readonly int[] rows;

    public MixtureBlockScorer(IMixtureModel model)
    {
        this.model = model;
        expandedFrames = new Panel(model.Coefficients.ColumnCount);
        expandedFrames[expandedFrames.RowCount - 1].Fill(1);
        rows = new int[BatchRows + model.MaxComponentsPerState];
        componentScores = new Panel(rows.Length);
    }

    public void Load(MatrixView frames) => model.ExpandFrames(frames, expandedFrames);

    /// <summary>Every component's scores of the block, in rows of <see cref="Panel.Width"/>.</summary>
    public void ScoreComponents(Span<float> scores) =>
        MatrixProduct.Multiply(model.Coefficients, expandedFrames.View(expandedFrames.RowCount), scores);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Score(ReadOnlySpan<int> states, Panel scores)
    {
        MatrixView coefficients = model.Coefficients;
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

            MatrixProduct.Multiply(coefficients, rows.AsSpan(0, rowCount), expandedFrames.View(expandedFrames.RowCount), componentScores.Values);
            int row = 0;
            foreach (int state in states[..taken])
            {
                int count = model.ComponentsOf(state).Count;
                LogDomain.LogSumExpColumns(componentScores.RowRange(row, count), scores[state]);
                row += count;
            }

            states = states[taken..];
        }
    }

    /// <summary>
    /// Shares each frame's weight among the components of one state: a row for each component and a column for each frame,
    /// good until the next call.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public MatrixView ComputePosteriors(int state, ReadOnlySpan<float> weights, Span<float> logLikelihoods)
    {
        (int first, int count) = model.ComponentsOf(state);
        MatrixProduct.Multiply(
            model.Coefficients.RowRange(first, count), expandedFrames.View(expandedFrames.RowCount), componentScores.Values);
        LogDomain.SoftMaxColumns(componentScores.RowRange(0, count), weights, logLikelihoods);
        return componentScores.View(count);
    }
}
