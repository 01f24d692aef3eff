using MathNet.Numerics.LinearAlgebra;
using Sonant.Execution;
using Sonant.Hmm;
using Sonant.Numerics;
using Matrix = Sonant.Numerics.Matrix;

namespace Sonant.LargeMargin;

/// <summary>The start of margin training: full-covariance Gaussian mixtures by maximum likelihood, as ellipsoids.</summary>
internal sealed class EllipsoidEstimator
{
    private const int PassesAfterSplit = 4, PassesAtEnd = 8, FramesPerBatch = 512;
    private const float MinComponentPosterior = 0.01f;

    // As a share of the variance of all the data.
    private const double VarianceFloor = 0.002;

    // The least cost at the centre of an ellipsoid. Adding the same cost to all changes no decision, and leaves each room to
    // fall.
    private const double MinOffset = 8;

    private readonly IReadOnlyList<MarginExample> examples;
    private readonly OccupanciesByState[] occupanciesByExample;
    private readonly int dimension;

    private EllipsoidEstimator(IReadOnlyList<MarginExample> examples, Func<MarginExample, Occupancy[]> occupanciesOf, int classCount, Workers workers)
    {
        (this.examples, dimension, occupanciesByExample) = (examples, examples[0].Frames.ColumnCount, new OccupanciesByState[examples.Count]);
        workers.ForEach(examples.Count, i => (occupanciesByExample[i] = new OccupanciesByState(classCount)).Sort(occupanciesOf(examples[i])));
    }

    /// <summary>Scores are log densities, plus a constant.</summary>
    /// <param name="examples">At least one.</param>
    /// <param name="occupanciesOf">The weight of each of an example's frames in each class.</param>
    /// <param name="logPriors">For each class, a log probability to add to its scores.</param>
    /// <param name="componentCount">The ellipsoids of a class.</param>
    /// <param name="workers">The threads.</param>
    public static Ellipsoids Estimate(
        IReadOnlyList<MarginExample> examples, Func<MarginExample, Occupancy[]> occupanciesOf, float[] logPriors, int componentCount, Workers workers)
    {
        workers.Progress.BeginStage("Estimating ellipsoids", logPriors.Length);
        var estimation = new EllipsoidEstimator(examples, occupanciesOf, logPriors.Length, workers);
        var moments = new double[logPriors.Length][];
        workers.ForEach(logPriors.Length, @class => moments[@class] = estimation.MomentsOfClass(@class));
        FullGaussian overall = estimation.GlobalGaussian([.. moments[0].Select((_, i) => moments.Sum(each => each[i]))]);
        var mixtures = new FullGaussian[logPriors.Length][];
        workers.ForEach(logPriors.Length, @class =>
        {
            mixtures[@class] = estimation.FitMixture(@class, moments[@class], overall, componentCount, workers);
            workers.Progress.Advance(1);
        });
        return ToEllipsoids(mixtures, logPriors);
    }

    /// <summary>Each frame wholly in its own class.</summary>
    public static Occupancy[] ClassOccupancies(MarginExample example) =>
        [.. example.Classes.Select((@class, frame) => new Occupancy(frame, @class, 1))];

    private static Ellipsoids ToEllipsoids(FullGaussian[][] mixtures, float[] logPriors)
    {
        (int dimension, int components) = (mixtures[0][0].Mean.Count, mixtures[0].Length);
        FullGaussian[] all = [.. mixtures.SelectMany(mixture => mixture)];
        var factors = Array.ConvertAll(all, normal => normal.Covariance.Cholesky());
        double[] offsets =
            [.. all.Select((normal, i) => (0.5 * factors[i].DeterminantLn) - Math.Log(normal.Weight) - logPriors[i / components])];
        double shift = MinOffset - offsets.Min();
        var ellipsoids = Ellipsoids.Zeros(dimension, mixtures.Length, components);
        for (int i = 0; i < all.Length; i++)
        {
            Matrix<double> centring = CreateMatrix.DenseIdentity<double>(dimension).Append(-all[i].Mean.ToColumnMatrix());
            Matrix<double> matrix = 0.5 * centring.TransposeThisAndMultiply(factors[i].Solve(centring));
            matrix[dimension, dimension] += offsets[i] + shift;
            ellipsoids.SetMatrix(i, matrix);
        }

        return ellipsoids;
    }

    // The heaviest component parts along the direction in which it is widest, relative to all the data.
    private static void SplitHeaviest(List<FullGaussian> mixture, FullGaussian overall)
    {
        int heaviest = Enumerable.Range(0, mixture.Count).MaxBy(index => mixture[index].Weight);
        FullGaussian parent = mixture[heaviest] with { Weight = mixture[heaviest].Weight / 2 };
        Vector<double> spread = overall.Covariance.Diagonal().PointwiseSqrt();
        var axes = parent.Covariance.PointwiseDivide(spread.OuterProduct(spread)).Evd(Symmetricity.Symmetric);
        int widest = spread.Count - 1;
        double distance = Math.Sqrt(0.5 * axes.D[widest, widest]);
        Vector<double> step = distance * axes.EigenVectors.Column(widest).PointwiseMultiply(spread);
        parent = parent with { Covariance = parent.Covariance - step.OuterProduct(step) };
        mixture[heaviest] = parent with { Mean = parent.Mean + step };
        mixture.Add(parent with { Mean = parent.Mean - step });
    }

    private FullGaussian GlobalGaussian(double[] moments)
    {
        var none = new FullGaussian(1, CreateVector.Dense<double>(dimension), CreateMatrix.Dense<double>(dimension, dimension));
        FullGaussian overall = EstimateGaussian(moments, moments[^1], none, none);

        // A feature that never varies still needs a scale.
        double least = 1e-6 * Math.Max(overall.Covariance.Trace() / dimension, 1e-6);
        return overall with { Covariance = overall.Covariance + (least * CreateMatrix.DenseIdentity<double>(dimension)) };
    }

    private FullGaussian[] FitMixture(int @class, double[] moments, FullGaussian overall, int components, Workers workers)
    {
        FullGaussian whole = EstimateGaussian(moments, moments[^1], overall, overall);
        List<FullGaussian> mixture = [whole];
        while (mixture.Count < components)
        {
            for (int size = Math.Min(2 * mixture.Count, components); mixture.Count < size;)
            {
                SplitHeaviest(mixture, overall);
            }

            for (int pass = 0; pass < (mixture.Count < components ? PassesAfterSplit : PassesAtEnd); pass++)
            {
                workers.ThrowIfCancelled();
                mixture = [.. AccumulateComponents(@class, [.. mixture]).Select(each => EstimateGaussian(each, moments[^1], whole, overall))];
            }
        }

        return [.. mixture];
    }

    // The covariance leans on the parent's, as if by a quarter of a frame for each dimension.
    private FullGaussian EstimateGaussian(double[] moments, double classFrames, FullGaussian parent, FullGaussian overall)
    {
        double frames = moments[^1], priorFrames = 1 + (dimension / 4.0);
        Vector<double> mean = frames < 1e-3
            ? parent.Mean
            : CreateVector.Dense(dimension, i => moments[ScatterAccumulator.PackedIndex(dimension, i)] / frames);
        Matrix<double> covariance = CreateMatrix.Dense(dimension, dimension, (i, j) =>
        {
            double scatter = moments[ScatterAccumulator.PackedIndex(Math.Max(i, j), Math.Min(i, j))] - (frames * mean[i] * mean[j]);
            double smoothed = (scatter + (priorFrames * parent.Covariance[i, j])) / (frames + priorFrames);
            return i == j ? (Math.Max(smoothed, 0) * (1 + 1e-4)) + (VarianceFloor * overall.Covariance[i, i]) : smoothed;
        });
        return new FullGaussian((frames + 0.1) / (classFrames + 0.1), mean, covariance);
    }

    private double[] MomentsOfClass(int @class)
    {
        (var scatter, var moments) = (new ScatterAccumulator(dimension), new double[ScatterAccumulator.PackedLength(dimension)]);
        for (int i = 0; i < examples.Count; i++)
        {
            foreach (Occupancy occupancy in occupanciesByExample[i][@class])
            {
                scatter.Add(examples[i].Frames[occupancy.Frame], occupancy.Weight, moments);
            }
        }

        scatter.Flush(moments);
        return moments;
    }

    private double[][] AccumulateComponents(int @class, FullGaussian[] mixture)
    {
        (var scores, var scatter) = (new EllipsoidScores(ToEllipsoids([mixture], [0])), new ScatterAccumulator(dimension));
        double[][] moments = [.. mixture.Select(_ => new double[ScatterAccumulator.PackedLength(dimension)])];
        (Matrix frames, Matrix totals, float[] weights) = (new(FramesPerBatch, dimension), new(FramesPerBatch, 1), new float[FramesPerBatch]);
        int count = 0;
        void Share()
        {
            scores.Load(frames.View.RowRange(0, count));
            scores.ComputeClassScores(totals, [0]);
            for (int component = 0; component < mixture.Length; component++)
            {
                for (int frame = 0; frame < count; frame++)
                {
                    if (scores[frame, component] is > MinComponentPosterior and var share)
                    {
                        scatter.Add(frames[frame], share * weights[frame], moments[component]);
                    }
                }

                scatter.Flush(moments[component]);
            }

            count = 0;
        }

        for (int i = 0; i < examples.Count; i++)
        {
            foreach (Occupancy occupancy in occupanciesByExample[i][@class])
            {
                examples[i].Frames[occupancy.Frame].CopyTo(frames[count]);
                weights[count++] = occupancy.Weight;
                if (count == FramesPerBatch)
                {
                    Share();
                }
            }
        }

        Share();
        return moments;
    }

    private sealed record FullGaussian(double Weight, Vector<double> Mean, Matrix<double> Covariance);
}
