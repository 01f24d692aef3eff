namespace Sonant.Reports;

/// <summary>The values that one measure took over one stage of a training or discovery run.</summary>
/// <param name="Source">The path of the trace file, which identifies the run.</param>
/// <param name="Stage">The stage's name, such as "Training".</param>
/// <param name="Measure">The measure's name, such as "log-likelihood".</param>
/// <param name="StepName">What the horizontal axis counts: "pass" or "sweep".</param>
/// <param name="Points">The curve's points, in the order of their steps.</param>
internal sealed record TrainingCurve(
    string Source, string Stage, string Measure, string StepName, (double Step, double Value)[] Points);
