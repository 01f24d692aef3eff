using Sonant.Svm;

namespace Sonant;

/// <summary>
/// The settings of <see cref="Recipe.Svm"/> that concern speech. The kernel and the solver are set in <see cref="SvmOptions"/>.
/// </summary>
public sealed record SvmHmmOptions
{
    /// <summary>
    /// The maximum number of training frames for each HMM state, from 20 to 100,000. When it is null, 2,000 are used, or fewer if
    /// there are over 120 states. More frames make the model larger, and recognition slower.
    /// </summary>
    public int? FramesPerClass { get; init; }

    /// <summary>
    /// How many of the most confusable pairs of states also get context-dependent SVMs, from 0 to 10,000. The default is 300.
    /// </summary>
    public int ContextPairs { get; init; } = 300;

    /// <summary>
    /// The time after which no more of the <see cref="ContextPairs"/> are started. The default is 15 minutes. If the limit is
    /// reached, a warning says so, because the model then depends on the speed of the computer.
    /// </summary>
    public TimeSpan ContextTime { get; init; } = TimeSpan.FromMinutes(15);

    /// <summary>
    /// True, the default, to train on features that are adapted to each speaker when <see cref="TrainingOptions.From"/> is a
    /// speaker-adaptive model. False uses that model's spliced and projected features without the speakers' fMLLR transforms.
    /// </summary>
    public bool SpeakerTransforms { get; init; } = true;

    internal void Check()
    {
        ArgumentChecks.InRange(FramesPerClass ?? 100, StateClassMap.MinFramesPerClass, StateClassMap.MaxFramesPerClass);
        ArgumentChecks.InRange(ContextPairs, 0, 10_000);
        ArgumentChecks.InRange(ContextTime.TotalSeconds, 0, double.MaxValue);
    }

    internal SvmHmmSettings ToSettings() => new(FramesPerClass, ContextPairs, ContextTime, SpeakerTransforms);
}
