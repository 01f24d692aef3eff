using Sonant.Annotations;

namespace Sonant.Corpora;

/// <summary>
/// Tells the tiers that hold what is said from those that translate, number or describe it. A tier that may be a speaker's is left
/// out only if it lies on top of a better tier, since a description shares the time of its speech and speakers take turns.
/// </summary>
internal static class TranscriptionTiers
{
    // One speaker's tiers are compared with at most this many others, which keeps the cost linear.
    private const int MaxTiersOfSpeaker = 8;

    /// <summary>The tiers that seem to hold speech, in their own order.</summary>
    public static Tier[] Guess(IReadOnlyList<Tier> tiers)
    {
        List<Candidate> candidates =
        [
            .. tiers.Where(tier => tier.Intervals.Count > 0)
                .Select(tier => new Candidate(tier, TierNames.RoleOf(tier)))
                .Where(candidate => candidate.Role != TierRole.NotSpeech),
        ];
        DropUnlessAll(candidates, candidate => candidate.Tier.Elan is { IsResult: true });
        DropUnlessAll(candidates, candidate => candidate.Role == TierRole.Description);
        DropCovered(candidates, candidate => TierContent.HoldsSymbols(candidate.Tier));
        DropCovered(candidates, candidate => candidate.Role == TierRole.Ambiguous);
        DropLabelsOfWords(candidates);
        DropWordTiers(candidates);
        DropCovered(
            candidates,
            candidate => candidate.Role == TierRole.Unknown && candidate.Tier.Elan?.Speaker is null,
            isBetter: candidate => TierNames.IsPlainTranscription(candidate.Tier));

        IEnumerable<Tier> bestFirst = candidates
            .OrderBy(candidate => candidate.Role)
            .ThenBy(candidate => candidate.Tier.Elan?.Depth)
            .Select(candidate => candidate.Tier);
        return [.. tiers.Intersect(WithoutParallelTiers(OnePerElanSpeaker(bestFirst)))];
    }

    private static void DropUnlessAll(List<Candidate> candidates, Predicate<Candidate> isWorse)
    {
        if (!candidates.TrueForAll(isWorse))
        {
            candidates.RemoveAll(isWorse);
        }
    }

    // Drops the suspect tiers that lie on top of better ones. By default every tier that is not suspect is better.
    private static void DropCovered(
        List<Candidate> candidates, Func<Candidate, bool> isSuspect, Func<Candidate, bool>? isBetter = null)
    {
        HashSet<Candidate> suspects = [.. candidates.Where(isSuspect)];
        IEnumerable<Candidate> better = candidates.Except(suspects).Where(isBetter ?? (_ => true));
        var coverage = new TierCoverage(better.Select(candidate => candidate.Tier));
        candidates.RemoveAll(candidate => suspects.Contains(candidate) && coverage.Covers(candidate.Tier));
    }

    // Where no tier has whole turns, a tier that puts other single labels on top of a word tier describes those words.
    private static void DropLabelsOfWords(List<Candidate> candidates)
    {
        ILookup<bool, Tier> byIsWords = candidates.ToLookup(candidate => candidate.Role == TierRole.Words, each => each.Tier);
        if (byIsWords[false].Any(TierContent.HasPhrases))
        {
            return;
        }

        var words = byIsWords[true].SelectMany(LabelsOf).ToHashSet(StringComparer.OrdinalIgnoreCase);
        DropCovered(
            candidates,
            candidate => candidate.Role == TierRole.Unknown && !LabelsOf(candidate.Tier).All(words.Contains),
            isBetter: candidate => candidate.Role == TierRole.Words);

        static IEnumerable<string> LabelsOf(Tier tier) => tier.Intervals.Select(interval => interval.Label);
    }

    // A word tier is taken only when there is no tier of turns. In ELAN that is decided for each speaker, by OnePerElanSpeaker.
    private static void DropWordTiers(List<Candidate> candidates)
    {
        if (candidates.Exists(candidate => candidate.Role != TierRole.Words && !TierContent.HoldsSymbols(candidate.Tier)))
        {
            candidates.RemoveAll(candidate => candidate.Role == TierRole.Words && candidate.Tier.Elan?.Speaker is null);
        }
    }

    // Nobody says two things at once, so of the tiers that an ELAN document gives one speaker, only the best at any time is taken.
    private static IEnumerable<Tier> OnePerElanSpeaker(IEnumerable<Tier> bestFirst)
    {
        var takenByFamily = new Dictionary<string, List<TierCoverage>>();
        foreach (Tier tier in bestFirst)
        {
            if (tier.Elan is { Family: var family })
            {
                takenByFamily.TryAdd(family, []);
                if (takenByFamily[family].Take(MaxTiersOfSpeaker).Any(coverage => coverage.Covers(tier)))
                {
                    continue;
                }

                takenByFamily[family].Add(new TierCoverage([tier]));
            }

            yield return tier;
        }
    }

    // A tier that has other text at exactly the times of a better tier is its translation. One interval is no evidence, because
    // each speaker's tier may have one that spans the recording.
    private static IEnumerable<Tier> WithoutParallelTiers(IEnumerable<Tier> bestFirst)
    {
        var takenBySpan = new Dictionary<(double Start, double End), (string Label, string? Speaker)>();
        foreach (Tier tier in bestFirst)
        {
            string? speaker = tier.Elan?.Speaker;
            Interval[] spoken = [.. TierContent.SpokenIntervals(tier)];
            int parallelCount = spoken.Count(interval =>
                takenBySpan.TryGetValue((interval.Start, interval.End), out (string Label, string? Speaker) taken)
                && taken.Label != interval.Label
                && (speaker is null || taken.Speaker is null));
            if (parallelCount > 1 && TierContent.IsMost(parallelCount, spoken.Length))
            {
                continue;
            }

            foreach (Interval interval in spoken)
            {
                takenBySpan.TryAdd((interval.Start, interval.End), (interval.Label, speaker));
            }

            yield return tier;
        }
    }

    private sealed record Candidate(Tier Tier, TierRole Role);
}
