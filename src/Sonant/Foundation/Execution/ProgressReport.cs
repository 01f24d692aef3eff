namespace Sonant.Execution;

/// <summary>How far a long call has got. Reports come one at a time, from any thread.</summary>
/// <param name="Stage">What is being done, for people. A call goes through a few stages.</param>
/// <param name="Fraction">The share of the stage's work that is done, from 0 to 1.</param>
public sealed record ProgressReport(string Stage, double Fraction)
{
    /// <summary>The time left in the stage at its pace so far, once there is a pace.</summary>
    public TimeSpan? Remaining { get; init; }

    /// <summary>The latest news from within the stage, for people; may be empty.</summary>
    public string Detail { get; init; } = "";
}
