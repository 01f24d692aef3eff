using Sonant.Annotations;
using Sonant.IO;

namespace Sonant.Evaluation;

/// <summary>The labels of one tier of an utterance, and the utterance's length in seconds.</summary>
internal sealed record Track(IReadOnlyList<Interval> Intervals, double Duration)
{
    public static Track Empty { get; } = new([], 0);
}

/// <summary>An utterance on both sides. <paramref name="Hypothesis"/> is null if it is missing there.</summary>
internal sealed record Pair(string Id, Track Reference, Track? Hypothesis, string? HypothesisId);

/// <summary>Each utterance of the reference, in its order, with its counterpart in the hypothesis.</summary>
internal sealed record Pairing(IReadOnlyList<Pair> Pairs, Coverage Coverage)
{
    private const int IdsShown = 3;

    public static Pairing Of(IReadOnlyList<Annotation> reference, IReadOnlyList<Annotation> hypothesis, ScoringOptions options)
    {
        ArgumentNullException.ThrowIfNull(reference);
        ArgumentNullException.ThrowIfNull(hypothesis);
        CheckIds(reference, options.ReferenceName);
        CheckIds(hypothesis, options.HypothesisName);
        Dictionary<string, Annotation> partners = Partners(reference, hypothesis);
        if (partners.Count == 0)
        {
            string cause = $"none of its ids ({Listed([.. hypothesis.Select(each => each.Id)])}) is in {options.ReferenceName} "
                + $"({Listed([.. reference.Select(each => each.Id)])})";
            throw new InputException(
                options.HypothesisName, cause, "check that both are for the same recordings, and that each line has its id");
        }

        (string referenceTier, string hypothesisTier) = TierChoice.Of(reference, hypothesis, options);
        Pair[] pairs =
        [
            .. reference.Select(each => new Pair(
                each.Id,
                TrackOf(each, referenceTier),
                partners.TryGetValue(each.Id, out Annotation? partner) ? TrackOf(partner, hypothesisTier) : null,
                partner?.Id)),
        ];
        string[] missing = [.. pairs.Where(pair => pair.Hypothesis is null).Select(pair => pair.Id)];
        string[] extra = [.. hypothesis.Select(each => each.Id).Except(partners.Values.Select(each => each.Id))];
        string? tier = new[] { referenceTier, hypothesisTier }.FirstOrDefault(name => name != Fields.UnnamedTier);
        return new Pairing(pairs, new Coverage(tier, pairs.Length, missing, extra, [.. Warnings(missing, extra, options)]));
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

    private static Track TrackOf(Annotation annotation, string tier) => new(
        Fields.Labelled(annotation.FindTier(tier)?.Intervals ?? []), Math.Max(annotation.Duration, Fields.End(annotation.Tiers)));

    private static void CheckIds(IReadOnlyList<Annotation> side, string source)
    {
        if (side.Count == 0)
        {
            throw new InputException(source, "it holds no utterances", "check that the step that wrote it finished");
        }

        string[] repeated = [.. side.CountBy(each => each.Id).Where(id => id.Value > 1).Select(id => id.Key)];
        if (repeated.Length > 0)
        {
            throw new InputException(source, $"some ids are repeated ({Listed(repeated)})", "give each utterance its own");
        }
    }

    // Equal ids pair first. Formats spell an id differently, so the rest pair where one's id is a name that only the other has.
    private static Dictionary<string, Annotation> Partners(
        IReadOnlyList<Annotation> reference, IReadOnlyList<Annotation> hypothesis)
    {
        var partners = new Dictionary<string, Annotation>();
        var taken = new HashSet<string>();
        Link(reference.Join(hypothesis, each => each.Id, each => each.Id, (left, right) => (left, right)));
        if (partners.Count < Math.Min(reference.Count, hypothesis.Count))
        {
            Link(Namesakes(reference, hypothesis));
            Link(Namesakes(hypothesis, reference).Select(pair => (pair.Owner, pair.Seeker)));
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

    private static IEnumerable<(Annotation Seeker, Annotation Owner)> Namesakes(
        IReadOnlyList<Annotation> seekers, IReadOnlyList<Annotation> owners)
    {
        var byName = owners.SelectMany(NamesOf, (owner, name) => (owner, name)).ToLookup(each => each.name, each => each.owner);
        return seekers.Where(seeker => byName[Spelling(seeker.Id)].Count() == 1)
            .Select(seeker => (seeker, byName[Spelling(seeker.Id)].First()));
    }

    // The id, and each tail of the path: dr1/fcjf0/sa1 answers to sa1, fcjf0_sa1 and dr1_fcjf0_sa1.
    private static IEnumerable<string> NamesOf(Annotation annotation)
    {
        string[] steps = annotation.RelativePath?.Split('/') ?? [];
        return steps.Select((_, first) => string.Join('/', steps[first..])).Append(annotation.Id).Select(Spelling).Distinct();
    }

    private static string Spelling(string id) => Fields.Id(id).Replace('/', '_').ToLowerInvariant();

    private static IEnumerable<Problem> Warnings(string[] missing, string[] extra, ScoringOptions options)
    {
        if (missing.Length > 0)
        {
            string cause = $"it lacks {Counted(missing)} of the reference ({Listed(missing)}), counted as wrong";
            yield return Problem.Warning(options.HypothesisName, cause, "add them, or shorten the reference");
        }

        if (extra.Length > 0)
        {
            string cause = $"it lacks {Counted(extra)} of {options.HypothesisName} ({Listed(extra)}), left unscored";
            yield return Problem.Warning(options.ReferenceName, cause, "add them to have them scored");
        }

        static string Counted(string[] ids) => ids.Length == 1 ? "1 utterance" : $"{ids.Length} utterances";
    }

    private static string Listed(string[] ids) =>
        string.Join(", ", ids.Take(IdsShown).Select(Fields.Shown)) + (ids.Length > IdsShown ? ", ..." : "");
}
