using Sonant.Annotations;

namespace Sonant.Reports;

/// <summary>What the tiers of a report are for, told from their names.</summary>
internal static class TierNames
{
    /// <summary>The tier that a comparison adds, with the reference's label wherever there is an error.</summary>
    public const string Corrections = "should be";

    /// <summary>True for a tier that says what is wrong with the others.</summary>
    public static bool IsRemarks(this Tier tier) => tier.Is(Tier.Doubts) || tier.Is(Corrections);

    /// <summary>The tiers of phones, or else the one with the most labels.</summary>
    public static Tier[] Finest(IReadOnlyList<Tier> tiers) =>
        tiers.Where(tier => tier.Is(Tier.Phones)).ToArray() is [_, ..] phones
        ? phones
        : [.. tiers.Where(tier => !tier.IsRemarks()).OrderByDescending(tier => tier.Intervals.Count).Take(1)];
}
