using MathNet.Numerics.LinearAlgebra;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.Numerics;
using Matrix = Sonant.Numerics.Matrix;

namespace Sonant.Training;

/// <summary>
/// Linear discriminant analysis (LDA): finds the directions along which the means of classes, usually tied states, differ most
/// relative to the spread within a class.
/// </summary>
/// <remarks>
/// An instance holds the statistics, in one array: each state's Σ [x, 1], and then the <see cref="ScatterAccumulator"/> sums of
/// all frames. <see cref="Add"/> accumulates them, <see cref="Solve"/> gives the transform, and <see cref="Estimate"/> does both
/// for a training set.
/// </remarks>
internal sealed class LdaEstimator(int stateCount, int dimension) : IStatistics
{
    // The within-class covariance gets a ridge of this fraction of its mean variance, taken as at least MinMeanVariance. The
    // ridge lets it be factored even when there are fewer frames than dimensions.
    private const double RidgeFraction = 1e-4;
    private const double MinMeanVariance = 1e-3;

    private readonly double[] totals = new double[(stateCount * (dimension + 1)) + ScatterAccumulator.PackedLength(dimension)];

    public Span<double> Totals => totals;

    private Span<double> TotalScatter => totals.AsSpan(stateCount * (dimension + 1));

    /// <summary>
    /// Estimates a projection of spliced frames, with <paramref name="spliceContext"/> frames on each side, from the stored
    /// alignments. Silence and the filler are left out, since telling silence from speech needs no help.
    /// </summary>
    public static FeatureProjection Estimate(
        TrainingSet set, HmmSet hmms, int spliceContext, int outputDimension, Workers workers)
    {
        FeatureProjection splice = FeatureProjection.Splice(set.Utterances[0].Features.Dimension, spliceContext);
        int fillerState = hmms.FillerState;
        LdaEstimator total = workers.Accumulate(
            set.Shards.Count,
            () => new LdaEstimator(hmms.Tree.StateCount, splice.OutputDimension),
            () => new Matrix(0, 0),
            (shard, spliced, statistics) =>
            {
                foreach (TrainingUtterance utterance in set.Shards[shard])
                {
                    spliced.Reshape(utterance.FrameCount, splice.OutputDimension);
                    splice.Apply(utterance.Features.Frames.View, 0, spliced.Values);
                    Occupancy[] labels = utterance.Alignment?.Occupancies(hmms.Tree) ?? [];
                    statistics.Add(spliced, [.. labels.Where(label => label.State > fillerState)]);
                }
            });
        return new FeatureProjection(spliceContext, total.Solve(outputDimension));
    }

    /// <summary>Adds each labelled frame to its state. The labels' weights are ignored, and taken as 1.</summary>
    public void Add(Matrix frames, ReadOnlySpan<Occupancy> labels)
    {
        var scatter = new ScatterAccumulator(dimension);
        foreach ((int frame, int state, _) in labels)
        {
            scatter.Add(frames[frame], 1, TotalScatter);
            Span<double> sums = SumsOf(state);
            VectorMath.AddTo(sums[..^1], frames[frame]);
            sums[^1]++;
        }

        scatter.Flush(TotalScatter);
    }

    /// <summary>
    /// The affine transform, with the best direction in its first row and the offsets in its last column. Its outputs have zero
    /// mean overall, and unit variance within a state.
    /// </summary>
    public Matrix Solve(int outputDimension)
    {
        (Vector<double> mean, Matrix<double> within, Matrix<double> between) = ComputeCovariances();
        double ridge = RidgeFraction * Math.Max(within.Trace() / dimension, MinMeanVariance);
        within += CreateMatrix.DenseIdentity<double>(dimension) * ridge;

        // Once the within-class covariance is whitened, the directions are the eigenvectors of the between-class covariance.
        Matrix<double> whitening = within.Cholesky().Factor.Inverse();
        Matrix<double> whitenedBetween = whitening * between * whitening.Transpose();
        Matrix<double> directions = whitenedBetween.Evd(Symmetricity.Symmetric).EigenVectors.TransposeThisAndMultiply(whitening);

        var transform = new Matrix(outputDimension, dimension + 1);
        for (int row = 0; row < outputDimension; row++)
        {
            // Eigenvalues come in rising order.
            Vector<double> direction = directions.Row(dimension - 1 - row);
            for (int column = 0; column < dimension; column++)
            {
                transform[row, column] = (float)direction[column];
            }

            transform[row, dimension] = (float)-direction.DotProduct(mean);
        }

        return transform;
    }

    private (Vector<double> Mean, Matrix<double> Within, Matrix<double> Between) ComputeCovariances()
    {
        Matrix<double> stateSums = CreateMatrix.Dense(stateCount, dimension, (state, i) => SumsOf(state)[i]);
        Vector<double> stateCounts = CreateVector.Dense(stateCount, state => SumsOf(state)[^1]);
        Matrix<double> stateMeans = stateSums.MapIndexed((state, _, sum) => sum / Math.Max(stateCounts[state], 1));
        double frameCount = Math.Max(stateCounts.Sum(), 1);
        Vector<double> mean = stateSums.ColumnSums() / frameCount;

        // The averages over all frames of xxᵀ, and of mmᵀ for the mean m of the frame's state.
        Matrix<double> frameMoments = CreateMatrix.Dense(dimension, dimension, (i, j) => ScatterAt(i, j) / frameCount);
        Matrix<double> meanMoments = stateSums.TransposeThisAndMultiply(stateMeans) / frameCount;
        return (mean, frameMoments - meanMoments, meanMoments - mean.OuterProduct(mean));
    }

    private double ScatterAt(int i, int j) => TotalScatter[ScatterAccumulator.PackedIndex(Math.Max(i, j), Math.Min(i, j))];

    // A state's Σ [x, 1].
    private Span<double> SumsOf(int state) => totals.AsSpan(state * (dimension + 1), dimension + 1);
}
