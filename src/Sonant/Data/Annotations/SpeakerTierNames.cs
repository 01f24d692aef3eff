namespace Sonant.Annotations;

/// <summary>
/// Recognises the tiers that an aligner writes for each speaker, such as <c>Anna - words</c>. A dash in any other name, as in
/// <c>words - corrected</c>, does not follow a speaker.
/// </summary>
internal static class SpeakerTierNames
{
    private static readonly string[] AlignedKinds = [Tier.Words, Tier.Phones, Tier.Doubts];

    public static bool IsAlignedKind(string kind) => AlignedKinds.Contains(kind, StringComparer.OrdinalIgnoreCase);

    /// <summary>Returns <c>Anna</c> for <c>Anna - words</c>, and null for a tier that is not one speaker's.</summary>
    public static string? SpeakerOf(Tier tier) => IsAlignedKind(tier.Kind) ? tier.Speaker : null;

    /// <summary>Returns <c>words</c> for <c>Anna - words</c>, and the whole name of a tier that is not one speaker's.</summary>
    public static string WithoutSpeaker(Tier tier) => IsAlignedKind(tier.Kind) ? tier.Kind : tier.Name;
}
