using Sonant.Annotations;

namespace Sonant.Reports;

/// <summary>What a tier holds, told from its name: <c>KIND</c>, or <c>SPEAKER - KIND</c> where several people speak.</summary>
internal static class TierNames
{
    public const string Doubts = "doubts";

    /// <summary>The tier that a comparison adds, with the reference's label wherever there is an error.</summary>
    public const string Corrections = "should be";

    private const string Separator = " - ";

    public static bool Is(this Tier tier, string kind) =>
        tier.Name.Equals(kind, StringComparison.OrdinalIgnoreCase)
        || tier.Name.EndsWith(Separator + kind, StringComparison.OrdinalIgnoreCase);

    /// <summary>True for a tier that says what is wrong with the others.</summary>
    public static bool IsRemarks(this Tier tier) => tier.Is(Doubts) || tier.Is(Corrections);

    public static string? Speaker(this Tier tier) =>
        tier.Name.LastIndexOf(Separator, StringComparison.Ordinal) is > 0 and var end ? tier.Name[..end] : null;

    /// <summary>The tiers of phones, or else the one with the most labels.</summary>
    public static Tier[] Finest(IReadOnlyList<Tier> tiers) =>
        tiers.Where(tier => tier.Is(Tier.Phones)).ToArray() is [_, ..] phones
        ? phones
        : [.. tiers.Where(tier => !tier.IsRemarks()).OrderByDescending(tier => tier.Intervals.Count).Take(1)];
}
