namespace Sonant.Numerics;

/// <summary>
/// Sufficient statistics: sums, held as one flat array of doubles. Merging, clearing and storing are therefore the same
/// for every kind, and live in <see cref="StatisticsExtensions"/>.
/// </summary>
internal interface IStatistics
{
    Span<double> Totals { get; }
}
