namespace Sonant.Execution;

/// <summary>One point of a training curve: the value of one measure after one pass.</summary>
/// <param name="Pass">The number of the pass, counted from 1 through all stages.</param>
/// <param name="Stage">The name of the stage, as in <see cref="ProgressReport.Stage"/>.</param>
/// <param name="Measure">The name of the measure, such as <c>log-likelihood</c>.</param>
/// <param name="Value">The value of the measure.</param>
internal sealed record TracePoint(int Pass, string Stage, string Measure, double Value);
