using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Gaussians;

/// <summary>
/// Scores an <see cref="IMixtureModel"/> on a block of frames. One matrix product of the coefficients with the frames' terms
/// gives the components' log scores, and a log-sum over each state's rows gives the states'. Not thread-safe.
/// </summary>
internal sealed class MixtureBlockScorer : IBlockScorer
{
    // States are scored in batches of about this many components, whose scores then stay in the first-level cache.
    private const int ComponentsPerBatch = 96;

    private readonly IMixtureModel model;
    private readonly float mixtureScale;

    // A row for each term and a column for each frame.
    private readonly Panel expandedFrames;

    // The components of the current batch, and a row of scores for each.
    private readonly int[] batchComponents;
    private readonly Panel componentScores;

    public MixtureBlockScorer(IMixtureModel model)
    {
        this.model = model;
        mixtureScale = model.MixtureScale;
        expandedFrames = new Panel(model.Coefficients.ColumnCount);
        expandedFrames[expandedFrames.RowCount - 1].Fill(1);
        batchComponents = new int[ComponentsPerBatch + model.MaxComponentsPerState];
        componentScores = new Panel(batchComponents.Length);
    }

    public void Load(MatrixView frames) => model.ExpandFrames(frames, expandedFrames);

    /// <summary>Writes every component's log scores of the block, in rows of <see cref="Panel.Width"/>.</summary>
    public void ScoreComponents(Span<float> scores) =>
        MatrixProduct.Multiply(model.Coefficients, expandedFrames.View(expandedFrames.RowCount), scores);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Score(ReadOnlySpan<int> states, Panel scores)
    {
        MatrixView coefficients = model.Coefficients;
        while (!states.IsEmpty)
        {
            // Gather the components of as many whole states as fill a batch.
            int stateCount = 0;
            int componentCount = 0;
            while (stateCount < states.Length && componentCount < ComponentsPerBatch)
            {
                (int first, int count) = model.ComponentsOf(states[stateCount++]);
                for (int i = 0; i < count; i++)
                {
                    batchComponents[componentCount++] = first + i;
                }
            }

            MatrixView terms = expandedFrames.View(expandedFrames.RowCount);
            MatrixProduct.Multiply(coefficients, batchComponents.AsSpan(0, componentCount), terms, componentScores.Values);

            int row = 0;
            foreach (int state in states[..stateCount])
            {
                int count = model.ComponentsOf(state).Count;
                CombineComponents(componentScores.RowRange(row, count), scores[state]);
                row += count;
            }

            states = states[stateCount..];
        }
    }

    /// <summary>Divides each frame's weight among the components of one state, in proportion to their posteriors.</summary>
    /// <remarks>The components count as a true mixture, whatever the <see cref="IMixtureModel.MixtureScale"/>.</remarks>
    /// <param name="state">The tied state.</param>
    /// <param name="weights">Each frame's occupancy of the state.</param>
    /// <param name="logLikelihoods">Receives each frame's log-likelihood under the state.</param>
    /// <returns>A row for each component and a column for each frame, valid until the next call.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public MatrixView ComputePosteriors(int state, ReadOnlySpan<float> weights, Span<float> logLikelihoods)
    {
        (int first, int count) = model.ComponentsOf(state);
        MatrixProduct.Multiply(
            model.Coefficients.RowRange(first, count), expandedFrames.View(expandedFrames.RowCount), componentScores.Values);
        LogDomain.SoftMaxColumns(componentScores.RowRange(0, count), weights, logLikelihoods);
        return componentScores.View(count);
    }

    // Writes a state's scores from the rows of its components, which it overwrites.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CombineComponents(Span<float> ofComponents, Span<float> ofState)
    {
        if (mixtureScale == 1)
        {
            LogDomain.LogSumExpColumns(ofComponents, ofState);
            return;
        }

        TensorPrimitives.Multiply(ofComponents, mixtureScale, ofComponents);
        LogDomain.LogSumExpColumns(ofComponents, ofState);
        TensorPrimitives.Multiply(ofState, 1 / mixtureScale, ofState);
    }
}
