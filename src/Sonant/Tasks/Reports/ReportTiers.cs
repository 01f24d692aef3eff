using Sonant.Annotations;

namespace Sonant.Reports;

/// <summary>Selects the tiers and intervals of an annotation that a report judges. A tier's name tells its role.</summary>
internal static class ReportTiers
{
    /// <summary>The name of the tier that a comparison adds, which has the reference's label at each error.</summary>
    public const string Corrections = "should be";

    /// <summary>Tells whether a tier marks faults in the other tiers: the aligner's doubts, or the corrections.</summary>
    public static bool IsDiagnostic(this Tier tier) => tier.IsKind(Tier.Doubts) || tier.IsKind(Corrections);

    /// <summary>Tells whether an interval has a confidence that is a probability. Other values are ignored.</summary>
    public static bool HasValidConfidence(this Interval interval) => interval.Confidence is >= 0 and <= 1;

    /// <summary>Returns the phone tiers or, if there are none, the one non-diagnostic tier that has the most labels.</summary>
    public static Tier[] FinestTiers(IReadOnlyList<Tier> tiers)
    {
        Tier[] phoneTiers = [.. tiers.Where(tier => tier.IsKind(Tier.Phones))];
        if (phoneTiers.Length > 0)
        {
            return phoneTiers;
        }

        return [.. tiers.Where(tier => !tier.IsDiagnostic()).OrderByDescending(tier => tier.Intervals.Count).Take(1)];
    }

    public static IEnumerable<Interval> FinestIntervals(IReadOnlyList<Tier> tiers) =>
        FinestTiers(tiers).SelectMany(tier => tier.Intervals);

    public static IEnumerable<Interval> IntervalsOfKind(IEnumerable<Tier> tiers, string kind) =>
        tiers.Where(tier => tier.IsKind(kind)).SelectMany(tier => tier.Intervals);

    public static IEnumerable<Interval> IntervalsWithConfidence(IEnumerable<Tier> tiers) =>
        tiers.Where(tier => !tier.IsDiagnostic()).SelectMany(tier => tier.Intervals).Where(HasValidConfidence);
}
