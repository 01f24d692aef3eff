using Sonant.Annotations;

namespace Sonant.Reports;

/// <summary>What the tiers of a report are for, told from their names.</summary>
internal static class ReportTiers
{
    /// <summary>The tier that a comparison adds, with the reference's label wherever there is an error.</summary>
    public const string Corrections = "should be";

    /// <summary>True for a tier that says what is wrong with the others.</summary>
    public static bool IsDiagnostic(this Tier tier) => tier.IsKind(Tier.Doubts) || tier.IsKind(Corrections);

    /// <summary>The tiers of phones, or else the one with the most labels.</summary>
    public static Tier[] FinestTiers(IReadOnlyList<Tier> tiers) =>
        tiers.Where(tier => tier.IsKind(Tier.Phones)).ToArray() is [_, ..] phones
        ? phones
        : [.. tiers.Where(tier => !tier.IsDiagnostic()).OrderByDescending(tier => tier.Intervals.Count).Take(1)];
}
