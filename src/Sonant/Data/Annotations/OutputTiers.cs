namespace Sonant.Annotations;

/// <summary>Chooses the tiers of an annotation that are written, and brings them to the form that the writers expect.</summary>
internal static class OutputTiers
{
    /// <summary>
    /// Keeps the tiers that <paramref name="name"/> stands for, or all if it is null. The result has at least one tier, and its
    /// intervals are in time order with none blank.
    /// </summary>
    public static Annotation Select(Annotation annotation, string? name)
    {
        IEnumerable<Tier> tiers = name is null ? annotation.Tiers : TiersCalled(annotation, name);
        IEnumerable<Tier> sorted = tiers
            .DefaultIfEmpty(new Tier(name ?? Tier.Words, []))
            .Select(tier => tier with { Intervals = AnnotationFields.SortedNonBlank(tier.Intervals) });
        return annotation with { Tiers = [.. sorted] };
    }

    /// <summary>
    /// If the first tier is one of several speakers', such as <c>Anna - words</c>, replaces all tiers by one that holds every
    /// speaker's intervals of that kind. A speaker who is not named has a tier called only <c>words</c>.
    /// </summary>
    public static Annotation MergeSpeakers(Annotation annotation)
    {
        string kind = annotation.Tiers[0].Kind;
        bool hasCues = annotation.Cues.Count > 0;
        Tier[] tiers = [.. hasCues ? annotation.Tiers : TiersOfKind(annotation, kind)];
        if (!hasCues && tiers.All(tier => tier.Speaker is null))
        {
            return annotation;
        }

        IEnumerable<Interval> intervals = tiers.SelectMany(tier => tier.Intervals);
        return annotation with { Tiers = [new Tier(kind, AnnotationFields.SortedNonBlank(intervals))] };
    }

    // Each speaker's tier of this kind, or else the tier with exactly this name.
    private static IEnumerable<Tier> TiersCalled(Annotation annotation, string name)
    {
        IEnumerable<Tier> ofKind = TiersOfKind(annotation, name);
        return ofKind.All(tier => tier.Speaker is null) && annotation.FindTier(name) is { } named ? [named] : ofKind;
    }

    private static IEnumerable<Tier> TiersOfKind(Annotation annotation, string kind) =>
        annotation.Tiers.Where(tier => tier.IsKind(kind));
}
