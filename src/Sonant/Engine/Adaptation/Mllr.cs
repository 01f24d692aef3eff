using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Adaptation;

/// <summary>
/// MLLR of the means. States are clustered into a regression-class tree, and each takes the transform of the smallest class
/// around it that has enough frames. Silence is a class apart.
/// </summary>
internal sealed class Mllr(GaussianMixtures model, int firstSpeechState)
{
    /// <summary>The frames that a class needs for a transform of its own (Padmanabhan, Saon and Zweig 2000).</summary>
    private const double MinFramesPerClass = 1500;

    // The unadapted means count for this many frames in each transform.
    private const double PriorFrames = 100;

    private readonly Lazy<RegressionStatistics> prior = new(
        () => IdentityPrior.CreateStatistics(model, firstSpeechState, PriorFrames, isFeatureSpace: false));

    private readonly Lazy<ClusterNode> regressionTree = new(() => ClusterNode.BuildBottomUp(
        Enumerable.Range(
            firstSpeechState, model.StateCount - firstSpeechState).Select(state => (state, MomentsOf(model[state])))));

    /// <summary>
    /// A transform of the unadapted means for each state. <paramref name="current"/> shares the frames among components.
    /// </summary>
    public Matrix[] Estimate(IReadOnlyList<LabelledFrames> speech, FeatureProjection projection, GaussianMixtures current)
    {
        var statistics = new GaussianStatistics(current);
        var posteriors = new ComponentPosteriors(current);
        Matrix features = new(0, 0);
        StructList<Occupancy> occupancies = new();
        foreach (LabelledFrames[] batch in LabelledFrames.Batches(speech))
        {
            posteriors.Accumulate(
                LabelledFrames.Project(batch, projection, features), LabelledFrames.ConcatenateOccupancies(batch, occupancies), statistics);
        }

        return Estimate(statistics);
    }

    public Matrix[] Estimate(GaussianStatistics statistics)
    {
        double[] frames = [.. Enumerable.Range(0, model.StateCount).Select(statistics.OccupancyOfState)];
        var transforms = new Matrix?[model.StateCount];
        var accumulator = new RegressionAccumulator(model.Dimension);

        // Sums a class from its subclasses, and gives its transform to the states that none of them could serve.
        RegressionStatistics Visit(ClusterNode cluster)
        {
            ClusterNode[] large = [.. cluster.Children.Where(child => child.Items.Sum(state => frames[state]) >= MinFramesPerClass)];
            RegressionStatistics sums = large.Length > 0 ? Visit(large[0]) : new RegressionStatistics(model.Dimension);
            if (large.Length > 1)
            {
                sums.Merge(Visit(large[1]));
            }

            int[] rest = [.. cluster.Items.Where(state => transforms[state] is null)];
            if (rest.Length > 0)
            {
                Array.ForEach(rest, state => AccumulateState(accumulator, sums, statistics, state, frames[state]));
                accumulator.Flush(sums);
                Matrix transform = Solve(sums);
                Array.ForEach(rest, state => transforms[state] = transform);
            }

            return sums;
        }

        Visit(regressionTree.Value);
        Visit(new ClusterNode([.. Enumerable.Range(0, firstSpeechState)], []));
        return transforms!;
    }

    // The state as one Gaussian of unit mass.
    private static double[] MomentsOf(IReadOnlyList<Gaussian> mixture)
    {
        IEnumerable<int> dimensions = Enumerable.Range(0, mixture[0].Mean.Length);
        return
        [
            .. dimensions.Select(i => mixture.Sum(each => (double)each.Weight * each.Mean[i])),
            .. dimensions.Select(
                i => mixture.Sum(each => (double)each.Weight * (each.Variance[i] + (each.Mean[i] * each.Mean[i])))),
            1,
        ];
    }

    private void AccumulateState(
        RegressionAccumulator accumulator, RegressionStatistics sums, GaussianStatistics statistics, int state, double frames)
    {
        Span<float> precision = stackalloc float[model.Dimension], target = stackalloc float[model.Dimension];
        (int first, int count) = model.ComponentsOf(state);
        sums.TotalOccupancy += frames;
        for (int component = first; component < first + count; component++)
        {
            Gaussian gaussian = model.Components[component];
            Span<double> moments = statistics.MomentsOf(component);
            if (moments[^1] > 1e-4)
            {
                for (int i = 0; i < precision.Length; i++)
                {
                    (precision[i], target[i]) =
                        ((float)(moments[^1] / gaussian.Variance[i]), (float)(moments[i] / gaussian.Variance[i]));
                }

                accumulator.Add(sums, gaussian.Mean, precision, target);
            }
        }
    }

    private Matrix Solve(RegressionStatistics sums)
    {
        var smoothed = new RegressionStatistics(model.Dimension);
        smoothed.Merge(sums);
        smoothed.Merge(prior.Value);
        return TransformSolver.SolveMeanTransform(smoothed, TransformShapes.ForOccupancy(sums.TotalOccupancy, MinFramesPerClass));
    }
}
