using Sonant.Acoustics;
using Sonant.Execution;

namespace Sonant.Training;

/// <summary>Runs the passes over a whole training set on other machines, to the same effect as here.</summary>
internal interface IRemotePasses
{
    /// <summary>As <see cref="Expectation.Run"/>.</summary>
    GaussianStatistics Expect(TrainingSet set, AcousticModel model, Labelling labelling, Meter meter, double work);

    /// <summary>As <see cref="SpeakerAdaptiveTraining.UpdateTransforms"/>.</summary>
    void UpdateTransforms(TrainingSet set, AcousticModel model, int rounds);
}
