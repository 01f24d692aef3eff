namespace Sonant.Execution;

/// <summary>One measure of one pass of training.</summary>
/// <param name="Pass">Counted from 1 through all stages.</param>
/// <param name="Stage">As in <see cref="ProgressReport.Stage"/>.</param>
/// <param name="Measure">Such as <c>log-likelihood</c>.</param>
/// <param name="Value">What it was.</param>
internal sealed record TracePoint(int Pass, string Stage, string Measure, double Value);
