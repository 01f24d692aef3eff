using Sonant.Annotations;

namespace Sonant.Evaluation;

/// <summary>
/// Joins tiers that are named only after their speakers, such as <c>Anna</c> and <c>Ben</c>, when the other side of a comparison
/// has one tier for everybody. A tier is another speaker's if it uses the vocabulary of the scored tiers, which notes and phones
/// do not, and lies mostly outside the speech found so far, which a translation or a second transcription does not.
/// </summary>
internal static class OtherSpeakerTiers
{
    // The share of a tier's tokens that must be in the vocabulary. It is low, because a poor hypothesis lacks many words.
    private const double MinKnownShare = 0.3;

    /// <summary>Returns the side with the other speakers' intervals added to the scored tier.</summary>
    /// <param name="side">The reference or the hypothesis.</param>
    /// <param name="tier">The side's scored tier.</param>
    /// <param name="otherSide">The annotations that the side is compared with.</param>
    /// <param name="otherTier">The other side's scored tier.</param>
    /// <param name="options">Says how labels are compared.</param>
    /// <param name="joinedNames">Receives the names of the tiers that were added.</param>
    public static IReadOnlyList<Annotation> Join(
        IReadOnlyList<Annotation> side,
        string tier,
        IReadOnlyList<Annotation> otherSide,
        string otherTier,
        ScoringOptions options,
        List<string> joinedNames)
    {
        if (HoldsEverySpeaker(tier) || !HoldsEverySpeaker(otherTier))
        {
            return side;
        }

        ScoringOptions withoutSilence = options with { KeepSilence = false };
        HashSet<string> vocabulary =
        [
            .. ScoringTierSelection.SampleLabels(side, tier, withoutSilence),
            .. ScoringTierSelection.SampleLabels(otherSide, otherTier, withoutSilence),
        ];
        return [.. side.Select(annotation => JoinTiers(annotation, tier, vocabulary, withoutSilence, joinedNames))];
    }

    private static bool HoldsEverySpeaker(string tier) =>
        tier == AnnotationFields.UnnamedTier || SpeakerTierNames.IsAlignedKind(tier);

    private static Annotation JoinTiers(
        Annotation annotation, string name, HashSet<string> vocabulary, ScoringOptions options, List<string> joinedNames)
    {
        Interval[] TokensOf(IReadOnlyList<Interval> intervals) =>
            ScoringLabels.TimedTokensOf(new UtteranceLabels(intervals, Duration: 0), options);

        Tier? scored = annotation.FindTier(name);
        List<Interval> joined = [.. scored?.Intervals ?? []];
        Interval[] speech = AnnotationFields.SortedNonBlank(TokensOf(joined));
        foreach (Tier tier in annotation.Tiers.Where(tier => tier != scored))
        {
            Interval[] tokens = TokensOf(tier.Intervals);
            int knownCount = tokens.Count(token => vocabulary.Contains(ScoringLabels.WithoutStress(token.Label)));
            if (knownCount >= MinKnownShare * tokens.Length && LiesMostlyOutside(tokens, speech))
            {
                joined.AddRange(tier.Intervals);
                joinedNames.Add(tier.Name);
                speech = AnnotationFields.SortedNonBlank([.. speech, .. tokens]);
            }
        }

        return annotation with { Tiers = [new Tier(name, joined), .. annotation.Tiers] };
    }

    // Whether most tokens have their middle outside every interval of the speech, which is in order of start.
    private static bool LiesMostlyOutside(Interval[] tokens, Interval[] speech)
    {
        int outsideCount = 0;
        int next = 0;
        double speechEnd = double.NegativeInfinity;
        foreach (double middle in tokens.Select(token => (token.Start + token.End) / 2).Order())
        {
            for (; next < speech.Length && speech[next].Start <= middle; next++)
            {
                speechEnd = Math.Max(speechEnd, speech[next].End);
            }

            outsideCount += middle > speechEnd ? 1 : 0;
        }

        return 2 * outsideCount > tokens.Length;
    }
}
