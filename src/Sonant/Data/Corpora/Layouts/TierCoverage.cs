using Sonant.Annotations;

namespace Sonant.Corpora;

/// <summary>The stretches of a recording that some tiers have labelled.</summary>
internal sealed class TierCoverage
{
    // The stretches are in time order and do not overlap.
    private readonly List<double> starts = [];
    private readonly List<double> ends = [];

    public TierCoverage(IEnumerable<Tier> tiers)
    {
        foreach (Interval interval in tiers.SelectMany(tier => tier.Intervals).OrderBy(interval => interval.Start))
        {
            if (ends.Count > 0 && interval.Start <= ends[^1])
            {
                ends[^1] = Math.Max(ends[^1], interval.End);
            }
            else
            {
                starts.Add(interval.Start);
                ends.Add(interval.End);
            }
        }
    }

    /// <summary>Whether the middles of most of the tier's intervals are in these stretches.</summary>
    public bool Covers(Tier tier) =>
        TierContent.IsMost(tier.Intervals.Count(interval => Contains((interval.Start + interval.End) / 2)), tier.Intervals.Count);

    private bool Contains(double time)
    {
        int index = starts.BinarySearch(time);
        int stretch = index >= 0 ? index : ~index - 1;
        return stretch >= 0 && time <= ends[stretch];
    }
}
