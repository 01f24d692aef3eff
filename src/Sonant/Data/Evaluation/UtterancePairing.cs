using Sonant.Annotations;
using Sonant.IO;

namespace Sonant.Evaluation;

/// <summary>The labels of one tier of an utterance, and the utterance's length in seconds.</summary>
internal sealed record UtteranceLabels(IReadOnlyList<Interval> Intervals, double Duration)
{
    public static UtteranceLabels Empty { get; } = new([], 0);
}

/// <summary>An utterance on both sides. <paramref name="Hypothesis"/> is null if it is missing there.</summary>
internal sealed record UtterancePair(string Id, UtteranceLabels Reference, UtteranceLabels? Hypothesis, string? HypothesisId);

/// <summary>Each utterance of the reference, in its order, with its counterpart in the hypothesis.</summary>
internal sealed record UtterancePairing(IReadOnlyList<UtterancePair> Pairs, Coverage Coverage)
{
    private const int MaxIdsInMessage = 3;

    public static UtterancePairing Create(IReadOnlyList<Annotation> reference, IReadOnlyList<Annotation> hypothesis, ScoringOptions options)
    {
        ArgumentNullException.ThrowIfNull(reference);
        ArgumentNullException.ThrowIfNull(hypothesis);
        CheckIds(reference, options.ReferenceName);
        CheckIds(hypothesis, options.HypothesisName);
        Dictionary<string, Annotation> partners = MatchUtterances(reference, hypothesis);
        if (partners.Count == 0)
        {
            string cause = $"none of its ids ({FormatIdList([.. hypothesis.Select(each => each.Id)])}) is in {options.ReferenceName} "
                + $"({FormatIdList([.. reference.Select(each => each.Id)])})";
            throw new InputException(
                options.HypothesisName, cause, "check that both are for the same recordings, and that each line has its id");
        }

        (string referenceTier, string hypothesisTier) = ScoringTierSelection.SelectTiers(reference, hypothesis, options);
        UtterancePair[] pairs =
        [
            .. reference.Select(each => new UtterancePair(
                each.Id,
                LabelsOf(each, referenceTier),
                partners.TryGetValue(each.Id, out Annotation? partner) ? LabelsOf(partner, hypothesisTier) : null,
                partner?.Id)),
        ];
        string[] missing = [.. pairs.Where(pair => pair.Hypothesis is null).Select(pair => pair.Id)];
        string[] extra = [.. hypothesis.Select(each => each.Id).Except(partners.Values.Select(each => each.Id))];
        string? tier = new[] { referenceTier, hypothesisTier }.FirstOrDefault(name => name != AnnotationFields.UnnamedTier);
        return new UtterancePairing(pairs, new Coverage(tier, pairs.Length, missing, extra, [.. CoverageWarnings(missing, extra, options)]));
    }

    /// <summary>Refuses a side that has labels and no times.</summary>
    public void RequireTimes(ScoringOptions options)
    {
        Require(Pairs.SelectMany(pair => pair.Reference.Intervals), options.ReferenceName);
        Require(Pairs.SelectMany(pair => pair.Hypothesis?.Intervals ?? []), options.HypothesisName);

        static void Require(IEnumerable<Interval> intervals, string source)
        {
            if (intervals.Any() && intervals.All(interval => interval.End == 0))
            {
                throw new InputException(source, "it has no times, which this measure needs", "use CTM, TSV, JSON or TextGrids");
            }
        }
    }

    private static UtteranceLabels LabelsOf(Annotation annotation, string tier) => new(
        AnnotationFields.SortedNonBlank(annotation.FindTier(tier)?.Intervals ?? []), Math.Max(annotation.Duration, AnnotationFields.EndTimeOf(annotation.Tiers)));

    private static void CheckIds(IReadOnlyList<Annotation> side, string source)
    {
        if (side.Count == 0)
        {
            throw new InputException(source, "it holds no utterances", "check that the step that wrote it finished");
        }

        string[] repeated = [.. side.CountBy(each => each.Id).Where(id => id.Value > 1).Select(id => id.Key)];
        if (repeated.Length > 0)
        {
            throw new InputException(source, $"some ids are repeated ({FormatIdList(repeated)})", "give each utterance its own");
        }
    }

    // Equal ids pair first. Formats spell an id differently, so the rest pair where one's id is a name that only the other has.
    private static Dictionary<string, Annotation> MatchUtterances(
        IReadOnlyList<Annotation> reference, IReadOnlyList<Annotation> hypothesis)
    {
        var partners = new Dictionary<string, Annotation>();
        var taken = new HashSet<string>();
        Link(reference.Join(hypothesis, each => each.Id, each => each.Id, (left, right) => (left, right)));
        if (partners.Count < Math.Min(reference.Count, hypothesis.Count))
        {
            Link(MatchByAlias(reference, hypothesis));
            Link(MatchByAlias(hypothesis, reference).Select(pair => (pair.Owner, pair.Seeker)));
        }

        return partners;

        void Link(IEnumerable<(Annotation, Annotation)> candidates)
        {
            foreach ((Annotation left, Annotation right) in candidates)
            {
                if (!partners.ContainsKey(left.Id) && taken.Add(right.Id))
                {
                    partners[left.Id] = right;
                }
            }
        }
    }

    private static IEnumerable<(Annotation Seeker, Annotation Owner)> MatchByAlias(
        IReadOnlyList<Annotation> sources, IReadOnlyList<Annotation> targets)
    {
        var byName = targets.SelectMany(AliasesOf, (owner, name) => (owner, name)).ToLookup(each => each.name, each => each.owner);
        return sources.Where(seeker => byName[NormalizeId(seeker.Id)].Count() == 1)
            .Select(seeker => (seeker, byName[NormalizeId(seeker.Id)].First()));
    }

    // The id, and each tail of the path: dr1/fcjf0/sa1 answers to sa1, fcjf0_sa1 and dr1_fcjf0_sa1.
    private static IEnumerable<string> AliasesOf(Annotation annotation)
    {
        string[] steps = annotation.RelativePath?.Split('/') ?? [];
        return steps.Select((_, first) => string.Join('/', steps[first..])).Append(annotation.Id).Select(NormalizeId).Distinct();
    }

    private static string NormalizeId(string id) => AnnotationFields.FormatId(id).Replace('/', '_').ToLowerInvariant();

    private static IEnumerable<Problem> CoverageWarnings(string[] missing, string[] extra, ScoringOptions options)
    {
        if (missing.Length > 0)
        {
            string cause = $"it lacks {Counted(missing)} of the reference ({FormatIdList(missing)}), counted as wrong";
            yield return Problem.Warning(options.HypothesisName, cause, "add them, or shorten the reference");
        }

        if (extra.Length > 0)
        {
            string cause = $"it lacks {Counted(extra)} of {options.HypothesisName} ({FormatIdList(extra)}), left unscored";
            yield return Problem.Warning(options.ReferenceName, cause, "add them to have them scored");
        }

        static string Counted(string[] ids) => ids.Length == 1 ? "1 utterance" : $"{ids.Length} utterances";
    }

    private static string FormatIdList(string[] ids) =>
        string.Join(", ", ids.Take(MaxIdsInMessage).Select(AnnotationFields.QuoteForMessage)) + (ids.Length > MaxIdsInMessage ? ", ..." : "");
}
