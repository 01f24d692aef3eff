using Sonant.Execution;
using Sonant.Gaussians;

namespace Sonant.Training;

/// <summary>Runs the passes over a whole <see cref="TrainingSet"/> on a cluster, with the same results as a local run.</summary>
internal interface IRemotePasses
{
    /// <summary>Does the work of <see cref="ExpectationStep.Run"/> on the cluster.</summary>
    GaussianStatistics RunExpectationStep(
        TrainingSet set, AcousticModel model, OccupancySource occupancySource, ProgressTracker progress, double work);

    /// <summary>Does the work of <see cref="SpeakerAdaptiveTraining.UpdateTransforms"/> on the cluster.</summary>
    void UpdateTransforms(TrainingSet set, AcousticModel model, int rounds);
}
