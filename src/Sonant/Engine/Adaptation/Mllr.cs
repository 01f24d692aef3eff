using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Numerics;

namespace Sonant.Adaptation;

/// <summary>
/// MLLR of the Gaussians' means (Leggetter and Woodland 1995). The speech states are clustered into a regression-class tree, and
/// each state takes the transform of the smallest class around it that has enough frames. Silence and the filler form a class
/// of their own. Thread-safe.
/// </summary>
/// <param name="model">The Gaussians whose means are to be transformed.</param>
/// <param name="firstSpeechState">The tied states before this one belong to silence and the filler.</param>
internal sealed class Mllr(GaussianMixtures model, int firstSpeechState)
{
    // The frames that a class needs for a full transform of its own (Padmanabhan, Saon and Zweig 2000, section 5).
    private const double MinFramesPerClass = 1500;

    // The unadapted means count for this many frames in each transform.
    private const double PriorFrames = 100;

    // A Gaussian with no more occupancy than this, in frames, is left out of the regression.
    private const double NegligibleOccupancy = 1e-4;

    private readonly Lazy<RegressionStatistics> prior = new(
        () => IdentityPrior.CreateStatistics(model, firstSpeechState, PriorFrames, isFeatureSpace: false));

    private readonly Lazy<ClusterNode> regressionTree = new(() => BuildRegressionTree(model, firstSpeechState));

    /// <summary>Estimates a transform of the unadapted means for each tied state.</summary>
    /// <param name="speech">The speaker's utterances with their state occupancies.</param>
    /// <param name="projection">Turns their static features into those that the Gaussians score.</param>
    /// <param name="current">The Gaussians as adapted so far, under which the components' posteriors are computed.</param>
    public Matrix[] Estimate(IReadOnlyList<LabelledFrames> speech, FeatureProjection projection, GaussianMixtures current)
    {
        var statistics = new GaussianStatistics(current);
        var posteriors = new ComponentPosteriors(current);
        var featureBuffer = new Matrix(0, 0);
        var occupancyBuffer = new StructList<Occupancy>();
        foreach (LabelledFrames[] batch in LabelledFrames.Batches(speech))
        {
            MatrixView features = LabelledFrames.Project(batch, projection, featureBuffer);
            posteriors.Accumulate(features, LabelledFrames.ConcatenateOccupancies(batch, occupancyBuffer), statistics);
        }

        return Estimate(statistics);
    }

    /// <summary>Estimates a transform of the unadapted means for each tied state, from each Gaussian's moments.</summary>
    public Matrix[] Estimate(GaussianStatistics statistics)
    {
        double[] stateOccupancies = [.. Enumerable.Range(0, model.StateCount).Select(statistics.OccupancyOfState)];
        var transforms = new Matrix?[model.StateCount];
        var accumulator = new RegressionAccumulator(model.Dimension);
        var silenceClass = new ClusterNode([.. Enumerable.Range(0, firstSpeechState)], []);
        EstimateClass(regressionTree.Value);
        EstimateClass(silenceClass);
        return transforms!;

        // Gives a transform to every state of a class, and returns the statistics of the whole class. Subclasses with enough
        // frames get their own transforms first, and the remaining states get that of the whole class.
        RegressionStatistics EstimateClass(ClusterNode regressionClass)
        {
            ClusterNode[] subclasses = [.. regressionClass.Children.Where(HasEnoughFrames)];
            RegressionStatistics classStatistics =
                subclasses.Length > 0 ? EstimateClass(subclasses[0]) : new RegressionStatistics(model.Dimension);
            if (subclasses.Length > 1)
            {
                classStatistics.Merge(EstimateClass(subclasses[1]));
            }

            int[] remainingStates = [.. regressionClass.Items.Where(state => transforms[state] is null)];
            if (remainingStates.Length == 0)
            {
                return classStatistics;
            }

            foreach (int state in remainingStates)
            {
                classStatistics.TotalOccupancy += stateOccupancies[state];
                AccumulateState(state, statistics, accumulator, classStatistics);
            }

            accumulator.Flush(classStatistics);
            Matrix transform = Solve(classStatistics);
            foreach (int state in remainingStates)
            {
                transforms[state] = transform;
            }

            return classStatistics;
        }

        bool HasEnoughFrames(ClusterNode regressionClass) =>
            regressionClass.Items.Sum(state => stateOccupancies[state]) >= MinFramesPerClass;
    }

    private static ClusterNode BuildRegressionTree(GaussianMixtures model, int firstSpeechState)
    {
        IEnumerable<int> speechStates = Enumerable.Range(firstSpeechState, model.StateCount - firstSpeechState);
        return ClusterNode.BuildBottomUp(speechStates.Select(state => (state, MomentsOf(model[state]))));
    }

    // The expected [x, x², 1] under a mixture, by which its state is clustered as one Gaussian with an occupancy of 1.
    private static double[] MomentsOf(IReadOnlyList<Gaussian> mixture)
    {
        int dimension = mixture[0].Mean.Length;
        var moments = new double[(2 * dimension) + 1];
        foreach ((float weight, float[] mean, float[] variance) in mixture)
        {
            for (int i = 0; i < dimension; i++)
            {
                moments[i] += (double)weight * mean[i];
                moments[dimension + i] += (double)weight * (variance[i] + (mean[i] * mean[i]));
            }
        }

        moments[^1] = 1;
        return moments;
    }

    // Adds each of a state's Gaussians to the regression: its mean, with precisions Σ γ / σ² and targets Σ γ x / σ².
    private void AccumulateState(
        int state, GaussianStatistics statistics, RegressionAccumulator accumulator, RegressionStatistics classStatistics)
    {
        Span<float> precisions = stackalloc float[model.Dimension];
        Span<float> targets = stackalloc float[model.Dimension];
        (int first, int count) = model.ComponentsOf(state);
        for (int component = first; component < first + count; component++)
        {
            Gaussian gaussian = model.Components[component];
            Span<double> moments = statistics.MomentsOf(component);
            double occupancy = moments[^1];
            if (occupancy > NegligibleOccupancy)
            {
                for (int i = 0; i < precisions.Length; i++)
                {
                    precisions[i] = (float)(occupancy / gaussian.Variance[i]);
                    targets[i] = (float)(moments[i] / gaussian.Variance[i]);
                }

                accumulator.Add(classStatistics, gaussian.Mean, precisions, targets);
            }
        }
    }

    // The prior is added to a copy, because the class's statistics go on to its parent.
    private Matrix Solve(RegressionStatistics classStatistics)
    {
        var smoothed = new RegressionStatistics(model.Dimension);
        smoothed.Merge(classStatistics);
        smoothed.Merge(prior.Value);
        TransformShape shape = TransformShapes.ForOccupancy(classStatistics.TotalOccupancy, MinFramesPerClass);
        return TransformSolver.SolveMeanTransform(smoothed, shape);
    }
}
