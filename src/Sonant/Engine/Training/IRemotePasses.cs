using Sonant.Execution;
using Sonant.Gaussians;

namespace Sonant.Training;

/// <summary>Runs the passes over a whole training set on other machines, to the same effect as here.</summary>
internal interface IRemotePasses
{
    /// <summary>As <see cref="ExpectationStep.Run"/>.</summary>
    GaussianStatistics RunExpectationStep(TrainingSet set, AcousticModel model, OccupancySource labelling, ProgressTracker meter, double work);

    /// <summary>As <see cref="SpeakerAdaptiveTraining.UpdateTransforms"/>.</summary>
    void UpdateTransforms(TrainingSet set, AcousticModel model, int rounds);
}
