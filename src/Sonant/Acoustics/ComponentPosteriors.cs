using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.Acoustics;

/// <summary>
/// Turns state occupancies into component occupancies, for every estimator of Gaussians or their transforms. Frames are
/// grouped by state, so that both the scores and the sums are matrix products. Not thread-safe.
/// </summary>
internal sealed class ComponentPosteriors(GaussianMixtures model)
{
    private readonly GaussianBlockScorer scorer = new(model);
    private readonly Matrix expanded = new(Panel.Width, Panel.Padded(model.Coefficients.Columns));
    private readonly Matrix product = new(model.LargestMixture, Panel.Padded(model.Coefficients.Columns));
    private readonly float[] weights = new float[Panel.Width], logLikelihoods = new float[Panel.Width];
    private readonly Growable<Occupancy> sorted = new();
    private readonly int[] stateEnds = new int[model.StateCount + 1];

    public void Accumulate(MatrixView features, ReadOnlySpan<Occupancy> occupancies, GaussianStatistics statistics)
    {
        ReadOnlySpan<Occupancy> byState = SortByState(occupancies);
        for (int state = 0, start = 0; state < model.StateCount; start = stateEnds[state++])
        {
            for (; start < stateEnds[state]; start += Panel.Width)
            {
                ReadOnlySpan<Occupancy> block = byState[start..Math.Min(start + Panel.Width, stateEnds[state])];
                AddMoments(statistics, state, Share(features, block, state));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<Occupancy> SortByState(ReadOnlySpan<Occupancy> occupancies)
    {
        Array.Clear(stateEnds);
        foreach (Occupancy occupancy in occupancies)
        {
            stateEnds[occupancy.State + 1]++;
        }

        for (int state = 1; state < stateEnds.Length; state++)
        {
            stateEnds[state] += stateEnds[state - 1];
        }

        sorted.Clear();
        Span<Occupancy> result = sorted.Extend(occupancies.Length);
        foreach (Occupancy occupancy in occupancies)
        {
            result[stateEnds[occupancy.State]++] = occupancy;
        }

        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private MatrixView Share(MatrixView features, ReadOnlySpan<Occupancy> block, int state)
    {
        int dimension = model.Dimension;
        Array.Clear(weights);
        for (int i = 0; i < block.Length; i++)
        {
            ReadOnlySpan<float> frame = features[block[i].Frame];
            Span<float> row = expanded[i];
            frame.CopyTo(row);
            TensorPrimitives.Multiply(frame, frame, row[dimension..]);
            row[2 * dimension] = 1;
            weights[i] = block[i].Weight;
        }

        scorer.Load(new MatrixView(expanded.Values, block.Length, dimension, expanded.Columns));
        MatrixView shares = scorer.Share(state, weights, logLikelihoods);
        return new MatrixView(shares.Values, shares.Rows, block.Length, shares.RowStride);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddMoments(GaussianStatistics statistics, int state, MatrixView shares)
    {
        MatrixProduct.Multiply(shares, expanded.View.RowRange(0, shares.Columns), product.Values);
        int first = model.ComponentsOf(state).First;
        for (int i = 0; i < shares.Rows; i++)
        {
            Sums.AddTo(statistics.MomentsOf(first + i), product[i]);
        }

        for (int i = 0; i < shares.Columns; i++)
        {
            statistics.LogLikelihood += (double)weights[i] * logLikelihoods[i];
        }
    }
}
