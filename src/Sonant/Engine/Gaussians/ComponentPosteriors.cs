using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Gaussians;

/// <summary>
/// Turns state occupancies into Gaussian occupancies and sums over them, for every estimator of Gaussians or their transforms.
/// Not thread-safe.
/// </summary>
/// <remarks>
/// Occupancies are sorted by state and taken in blocks of up to <see cref="Panel.Width"/> frames of one state. The scores of a
/// block's components, and the sums that their posteriors weight, are then each one matrix product.
/// </remarks>
internal sealed class ComponentPosteriors(GaussianMixtures model)
{
    private readonly MixtureBlockScorer scorer = new(model);
    private readonly OccupanciesByState byState = new(model.StateCount);

    // Each frame of the current block has a row [x, x², 1], an occupancy, and a log-likelihood under the block's state.
    private readonly Matrix expandedFrames = new(Panel.Width, Panel.PaddedWidth(model.Coefficients.ColumnCount));
    private readonly float[] frameWeights = new float[Panel.Width];
    private readonly float[] logLikelihoods = new float[Panel.Width];

    // Receives a matrix product, which has a row either for each component or for each frame.
    private readonly Matrix product = new(
        Math.Max(model.MaxComponentsPerState, Panel.Width), Panel.PaddedWidth(model.Coefficients.ColumnCount));

    private readonly Matrix sampledPosteriors = new(0, 0);

    /// <summary>
    /// Adds the frames' moments and log-likelihood to <paramref name="statistics"/>. With <paramref name="random"/>, each frame
    /// goes whole to one component, drawn from its posterior.
    /// </summary>
    public void Accumulate(
        MatrixView features, ReadOnlySpan<Occupancy> occupancies, GaussianStatistics statistics, Random? random = null)
    {
        ReadOnlySpan<Occupancy> remaining = byState.Sort(occupancies);
        while (!remaining.IsEmpty)
        {
            ReadOnlySpan<Occupancy> block = TakeBlock(features, ref remaining);
            MatrixView posteriors = ComputePosteriors(features, block);
            if (random is not null && posteriors.RowCount > 1)
            {
                posteriors = SampleComponents(posteriors, random);
            }

            AddMoments(statistics, block[0].State, posteriors);
        }
    }

    /// <summary>
    /// Sets each frame's row of <paramref name="expectations"/> to Σ occupancy × [μ / σ², −½ / σ²] over components, which is
    /// what the statistics of fMLLR need of a frame.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ComputeExpectedCoefficients(MatrixView features, ReadOnlySpan<Occupancy> occupancies, Matrix expectations)
    {
        expectations.Values.Clear();
        ReadOnlySpan<Occupancy> remaining = byState.Sort(occupancies);
        while (!remaining.IsEmpty)
        {
            ReadOnlySpan<Occupancy> block = TakeBlock(features, ref remaining);
            (int first, int count) = model.ComponentsOf(block[0].State);
            MatrixView posteriors = ComputePosteriors(features, block);
            MatrixProduct.Multiply(posteriors.Transposed, model.PaddedCoefficients.RowRange(first, count), product.Values);
            for (int i = 0; i < block.Length; i++)
            {
                Span<float> row = expectations[block[i].Frame];
                VectorMath.Add(row, product[i], row);
            }
        }
    }

    // Removes and returns the leading occupancies that share a state, up to a panel's width, and prefetches the frames of as many
    // of the occupancies after them.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ReadOnlySpan<Occupancy> TakeBlock(scoped MatrixView features, scoped ref ReadOnlySpan<Occupancy> remaining)
    {
        int count = 1;
        while (count < Math.Min(remaining.Length, Panel.Width) && remaining[count].State == remaining[0].State)
        {
            count++;
        }

        ReadOnlySpan<Occupancy> block = remaining[..count];
        remaining = remaining[count..];
        foreach (Occupancy next in remaining[..Math.Min(remaining.Length, count)])
        {
            CpuCache.Prefetch(ref MemoryMarshal.GetReference(features[next.Frame]), features.ColumnCount + Simd.MaxLanes - 1);
        }

        return block;
    }

    // Makes this the current block. The result has a row for each component and a column for each frame, and each column sums
    // to its frame's occupancy.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private MatrixView ComputePosteriors(MatrixView features, ReadOnlySpan<Occupancy> block)
    {
        int dimension = model.Dimension;
        Array.Clear(frameWeights);
        for (int i = 0; i < block.Length; i++)
        {
            Span<float> row = expandedFrames[i];
            VectorMath.CopyWithSquares(features[block[i].Frame], row);
            row[2 * dimension] = 1;
            frameWeights[i] = block[i].Weight;
        }

        scorer.Load(new MatrixView(expandedFrames.Values, block.Length, dimension, expandedFrames.ColumnCount));
        MatrixView padded = scorer.ComputePosteriors(block[0].State, frameWeights, logLikelihoods);
        return new MatrixView(padded.Values, padded.RowCount, block.Length, padded.RowStride);
    }

    // Gives each frame's whole occupancy to one component, drawn in proportion to the posteriors.
    private MatrixView SampleComponents(MatrixView posteriors, Random random)
    {
        Span<float> column = stackalloc float[posteriors.RowCount];
        sampledPosteriors.Reshape(posteriors.RowCount, posteriors.ColumnCount).Values.Clear();
        for (int frame = 0; frame < posteriors.ColumnCount; frame++)
        {
            for (int component = 0; component < column.Length; component++)
            {
                column[component] = posteriors[component, frame];
            }

            sampledPosteriors[random.SampleIndex(column), frame] = frameWeights[frame];
        }

        return sampledPosteriors.View;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddMoments(GaussianStatistics statistics, int state, MatrixView posteriors)
    {
        MatrixProduct.Multiply(posteriors, expandedFrames.View.RowRange(0, posteriors.ColumnCount), product.Values);
        int firstComponent = model.ComponentsOf(state).First;
        for (int i = 0; i < posteriors.RowCount; i++)
        {
            VectorMath.AddTo(statistics.MomentsOf(firstComponent + i), product[i]);
        }

        for (int frame = 0; frame < posteriors.ColumnCount; frame++)
        {
            statistics.LogLikelihood += (double)frameWeights[frame] * logLikelihoods[frame];
        }
    }
}
