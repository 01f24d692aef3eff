namespace Sonant.Numerics;

/// <summary>
/// Sufficient statistics, such as occupancies and first- and second-order sums, held as one flat array of doubles. Merging and
/// storing are therefore the same for every kind, and are in <see cref="StatisticsExtensions"/>.
/// </summary>
internal interface IStatistics
{
    /// <summary>All the sums, in a layout that the implementing type chooses.</summary>
    Span<double> Totals { get; }
}
