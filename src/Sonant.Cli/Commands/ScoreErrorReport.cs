using Sonant.Evaluation;

namespace Sonant.Cli.Commands;

/// <summary>What <c>sonant score</c> prints about errors, in either format.</summary>
internal sealed record ScoreErrorReport(ErrorScore Score, IntervalEstimate Rate, IReadOnlyList<Confusion> Confusions, bool Details)
{
    /// <summary>The hypothesis named by <c>--compare</c>.</summary>
    public (string Path, IntervalEstimate Rate, BootstrapComparison Comparison)? Baseline { get; init; }
}
