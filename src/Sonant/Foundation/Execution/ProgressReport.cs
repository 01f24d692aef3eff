namespace Sonant.Execution;

/// <summary>The progress of a long call. Reports arrive one at a time, and may come from any thread.</summary>
/// <param name="Stage">The name of the current stage, meant for display. A call goes through a few stages.</param>
/// <param name="Fraction">The fraction of the stage's work that is done, from 0 to 1.</param>
public sealed record ProgressReport(string Stage, double Fraction)
{
    /// <summary>The estimated time left in the stage, from its speed so far. Null until 1% of the stage is done.</summary>
    public TimeSpan? Remaining { get; init; }

    /// <summary>The latest status from within the stage, meant for display. It may be empty.</summary>
    public string Detail { get; init; } = "";
}
