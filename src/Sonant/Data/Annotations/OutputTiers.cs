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
    /// If the first tier is one speaker's, such as <c>Anna - words</c>, replaces all tiers by one that holds every speaker's
    /// intervals of that kind.
    /// </summary>
    public static Annotation MergeSpeakers(Annotation annotation)
    {
        Tier first = annotation.Tiers[0];
        if (first.Speaker is null)
        {
            return annotation;
        }

        IEnumerable<Interval> intervals = TiersOfKind(annotation, first.Kind).SelectMany(tier => tier.Intervals);
        return annotation with { Tiers = [new Tier(first.Kind, AnnotationFields.SortedNonBlank(intervals))] };
    }

    // The tier with exactly this name, or else each speaker's tier of this kind.
    private static IEnumerable<Tier> TiersCalled(Annotation annotation, string name) =>
        annotation.FindTier(name) is { } tier ? [tier] : TiersOfKind(annotation, name);

    private static IEnumerable<Tier> TiersOfKind(Annotation annotation, string kind) =>
        annotation.Tiers.Where(tier => tier.IsKind(kind));
}
