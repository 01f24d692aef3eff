using Sonant.Annotations;
using Sonant.IO;
using Sonant.Text;

namespace Sonant.Corpora;

/// <summary>A speaker's turn, with its times in seconds. A null end is the end of the recording.</summary>
internal readonly record struct TranscribedTurn(double Start, double? End, Transcript Transcript);

/// <summary>Finds the tiers of an annotation that hold what each speaker says, and the turns in them.</summary>
internal static class SpeakerTiers
{
    // In a tier of single words, the words are joined into turns across pauses of up to twice this, and each turn gets this much
    // audio before and after it.
    private const double PaddingSeconds = 0.25;

    private const int MaxTierNamesInMessage = 12;

    /// <summary>The tiers that are named or, if none is, those that seem to hold speech.</summary>
    /// <exception cref="InputException">None of those tiers has any words.</exception>
    public static Tier[] Select(Annotation annotation, string path, IReadOnlyList<string> tierNames)
    {
        Tier[] tiers = tierNames.Count > 0
            ? [.. tierNames.Select(annotation.FindTier).OfType<Tier>().Distinct()]
            : TranscriptionTiers.Guess(annotation.Tiers);
        if (!tiers.Any(tier => tier.Intervals.Any(HasWords)))
        {
            string subject = tierNames.Count > 0 ? "no named tier" : "no tier";
            string cause = $"{subject} holds a transcript (its interval tiers: {ListNames(annotation.Tiers)})";
            const string Fix = "write what is said in a tier for each speaker, or name the tiers with --speaker-tier";
            throw new InputException(path, cause, Fix);
        }

        return tiers;
    }

    /// <summary>
    /// A sentence on which tiers were taken, which were left and how to choose others. Null if only one tier has labels.
    /// </summary>
    public static string? DescribeChoice(Annotation annotation, IReadOnlyList<Tier> chosenTiers)
    {
        Tier[] left = [.. annotation.Tiers.Except(chosenTiers).Where(tier => tier.Intervals.Count > 0)];
        if (left.Length == 0 && chosenTiers.Count <= 1)
        {
            return null;
        }

        string taken = chosenTiers.Count == 1
            ? $"the tier {ListNames(chosenTiers)} as the transcript"
            : $"the tiers {ListNames(chosenTiers)} as speakers";
        string leftOut = left.Length > 0 ? $", and left out {ListNames(left)}" : "";
        return $"Took {taken}{leftOut}; choose others with --speaker-tier.";
    }

    /// <summary>
    /// The speaker is the one that an ELAN document names, <c>Anna</c> for a tier called <c>Anna - words</c>, and otherwise the
    /// tier's name.
    /// </summary>
    public static string SpeakerNameOf(Tier tier) =>
        tier.Elan?.Speaker ?? (TierNames.RoleOf(tier) == TierRole.Words ? tier.Speaker : null) ?? tier.Name;

    /// <summary>Each interval with words is a turn, except that a tier of single words is grouped at its pauses.</summary>
    public static List<TranscribedTurn> TurnsOf(Tier tier)
    {
        bool joinsWords = HoldsSingleWords(tier);
        List<List<Interval>> groups = [];
        foreach (Interval interval in tier.Intervals.Where(HasWords))
        {
            bool continuesTurn = joinsWords && groups.Count > 0 && interval.Start - groups[^1][^1].End <= 2 * PaddingSeconds;
            if (!continuesTurn)
            {
                groups.Add([]);
            }

            groups[^1].Add(interval);
        }

        double padding = joinsWords ? PaddingSeconds : 0;
        double previousEnd = 0;
        List<TranscribedTurn> turns = [];
        foreach (List<Interval> group in groups)
        {
            double start = Math.Max(group[0].Start - padding, previousEnd);
            string text = string.Join(' ', group.Select(interval => interval.Label));
            turns.Add(new TranscribedTurn(start, group[^1].End + padding, Transcript.FromText(text)));
            previousEnd = group[^1].End;
        }

        return turns;
    }

    private static bool HoldsSingleWords(Tier tier) =>
        TierNames.RoleOf(tier) == TierRole.Words || (tier.Elan is { IsSubdivision: true } && !TierContent.HasPhrases(tier));

    private static bool HasWords(Interval interval) => interval.Duration > 0 && Tokenizer.Split(interval.Label).Any();

    private static string ListNames(IReadOnlyList<Tier> tiers)
    {
        IEnumerable<string> names = tiers.Take(MaxTierNamesInMessage).Select(tier => MessageText.Quote(tier.Name));
        string more = tiers.Count > MaxTierNamesInMessage ? ", ..." : "";
        return string.Join(", ", names.DefaultIfEmpty("none")) + more;
    }
}
