using Sonant.Annotations;

namespace Sonant.Corpora;

/// <summary>
/// Tells the tiers that hold what is said from those that translate, number or describe it. A tier that may be a speaker's is
/// left out only if it lies on top of a better tier: a description shares the time of its speech, and speakers take turns.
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
        DropUnlessAll(candidates, candidate => candidate.Role == TierRole.Description);
        DropUnlessAll(candidates, candidate => candidate.Tier.Elan is { IsResult: true });
        DropCovered(candidates, candidate => candidate.HoldsSymbols, isBetter: candidate => !candidate.IsWords);
        DropCovered(candidates, candidate => candidate.Role == TierRole.Ambiguous, isBetter: candidate => !candidate.IsWords);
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

    // Drops the suspect tiers that lie on top of better ones. A suspect tier does not count as better.
    private static void DropCovered(List<Candidate> candidates, Func<Candidate, bool> isSuspect, Func<Candidate, bool> isBetter)
    {
        HashSet<Candidate> suspects = [.. candidates.Where(isSuspect)];
        IEnumerable<Candidate> better = candidates.Except(suspects).Where(isBetter);
        var coverage = new TierCoverage(better.Select(candidate => candidate.Tier));
        candidates.RemoveAll(candidate => suspects.Contains(candidate) && coverage.Covers(candidate.Tier));
    }

    // Where no tier clearly has whole turns, a tier that puts other words on top of a word tier describes or translates them.
    private static void DropLabelsOfWords(List<Candidate> candidates)
    {
        if (candidates.Exists(each => each.Role < TierRole.Words && !each.HoldsSymbols && TierContent.HasPhrases(each.Tier)))
        {
            return;
        }

        var spoken = candidates
            .Where(candidate => candidate.IsWords)
            .SelectMany(candidate => TierContent.WordsOf(candidate.Tier))
            .ToHashSet(StringComparer.OrdinalIgnoreCase);
        DropCovered(candidates, HasOtherWords, isBetter: candidate => candidate.IsWords);

        bool HasOtherWords(Candidate candidate)
        {
            string[] words = [.. TierContent.WordsOf(candidate.Tier)];
            bool repeatsWordTier = words.Length > 0 && TierContent.IsMost(words.Count(spoken.Contains), words.Length);
            return !candidate.IsWords && !repeatsWordTier && (candidate.Role != TierRole.Transcription || candidate.HoldsSymbols);
        }
    }

    // A word tier is taken only when there is no tier of turns. For a speaker in ELAN, OnePerElanSpeaker decides that.
    private static void DropWordTiers(List<Candidate> candidates)
    {
        if (candidates.Exists(HoldsTurns))
        {
            candidates.RemoveAll(candidate => IsWordsOfNoParticipant(candidate) && TierNames.IsPlainWords(candidate.Tier));
            DropCovered(candidates, IsWordsOfNoParticipant, isBetter: HoldsTurns);
        }

        static bool HoldsTurns(Candidate candidate) => !candidate.IsWords && !candidate.HoldsSymbols;

        static bool IsWordsOfNoParticipant(Candidate candidate) => candidate.IsWords && candidate.Tier.Elan?.Speaker is null;
    }

    // Nobody says two things at once, so of one speaker's tiers in an ELAN document, only the best at any time is taken.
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

    private sealed record Candidate(Tier Tier, TierRole Role)
    {
        public bool HoldsSymbols { get; } = TierContent.HoldsSymbols(Tier);

        public bool IsWords => Role == TierRole.Words;
    }
}
