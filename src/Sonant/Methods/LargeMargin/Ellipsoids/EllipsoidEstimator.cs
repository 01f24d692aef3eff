using MathNet.Numerics.LinearAlgebra;
using Sonant.Execution;
using Sonant.Hmm;
using Sonant.Numerics;
using Matrix = Sonant.Numerics.Matrix;

namespace Sonant.LargeMargin;

/// <summary>
/// Makes the starting point of margin training. It fits a mixture of full-covariance Gaussians to each class by maximum
/// likelihood, with splitting and EM, and converts the Gaussians to <see cref="Ellipsoids"/>.
/// </summary>
/// <remarks>
/// An array of moments is the packed lower triangle of Σ z zᵀ, where z = [x, 1]. Its last row is therefore the sum of the frames,
/// and its last element the occupancy.
/// </remarks>
internal sealed class EllipsoidEstimator
{
    // The EM passes after each round of splitting, and after the last round.
    private const int PassesAfterSplit = 4;
    private const int PassesAtEnd = 8;

    private const int FramesPerBatch = 512;
    private const float MinComponentPosterior = 0.01f;

    // A Gaussian with a smaller occupancy, in frames, takes its parent's mean.
    private const double MinOccupancy = 1e-3;

    // Added to the occupancies of a component and of its class, so that no mixture weight is 0.
    private const double WeightPseudoCount = 0.1;

    // Each variance is raised by DiagonalLoading times itself, and by VarianceFloor times the variance of all the data.
    private const double DiagonalLoading = 1e-4;
    private const double VarianceFloor = 0.002;

    // The lowest cost at the centre of any ellipsoid (the paper's θ). Adding the same cost to all ellipsoids changes no decision,
    // and leaves training room to lower each one while Φ stays positive semidefinite.
    private const double MinOffset = 8;

    private readonly IReadOnlyList<MarginExample> examples;
    private readonly OccupanciesByState[] occupanciesByExample;
    private readonly int dimension;

    private EllipsoidEstimator(
        IReadOnlyList<MarginExample> examples, Func<MarginExample, Occupancy[]> occupanciesOf, int classCount, Workers workers)
    {
        this.examples = examples;
        dimension = examples[0].Frames.ColumnCount;
        occupanciesByExample = new OccupanciesByState[examples.Count];
        workers.ForEach(examples.Count, i =>
        {
            occupanciesByExample[i] = new OccupanciesByState(classCount);
            occupanciesByExample[i].Sort(occupanciesOf(examples[i]));
        });
    }

    /// <summary>Returns ellipsoids whose scores are log densities, plus one constant that all of them share.</summary>
    /// <param name="examples">The training data: at least one example.</param>
    /// <param name="occupanciesOf">Gives the weight of each of an example's frames in each class.</param>
    /// <param name="logPriors">For each class, a log probability to add to its scores.</param>
    /// <param name="componentCount">The number of ellipsoids in each class.</param>
    /// <param name="workers">The threads.</param>
    public static Ellipsoids Estimate(
        IReadOnlyList<MarginExample> examples,
        Func<MarginExample, Occupancy[]> occupanciesOf,
        float[] logPriors,
        int componentCount,
        Workers workers)
    {
        int classCount = logPriors.Length;
        workers.Progress.BeginStage("Estimating ellipsoids", classCount);
        var estimator = new EllipsoidEstimator(examples, occupanciesOf, classCount, workers);
        var momentsByClass = new double[classCount][];
        workers.ForEach(classCount, classId => momentsByClass[classId] = estimator.MomentsOfClass(classId));

        double[] globalMoments = [.. momentsByClass[0].Select((_, i) => momentsByClass.Sum(moments => moments[i]))];
        FullGaussian global = estimator.GlobalGaussian(globalMoments);
        var mixtures = new FullGaussian[classCount][];
        workers.ForEach(classCount, classId =>
        {
            mixtures[classId] = estimator.FitMixture(classId, momentsByClass[classId], global, componentCount, workers);
            workers.Progress.Advance(1);
        });
        return ToEllipsoids(mixtures, logPriors);
    }

    /// <summary>Gives each frame an occupancy of 1 in its correct class.</summary>
    public static Occupancy[] ClassOccupancies(MarginExample example) =>
        [.. example.Classes.Select((classId, frame) => new Occupancy(frame, classId, 1))];

    // Sha and Saul 2006, eq. 2, with Ψ half the inverse covariance: Φ = [I, −μ]ᵀ Ψ [I, −μ], plus the offset θ in its last
    // element.
    private static Ellipsoids ToEllipsoids(FullGaussian[][] mixtures, float[] logPriors)
    {
        int dimension = mixtures[0][0].Mean.Count;
        int componentCount = mixtures[0].Length;
        FullGaussian[] gaussians = [.. mixtures.SelectMany(mixture => mixture)];
        var choleskys = Array.ConvertAll(gaussians, gaussian => gaussian.Covariance.Cholesky());
        var offsets = new double[gaussians.Length];
        for (int i = 0; i < gaussians.Length; i++)
        {
            offsets[i] = (0.5 * choleskys[i].DeterminantLn) - Math.Log(gaussians[i].Weight) - logPriors[i / componentCount];
        }

        double offsetShift = MinOffset - offsets.Min();
        var ellipsoids = Ellipsoids.Zeros(dimension, mixtures.Length, componentCount);
        for (int i = 0; i < gaussians.Length; i++)
        {
            Matrix<double> centring = CreateMatrix.DenseIdentity<double>(dimension).Append(-gaussians[i].Mean.ToColumnMatrix());
            Matrix<double> matrix = 0.5 * centring.TransposeThisAndMultiply(choleskys[i].Solve(centring));
            matrix[dimension, dimension] += offsets[i] + offsetShift;
            ellipsoids.SetMatrix(i, matrix);
        }

        return ellipsoids;
    }

    // Splits the component with the largest weight along its principal axis, measured in the standard deviations of all the data.
    // Together, the two halves keep the mean and covariance of the original.
    private static void SplitHeaviest(List<FullGaussian> mixture, FullGaussian global)
    {
        int heaviest = Enumerable.Range(0, mixture.Count).MaxBy(index => mixture[index].Weight);
        FullGaussian parent = mixture[heaviest];
        Vector<double> deviations = global.Covariance.Diagonal().PointwiseSqrt();
        var eigen = parent.Covariance.PointwiseDivide(deviations.OuterProduct(deviations)).Evd(Symmetricity.Symmetric);

        // The eigenvalues are in ascending order.
        int principal = deviations.Count - 1;
        double distance = Math.Sqrt(0.5 * eigen.D[principal, principal]);
        Vector<double> shift = distance * eigen.EigenVectors.Column(principal).PointwiseMultiply(deviations);
        Matrix<double> covariance = parent.Covariance - shift.OuterProduct(shift);
        mixture[heaviest] = new FullGaussian(parent.Weight / 2, parent.Mean + shift, covariance);
        mixture.Add(new FullGaussian(parent.Weight / 2, parent.Mean - shift, covariance));
    }

    private FullGaussian GlobalGaussian(double[] moments)
    {
        var zero = new FullGaussian(1, CreateVector.Dense<double>(dimension), CreateMatrix.Dense<double>(dimension, dimension));
        FullGaussian global = EstimateGaussian(moments, moments[^1], parent: zero, global: zero);

        // A feature that never varies still needs a positive variance.
        double meanVariance = global.Covariance.Trace() / dimension;
        double ridge = 1e-6 * Math.Max(meanVariance, 1e-6);
        return global with { Covariance = global.Covariance + (ridge * CreateMatrix.DenseIdentity<double>(dimension)) };
    }

    // Starts from one Gaussian, and doubles the mixture until it has componentCount, with EM after each round.
    private FullGaussian[] FitMixture(
        int classId, double[] classMoments, FullGaussian global, int componentCount, Workers workers)
    {
        double classOccupancy = classMoments[^1];
        FullGaussian classGaussian = EstimateGaussian(classMoments, classOccupancy, parent: global, global);
        List<FullGaussian> mixture = [classGaussian];
        while (mixture.Count < componentCount)
        {
            int targetSize = Math.Min(2 * mixture.Count, componentCount);
            while (mixture.Count < targetSize)
            {
                SplitHeaviest(mixture, global);
            }

            int passCount = mixture.Count < componentCount ? PassesAfterSplit : PassesAtEnd;
            for (int pass = 0; pass < passCount; pass++)
            {
                workers.ThrowIfCancelled();
                double[][] componentMoments = AccumulateComponents(classId, [.. mixture]);
                mixture =
                    [.. componentMoments.Select(moments => EstimateGaussian(moments, classOccupancy, classGaussian, global))];
            }
        }

        return [.. mixture];
    }

    // The M-step. The covariance is smoothed towards the parent's, which counts for one frame plus a quarter for each dimension.
    private FullGaussian EstimateGaussian(double[] moments, double classOccupancy, FullGaussian parent, FullGaussian global)
    {
        double occupancy = moments[^1];
        double priorFrames = 1 + (dimension / 4.0);
        Vector<double> mean = occupancy < MinOccupancy
            ? parent.Mean
            : CreateVector.Dense(dimension, i => moments[ScatterAccumulator.PackedIndex(dimension, i)] / occupancy);
        Matrix<double> covariance = CreateMatrix.Dense(dimension, dimension, (i, j) =>
        {
            double sumOfProducts = moments[ScatterAccumulator.PackedIndex(Math.Max(i, j), Math.Min(i, j))];
            double scatter = sumOfProducts - (occupancy * mean[i] * mean[j]);
            double smoothed = (scatter + (priorFrames * parent.Covariance[i, j])) / (occupancy + priorFrames);
            if (i != j)
            {
                return smoothed;
            }

            return (Math.Max(smoothed, 0) * (1 + DiagonalLoading)) + (VarianceFloor * global.Covariance[i, i]);
        });
        double weight = (occupancy + WeightPseudoCount) / (classOccupancy + WeightPseudoCount);
        return new FullGaussian(weight, mean, covariance);
    }

    private double[] MomentsOfClass(int classId)
    {
        var scatter = new ScatterAccumulator(dimension);
        var moments = new double[ScatterAccumulator.PackedLength(dimension)];
        for (int i = 0; i < examples.Count; i++)
        {
            foreach (Occupancy occupancy in occupanciesByExample[i][classId])
            {
                scatter.Add(examples[i].Frames[occupancy.Frame], occupancy.Weight, moments);
            }
        }

        scatter.Flush(moments);
        return moments;
    }

    // The E-step, which returns the moments of each component. The class's frames are gathered into batches to be scored.
    private double[][] AccumulateComponents(int classId, FullGaussian[] mixture)
    {
        var scores = new EllipsoidScores(ToEllipsoids([mixture], logPriors: [0]));
        var scatter = new ScatterAccumulator(dimension);
        double[][] moments = [.. mixture.Select(_ => new double[ScatterAccumulator.PackedLength(dimension)])];
        var batchFrames = new Matrix(FramesPerBatch, dimension);
        var batchWeights = new float[FramesPerBatch];
        var mixtureScores = new Matrix(FramesPerBatch, 1);

        void AccumulateBatch(int frameCount)
        {
            // Computing the mixture's score turns the components' scores into posteriors.
            scores.Load(batchFrames.View.RowRange(0, frameCount));
            scores.ComputeClassScores(mixtureScores, [0]);
            for (int component = 0; component < mixture.Length; component++)
            {
                for (int frame = 0; frame < frameCount; frame++)
                {
                    float posterior = scores[frame, component];
                    if (posterior > MinComponentPosterior)
                    {
                        scatter.Add(batchFrames[frame], posterior * batchWeights[frame], moments[component]);
                    }
                }

                scatter.Flush(moments[component]);
            }
        }

        int batchSize = 0;
        for (int i = 0; i < examples.Count; i++)
        {
            foreach (Occupancy occupancy in occupanciesByExample[i][classId])
            {
                examples[i].Frames[occupancy.Frame].CopyTo(batchFrames[batchSize]);
                batchWeights[batchSize] = occupancy.Weight;
                batchSize++;
                if (batchSize == FramesPerBatch)
                {
                    AccumulateBatch(batchSize);
                    batchSize = 0;
                }
            }
        }

        AccumulateBatch(batchSize);
        return moments;
    }

    /// <summary>A mixture component with a full covariance matrix.</summary>
    private sealed record FullGaussian(double Weight, Vector<double> Mean, Matrix<double> Covariance);
}
