using MathNet.Numerics.LinearAlgebra;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.Numerics;
using Matrix = Sonant.Numerics.Matrix;

namespace Sonant.Training;

/// <summary>
/// Linear discriminant analysis: the directions of spliced frames along which tied states differ most, relative to the spread
/// within a state. The instance holds its statistics: each state's Σ [x, 1], then the <see cref="ScatterAccumulator"/> of all.
/// </summary>
internal sealed class LdaEstimator(int stateCount, int dimension) : IStatistics
{
    private readonly double[] totals = new double[(stateCount * (dimension + 1)) + ScatterAccumulator.PackedLength(dimension)];

    public Span<double> Totals => totals;

    private Span<double> TotalScatter => totals.AsSpan(stateCount * (dimension + 1));

    /// <summary>From the stored alignments. Silence is left out, since telling it from speech needs no help.</summary>
    public static FeatureProjection Estimate(TrainingSet set, HmmSet hmms, int spliceContext, int outputDimension, Workers workers)
    {
        FeatureProjection splice = FeatureProjection.Splice(set.Utterances[0].Features.Dimension, spliceContext);
        int filler = hmms.FillerState;
        LdaEstimator analysis = workers.Accumulate(
            set.Shards.Count,
            () => new LdaEstimator(hmms.Tree.StateCount, splice.OutputDimension),
            () => new Matrix(0, 0),
            (shard, frames, statistics) =>
            {
                foreach (TrainingUtterance utterance in set.Shards[shard])
                {
                    IEnumerable<Occupancy> labels = utterance.Alignment?.Occupancies(hmms.Tree) ?? [];
                    splice.Apply(utterance.Features.Frames.View, 0, frames.Reshape(utterance.FrameCount, splice.OutputDimension).Values);
                    statistics.Add(frames, [.. labels.Where(label => label.State > filler)]);
                }
            });
        return new FeatureProjection(spliceContext, analysis.Solve(outputDimension));
    }

    /// <summary>Every weight is taken for 1.</summary>
    public void Add(Matrix frames, ReadOnlySpan<Occupancy> labels)
    {
        var scatter = new ScatterAccumulator(dimension);
        foreach ((int frame, int state, _) in labels)
        {
            scatter.Add(frames[frame], 1, TotalScatter);
            VectorMath.AddTo(SumsOf(state)[..^1], frames[frame]);
            SumsOf(state)[^1]++;
        }

        scatter.Flush(TotalScatter);
    }

    /// <summary>
    /// Rows of weights and an offset, giving zero mean and unit variance within a state; the best direction first.
    /// </summary>
    public Matrix Solve(int outputDimension)
    {
        Matrix<double> sums = CreateMatrix.Dense(stateCount, dimension, (state, i) => SumsOf(state)[i]);
        Vector<double> counts = CreateVector.Dense(stateCount, state => SumsOf(state)[^1]);
        double frames = Math.Max(counts.Sum(), 1);
        Vector<double> mean = sums.ColumnSums() / frames;
        Matrix<double> ofMeans = sums.TransposeThisAndMultiply(
            sums.MapIndexed((state, _, sum) => sum / Math.Max(counts[state], 1))) / frames;
        Matrix<double> within = CreateMatrix.Dense(
            dimension, dimension, (i, j) => TotalScatter[ScatterAccumulator.PackedIndex(Math.Max(i, j), Math.Min(i, j))] / frames) - ofMeans;

        // The ridge keeps the factor real when there are fewer frames than dimensions.
        within += CreateMatrix.DenseIdentity<double>(dimension) * (1e-4 * Math.Max(within.Trace() / dimension, 1e-3));
        Matrix<double> whitening = within.Cholesky().Factor.Inverse();
        Matrix<double> between = whitening * (ofMeans - mean.OuterProduct(mean)) * whitening.Transpose();
        Matrix<double> directions = between.Evd(Symmetricity.Symmetric).EigenVectors.TransposeThisAndMultiply(whitening);

        // Eigenvalues come in rising order.
        var weights = new Matrix(outputDimension, dimension + 1);
        for (int row = 0; row < outputDimension; row++)
        {
            Vector<double> direction = directions.Row(dimension - 1 - row);
            direction.Append(-direction.DotProduct(mean)).Select(value => (float)value).ToArray().CopyTo(weights[row]);
        }

        return weights;
    }

    private Span<double> SumsOf(int state) => totals.AsSpan(state * (dimension + 1), dimension + 1);
}
