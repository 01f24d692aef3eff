using Sonant.Annotations;
using Sonant.IO;

namespace Sonant.Evaluation;

/// <summary>Decides which tier of the reference is scored against which tier of the hypothesis.</summary>
internal static class ScoringTierSelection
{
    private const int MaxSampledLabels = 10_000;

    /// <summary>
    /// Gives the names of the two tiers. Among those that the options allow, the first name that both sides have is taken, or
    /// else the pair whose vocabularies overlap most. The name <c>words</c> stands for <c>Anna - words</c> and <c>Ben - words</c>
    /// together.
    /// </summary>
    /// <exception cref="InputException">A side has no tiers, or lacks the one that the options name.</exception>
    public static (string Reference, string Hypothesis) SelectTiers(
        IReadOnlyList<Annotation> reference, IReadOnlyList<Annotation> hypothesis, ScoringOptions options)
    {
        string? wantedHypothesisTier = options.HypothesisTier ?? options.Tier;
        string[] referenceTiers = CandidateTiers(reference, options.Tier, options.ReferenceName, options);
        string[] hypothesisTiers = CandidateTiers(hypothesis, wantedHypothesisTier, options.HypothesisName, options);
        if (referenceTiers.Intersect(hypothesisTiers, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } sharedTier)
        {
            return (sharedTier, sharedTier);
        }

        var referenceLabels = referenceTiers.ToDictionary(tier => tier, tier => SampleLabels(reference, tier, options));
        var hypothesisLabels = hypothesisTiers.ToDictionary(tier => tier, tier => SampleLabels(hypothesis, tier, options));
        IEnumerable<(string Reference, string Hypothesis)> pairs =
            from referenceTier in referenceTiers
            from hypothesisTier in hypothesisTiers
            select (referenceTier, hypothesisTier);
        return pairs.MaxBy(pair => VocabularyOverlap(referenceLabels[pair.Reference], hypothesisLabels[pair.Hypothesis]));
    }

    /// <summary>The intervals of the tier with this name, or else of every speaker's tier of this kind, in time order.</summary>
    public static Interval[] IntervalsOf(Annotation annotation, string name)
    {
        IEnumerable<Tier> tiers = annotation.FindTier(name) is { } named
            ? [named]
            : annotation.Tiers.Where(tier => tier.IsKind(name) && SpeakerTierNames.SpeakerOf(tier) is not null);
        return AnnotationFields.SortedNonBlank(tiers.SelectMany(tier => tier.Intervals));
    }

    /// <summary>The first tokens of a tier throughout a side, without stress.</summary>
    public static string[] SampleLabels(IReadOnlyList<Annotation> side, string tier, ScoringOptions options)
    {
        IEnumerable<string> tokens = side
            .Select(annotation => new UtteranceLabels(IntervalsOf(annotation, tier), Duration: 0))
            .SelectMany(labels => ScoringLabels.TokensOf(labels, options));
        return [.. tokens.Take(MaxSampledLabels).Select(ScoringLabels.WithoutStress)];
    }

    // Gives the wanted tier, or the one that the label map is meant for, if the side has it; otherwise all of the side's tiers.
    private static string[] CandidateTiers(
        IReadOnlyList<Annotation> side, string? wantedTier, string source, ScoringOptions options)
    {
        IEnumerable<Tier> tiers = side.SelectMany(annotation => annotation.Tiers);
        string[] kinds = [.. tiers.Select(SpeakerTierNames.WithoutSpeaker).Distinct(StringComparer.OrdinalIgnoreCase)];
        string[] names = [.. kinds.Union(tiers.Select(tier => tier.Name), StringComparer.OrdinalIgnoreCase)];
        if (names.Length == 0)
        {
            throw new InputException(source, "it has no interval tiers", "add a tier of words or phones");
        }

        string? preferredTier = wantedTier ?? options.Map?.PreferredTier;
        if (names.FirstOrDefault(name => name.Equals(preferredTier, StringComparison.OrdinalIgnoreCase)) is { } found)
        {
            return [found];
        }

        // The unnamed tier of a text, trn or CTM file matches any name.
        if (wantedTier is not null && names is not [AnnotationFields.UnnamedTier])
        {
            string choices = string.Join(", ", names.Select(AnnotationFields.QuoteForMessage));
            throw new InputException(source, $"it has no tier called '{wantedTier}'", $"choose from {choices}");
        }

        return kinds;
    }

    // The share of each side's tokens that the other side also uses, summed over both sides: from 0 to 2.
    private static double VocabularyOverlap(string[] reference, string[] hypothesis)
    {
        HashSet<string> commonLabels = [.. reference.Intersect(hypothesis)];
        double CommonShare(string[] tokens) => tokens.Count(commonLabels.Contains) / (double)tokens.Length;

        return commonLabels.Count == 0 ? 0 : CommonShare(reference) + CommonShare(hypothesis);
    }
}
