using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Gaussians;

/// <summary>
/// Turns state occupancies into component occupancies, for every estimator of Gaussians or their transforms. Frames are
/// grouped by state, so that both the scores and the sums are matrix products. Not thread-safe.
/// </summary>
internal sealed class ComponentPosteriors(GaussianMixtures model)
{
    private readonly MixtureBlockScorer scorer = new(model);
    private readonly Matrix expandedFrames = new(Panel.Width, Panel.PaddedWidth(model.Coefficients.ColumnCount));
    private readonly Matrix product = new(Math.Max(model.MaxComponentsPerState, Panel.Width), Panel.PaddedWidth(model.Coefficients.ColumnCount));
    private readonly Matrix sampledPosteriors = new(0, 0);
    private readonly float[] weights = new float[Panel.Width], logLikelihoods = new float[Panel.Width];
    private readonly OccupanciesByState groups = new(model.StateCount);

    /// <summary>With <paramref name="random"/>, each frame goes whole to one component, drawn from its posterior.</summary>
    public void Accumulate(
        MatrixView features, ReadOnlySpan<Occupancy> occupancies, GaussianStatistics statistics, Random? random = null)
    {
        for (ReadOnlySpan<Occupancy> rest = groups.Sort(occupancies); !rest.IsEmpty;)
        {
            ReadOnlySpan<Occupancy> block = TakeBlock(features, ref rest);
            MatrixView shares = ComputePosteriors(features, block);
            AddMoments(statistics, block[0].State, random is null || shares.RowCount == 1 ? shares : SampleComponents(shares, random));
        }
    }

    /// <summary>
    /// Sets each frame's row of <paramref name="expectations"/> to Σ occupancy × [μ / σ², −½ / σ²] over components.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ComputeExpectedCoefficients(MatrixView features, ReadOnlySpan<Occupancy> occupancies, Matrix expectations)
    {
        expectations.Values.Clear();
        for (ReadOnlySpan<Occupancy> rest = groups.Sort(occupancies); !rest.IsEmpty;)
        {
            ReadOnlySpan<Occupancy> block = TakeBlock(features, ref rest);
            (int first, int count) = model.ComponentsOf(block[0].State);
            MatrixProduct.Multiply(
                ComputePosteriors(features, block).Transposed, model.PaddedCoefficients.RowRange(first, count), product.Values);
            for (int i = 0; i < block.Length; i++)
            {
                Span<float> row = expectations[block[i].Frame];
                VectorMath.Add(row, product[i], row);
            }
        }
    }

    // The next occupancies of one state, up to a panel's width. It starts loading the frames of as many more.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ReadOnlySpan<Occupancy> TakeBlock(scoped MatrixView features, scoped ref ReadOnlySpan<Occupancy> rest)
    {
        int count = 1;
        while (count < Math.Min(rest.Length, Panel.Width) && rest[count].State == rest[0].State)
        {
            count++;
        }

        ReadOnlySpan<Occupancy> block = rest[..count];
        rest = rest[count..];
        foreach (Occupancy next in rest[..Math.Min(rest.Length, count)])
        {
            CpuCache.Prefetch(ref MemoryMarshal.GetReference(features[next.Frame]), features.ColumnCount + Simd.MaxLanes - 1);
        }

        return block;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private MatrixView ComputePosteriors(MatrixView features, ReadOnlySpan<Occupancy> block)
    {
        int dimension = model.Dimension;
        Array.Clear(weights);
        for (int i = 0; i < block.Length; i++)
        {
            Span<float> row = expandedFrames[i];
            VectorMath.CopyWithSquares(features[block[i].Frame], row);
            row[2 * dimension] = 1;
            weights[i] = block[i].Weight;
        }

        scorer.Load(new MatrixView(expandedFrames.Values, block.Length, dimension, expandedFrames.ColumnCount));
        MatrixView shares = scorer.ComputePosteriors(block[0].State, weights, logLikelihoods);
        return new MatrixView(shares.Values, shares.RowCount, block.Length, shares.RowStride);
    }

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

            sampledPosteriors[random.SampleIndex(column), frame] = weights[frame];
        }

        return sampledPosteriors.View;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddMoments(GaussianStatistics statistics, int state, MatrixView posteriors)
    {
        MatrixProduct.Multiply(posteriors, expandedFrames.View.RowRange(0, posteriors.ColumnCount), product.Values);
        int first = model.ComponentsOf(state).First;
        for (int i = 0; i < posteriors.RowCount; i++)
        {
            VectorMath.AddTo(statistics.MomentsOf(first + i), product[i]);
        }

        for (int i = 0; i < posteriors.ColumnCount; i++)
        {
            statistics.LogLikelihood += (double)weights[i] * logLikelihoods[i];
        }
    }
}
