using Sonant.Annotations;
using Sonant.IO;

namespace Sonant.Evaluation;

/// <summary>The first step of every measure: the utterances of a reference, paired with those of a hypothesis.</summary>
/// <param name="Pairs">A pair for each utterance of the reference, in its order, with the labels of the scored tier.</param>
/// <param name="Coverage">The scored tier, and the utterances that only one side has.</param>
internal sealed record UtterancePairing(IReadOnlyList<UtterancePair> Pairs, Coverage Coverage)
{
    private const int MaxIdsInMessage = 3;

    /// <exception cref="InputException">A side is empty, repeats an id or lacks the tier, or no id is on both.</exception>
    public static UtterancePairing Create(
        IReadOnlyList<Annotation> reference, IReadOnlyList<Annotation> hypothesis, ScoringOptions options)
    {
        ArgumentNullException.ThrowIfNull(reference);
        ArgumentNullException.ThrowIfNull(hypothesis);
        CheckIds(reference, options.ReferenceName);
        CheckIds(hypothesis, options.HypothesisName);
        Dictionary<string, Annotation> hypothesisByReferenceId = UtteranceIdMatcher.Match(reference, hypothesis);
        if (hypothesisByReferenceId.Count == 0)
        {
            string cause = $"none of its ids ({FormatIdList(IdsOf(hypothesis))}) is in {options.ReferenceName} "
                + $"({FormatIdList(IdsOf(reference))})";
            throw new InputException(
                options.HypothesisName, cause, "check that both are for the same recordings, and that each line has its id");
        }

        (string referenceTier, string hypothesisTier) = ScoringTierSelection.SelectTiers(reference, hypothesis, options);
        List<string> joinedTiers = [];
        if (options is { Tier: null, HypothesisTier: null })
        {
            reference = OtherSpeakerTiers.Join(reference, referenceTier, hypothesis, hypothesisTier, options, joinedTiers);
            hypothesis = OtherSpeakerTiers.Join(hypothesis, hypothesisTier, reference, referenceTier, options, joinedTiers);
        }

        Dictionary<string, Annotation> hypothesisById = hypothesis.ToDictionary(annotation => annotation.Id);
        List<UtterancePair> pairs = [];
        foreach (Annotation annotation in reference)
        {
            Annotation? counterpart = hypothesisByReferenceId.GetValueOrDefault(annotation.Id);
            UtteranceLabels? hypothesisLabels =
                counterpart is null ? null : LabelsOf(hypothesisById[counterpart.Id], hypothesisTier);
            pairs.Add(new UtterancePair(annotation.Id, LabelsOf(annotation, referenceTier), hypothesisLabels, counterpart?.Id));
        }

        string[] missingIds = [.. pairs.Where(pair => pair.Hypothesis is null).Select(pair => pair.Id)];
        string[] extraIds = [.. IdsOf(hypothesis).Except(IdsOf(hypothesisByReferenceId.Values))];
        string? tierName = new[] { referenceTier, hypothesisTier }.FirstOrDefault(name => name != AnnotationFields.UnnamedTier);
        if (joinedTiers.Count > 0)
        {
            tierName = string.Join(" + ", joinedTiers.Prepend(tierName).Distinct());
        }

        IReadOnlyList<Problem> warnings = [.. CoverageWarnings(missingIds, extraIds, options)];
        return new UtterancePairing(pairs, new Coverage(tierName, pairs.Count, missingIds, extraIds, warnings));
    }

    /// <summary>The warning for utterances of the hypothesis that the reference lacks.</summary>
    public static Problem ExtraIdsWarning(IReadOnlyList<string> ids, ScoringOptions options)
    {
        string cause = $"it lacks {FormatUtteranceCount(ids)} of {options.HypothesisName} ({FormatIdList(ids)}), left unscored";
        return Problem.Warning(options.ReferenceName, cause, "add them to have them scored");
    }

    /// <exception cref="InputException">A side has labels and no times, as a text or trn file has.</exception>
    public void RequireTimes(ScoringOptions options)
    {
        RequireTimes(Pairs.SelectMany(pair => pair.Reference.Intervals), options.ReferenceName);
        RequireTimes(Pairs.SelectMany(pair => pair.HypothesisOrEmpty.Intervals), options.HypothesisName);
    }

    private static void RequireTimes(IEnumerable<Interval> intervals, string source)
    {
        if (intervals.Any() && intervals.All(interval => interval.End == 0))
        {
            throw new InputException(source, "it has no times, which this measure needs", "use CTM, TSV, JSON or TextGrids");
        }
    }

    private static string[] IdsOf(IEnumerable<Annotation> annotations) => [.. annotations.Select(annotation => annotation.Id)];

    private static UtteranceLabels LabelsOf(Annotation annotation, string tier)
    {
        Interval[] intervals = ScoringTierSelection.IntervalsOf(annotation, tier);
        return new UtteranceLabels(intervals, Math.Max(annotation.Duration, AnnotationFields.EndTimeOf(annotation.Tiers)));
    }

    private static void CheckIds(IReadOnlyList<Annotation> side, string source)
    {
        if (side.Count == 0)
        {
            throw new InputException(source, "it holds no utterances", "check that the step that wrote it finished");
        }

        IEnumerable<KeyValuePair<string, int>> countById = side.CountBy(annotation => annotation.Id);
        string[] repeatedIds = [.. countById.Where(tally => tally.Value > 1).Select(tally => tally.Key)];
        if (repeatedIds.Length > 0)
        {
            string cause = $"some ids are repeated ({FormatIdList(repeatedIds)})";
            throw new InputException(source, cause, "give each utterance its own");
        }
    }

    private static IEnumerable<Problem> CoverageWarnings(string[] missingIds, string[] extraIds, ScoringOptions options)
    {
        if (missingIds.Length > 0)
        {
            string count = FormatUtteranceCount(missingIds);
            string cause = $"it lacks {count} of the reference ({FormatIdList(missingIds)}), counted as wrong";
            yield return Problem.Warning(options.HypothesisName, cause, "add them, or shorten the reference");
        }

        if (extraIds.Length > 0)
        {
            yield return ExtraIdsWarning(extraIds, options);
        }
    }

    private static string FormatUtteranceCount(IReadOnlyList<string> ids) =>
        ids.Count == 1 ? "1 utterance" : $"{ids.Count} utterances";

    private static string FormatIdList(IReadOnlyList<string> ids)
    {
        string firstIds = string.Join(", ", ids.Take(MaxIdsInMessage).Select(AnnotationFields.QuoteForMessage));
        return ids.Count > MaxIdsInMessage ? firstIds + ", ..." : firstIds;
    }
}
