using MathNet.Numerics.LinearAlgebra;
using Sonant.Acoustics;
using Sonant.Execution;
using Sonant.Numerics;
using Matrix = Sonant.Numerics.Matrix;

namespace Sonant.Margin;

/// <summary>The start of margin training: full-covariance Gaussian mixtures by maximum likelihood, as ellipsoids.</summary>
internal sealed class EllipsoidEstimation
{
    private const int PassesAfterSplit = 4, PassesAtEnd = 8, Stretch = 512;
    private const float NegligibleShare = 0.01f;

    // As a share of the variance of all the data.
    private const double VarianceFloor = 0.002;

    // The least cost at the centre of an ellipsoid. Adding the same cost to all changes no decision, and leaves each room to
    // fall.
    private const double LeastOffset = 8;

    private readonly IReadOnlyList<Example> examples;
    private readonly OccupancyGroups[] groups;
    private readonly int dimension;

    private EllipsoidEstimation(IReadOnlyList<Example> examples, Func<Example, Occupancy[]> label, int classes, Workers workers)
    {
        (this.examples, dimension, groups) = (examples, examples[0].Frames.Columns, new OccupancyGroups[examples.Count]);
        workers.ForEach(examples.Count, i => (groups[i] = new OccupancyGroups(classes)).Sort(label(examples[i])));
    }

    /// <summary>Scores are log densities, plus a constant.</summary>
    /// <param name="examples">At least one.</param>
    /// <param name="label">The weight of each of an example's frames in each class.</param>
    /// <param name="priors">For each class, a log probability to add to its scores.</param>
    /// <param name="components">The ellipsoids of a class.</param>
    /// <param name="workers">The threads.</param>
    public static Ellipsoids Estimate(
        IReadOnlyList<Example> examples, Func<Example, Occupancy[]> label, float[] priors, int components, Workers workers)
    {
        workers.Meter.Begin("Estimating ellipsoids", priors.Length);
        var estimation = new EllipsoidEstimation(examples, label, priors.Length, workers);
        var moments = new double[priors.Length][];
        workers.ForEach(priors.Length, @class => moments[@class] = estimation.MomentsOf(@class));
        Normal overall = estimation.Overall([.. moments[0].Select((_, i) => moments.Sum(each => each[i]))]);
        var mixtures = new Normal[priors.Length][];
        workers.ForEach(priors.Length, @class =>
        {
            mixtures[@class] = estimation.Fit(@class, moments[@class], overall, components, workers);
            workers.Meter.Advance(1);
        });
        return ToEllipsoids(mixtures, priors);
    }

    /// <summary>Each frame wholly in its own class.</summary>
    public static Occupancy[] ByClass(Example example) =>
        [.. example.Classes.Select((@class, frame) => new Occupancy(frame, @class, 1))];

    private static Ellipsoids ToEllipsoids(Normal[][] mixtures, float[] priors)
    {
        (int dimension, int components) = (mixtures[0][0].Mean.Count, mixtures[0].Length);
        Normal[] all = [.. mixtures.SelectMany(mixture => mixture)];
        var factors = Array.ConvertAll(all, normal => normal.Covariance.Cholesky());
        double[] offsets =
            [.. all.Select((normal, i) => (0.5 * factors[i].DeterminantLn) - Math.Log(normal.Weight) - priors[i / components])];
        double shift = LeastOffset - offsets.Min();
        var ellipsoids = Ellipsoids.Blank(dimension, mixtures.Length, components);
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
    private static void Split(List<Normal> mixture, Normal overall)
    {
        int heaviest = Enumerable.Range(0, mixture.Count).MaxBy(index => mixture[index].Weight);
        Normal parent = mixture[heaviest] with { Weight = mixture[heaviest].Weight / 2 };
        Vector<double> spread = overall.Covariance.Diagonal().PointwiseSqrt();
        var axes = parent.Covariance.PointwiseDivide(spread.OuterProduct(spread)).Evd(Symmetricity.Symmetric);
        int widest = spread.Count - 1;
        double distance = Math.Sqrt(0.5 * axes.D[widest, widest]);
        Vector<double> step = distance * axes.EigenVectors.Column(widest).PointwiseMultiply(spread);
        parent = parent with { Covariance = parent.Covariance - step.OuterProduct(step) };
        mixture[heaviest] = parent with { Mean = parent.Mean + step };
        mixture.Add(parent with { Mean = parent.Mean - step });
    }

    private Normal Overall(double[] moments)
    {
        var none = new Normal(1, CreateVector.Dense<double>(dimension), CreateMatrix.Dense<double>(dimension, dimension));
        Normal overall = Maximize(moments, moments[^1], none, none);

        // A feature that never varies still needs a scale.
        double least = 1e-6 * Math.Max(overall.Covariance.Trace() / dimension, 1e-6);
        return overall with { Covariance = overall.Covariance + (least * CreateMatrix.DenseIdentity<double>(dimension)) };
    }

    private Normal[] Fit(int @class, double[] moments, Normal overall, int components, Workers workers)
    {
        Normal whole = Maximize(moments, moments[^1], overall, overall);
        List<Normal> mixture = [whole];
        while (mixture.Count < components)
        {
            for (int size = Math.Min(2 * mixture.Count, components); mixture.Count < size;)
            {
                Split(mixture, overall);
            }

            for (int pass = 0; pass < (mixture.Count < components ? PassesAfterSplit : PassesAtEnd); pass++)
            {
                workers.ThrowIfCancelled();
                mixture = [.. Expect(@class, [.. mixture]).Select(each => Maximize(each, moments[^1], whole, overall))];
            }
        }

        return [.. mixture];
    }

    // The covariance leans on the parent's, as if by a quarter of a frame for each dimension.
    private Normal Maximize(double[] moments, double classFrames, Normal parent, Normal overall)
    {
        double frames = moments[^1], priorFrames = 1 + (dimension / 4.0);
        Vector<double> mean = frames < 1e-3
            ? parent.Mean
            : CreateVector.Dense(dimension, i => moments[Scatter.IndexOf(dimension, i)] / frames);
        Matrix<double> covariance = CreateMatrix.Dense(dimension, dimension, (i, j) =>
        {
            double scatter = moments[Scatter.IndexOf(Math.Max(i, j), Math.Min(i, j))] - (frames * mean[i] * mean[j]);
            double smoothed = (scatter + (priorFrames * parent.Covariance[i, j])) / (frames + priorFrames);
            return i == j ? (Math.Max(smoothed, 0) * (1 + 1e-4)) + (VarianceFloor * overall.Covariance[i, i]) : smoothed;
        });
        return new Normal((frames + 0.1) / (classFrames + 0.1), mean, covariance);
    }

    private double[] MomentsOf(int @class)
    {
        (var scatter, var moments) = (new Scatter(dimension), new double[Scatter.LengthFor(dimension)]);
        for (int i = 0; i < examples.Count; i++)
        {
            foreach (Occupancy occupancy in groups[i][@class])
            {
                scatter.Add(examples[i].Frames[occupancy.Frame], occupancy.Weight, moments);
            }
        }

        scatter.Flush(moments);
        return moments;
    }

    private double[][] Expect(int @class, Normal[] mixture)
    {
        (var scores, var scatter) = (new EllipsoidScores(ToEllipsoids([mixture], [0])), new Scatter(dimension));
        double[][] moments = [.. mixture.Select(_ => new double[Scatter.LengthFor(dimension)])];
        (Matrix frames, Matrix totals, float[] weights) = (new(Stretch, dimension), new(Stretch, 1), new float[Stretch]);
        int count = 0;
        void Share()
        {
            scores.Load(frames.View.RowRange(0, count));
            scores.Mix(totals, [0]);
            for (int component = 0; component < mixture.Length; component++)
            {
                for (int frame = 0; frame < count; frame++)
                {
                    if (scores[frame, component] is > NegligibleShare and var share)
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
            foreach (Occupancy occupancy in groups[i][@class])
            {
                examples[i].Frames[occupancy.Frame].CopyTo(frames[count]);
                weights[count++] = occupancy.Weight;
                if (count == Stretch)
                {
                    Share();
                }
            }
        }

        Share();
        return moments;
    }

    private sealed record Normal(double Weight, Vector<double> Mean, Matrix<double> Covariance);
}
