using Sonant.Annotations;
using Sonant.IO;

namespace Sonant.Evaluation;

/// <summary>Decides which tier of each side is scored.</summary>
internal static class ScoringTierSelection
{
    private const int MaxSampledLabels = 10_000;

    public static (string Reference, string Hypothesis) SelectTiers(
        IReadOnlyList<Annotation> reference, IReadOnlyList<Annotation> hypothesis, ScoringOptions options)
    {
        string[] lefts = CandidateTiers(reference, options.Tier, options.ReferenceName, options);
        string[] rights = CandidateTiers(hypothesis, options.HypothesisTier ?? options.Tier, options.HypothesisName, options);
        if (lefts.Intersect(rights, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } shared)
        {
            return (shared, shared);
        }

        var samples = rights.ToDictionary(name => name, name => SampleLabels(hypothesis, name, options));
        return lefts.Select(name => (Name: name, Labels: SampleLabels(reference, name, options)))
            .SelectMany(_ => rights, (left, right) => (Names: (left.Name, right), Overlap: VocabularyOverlap(left.Labels, samples[right])))
            .MaxBy(pair => pair.Overlap).Names;
    }

    private static string[] CandidateTiers(IReadOnlyList<Annotation> side, string? wanted, string source, ScoringOptions options)
    {
        IEnumerable<Tier> tiers = side.SelectMany(each => each.Tiers);
        string[] names = [.. tiers.Select(tier => tier.Name).Distinct(StringComparer.OrdinalIgnoreCase)];
        if (names.Length == 0)
        {
            throw new InputException(source, "it has no interval tiers", "add a tier of words or phones");
        }

        if (names.FirstOrDefault(name => name.Equals(wanted ?? options.Map?.PreferredTier, StringComparison.OrdinalIgnoreCase))
            is { } found)
        {
            return [found];
        }

        return wanted is null || names is [AnnotationFields.UnnamedTier]
            ? names
            : throw new InputException(
                source, $"it has no tier called '{wanted}'", $"choose from {string.Join(", ", names.Select(AnnotationFields.QuoteForMessage))}");
    }

    private static string[] SampleLabels(IReadOnlyList<Annotation> side, string tier, ScoringOptions options) =>
    [
        .. side.SelectMany(each => ScoringLabels.TokensOf(new UtteranceLabels(each.FindTier(tier)?.Intervals ?? [], 0), options))
            .Take(MaxSampledLabels).Select(ScoringLabels.WithoutStress),
    ];

    // For each side, the share of its labels that the other uses too.
    private static double VocabularyOverlap(string[] left, string[] right)
    {
        HashSet<string> common = [.. left.Intersect(right)];
        return common.Count == 0 ? 0 : Share(left) + Share(right);

        double Share(string[] labels) => labels.Count(common.Contains) / (double)labels.Length;
    }
}
