using System.Text.RegularExpressions;
using Sonant.Annotations;
using Sonant.IO;
using Sonant.Text;

namespace Sonant.Corpora;

/// <summary>A speaker's turn, with its times in seconds. A null end is the end of the recording.</summary>
internal readonly record struct TranscribedTurn(double Start, double? End, Transcript Transcript);

/// <summary>Finds the tiers of an annotation that hold what each speaker says, and the turns in them.</summary>
internal static partial class SpeakerTiers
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
            : GuessSpeechTiers(annotation);
        if (!tiers.Any(tier => tier.Intervals.Any(HasWords)))
        {
            IEnumerable<string> names = annotation.Tiers.Take(MaxTierNamesInMessage).Select(tier => MessageText.Quote(tier.Name));
            string subject = tierNames.Count > 0 ? "no named tier" : "no tier";
            string tierList = string.Join(", ", names.DefaultIfEmpty("none"));
            string cause = $"{subject} holds a transcript (its interval tiers: {tierList})";
            const string Fix = "write what is said in a tier for each speaker, or name the tiers with --speaker-tier";
            throw new InputException(path, cause, Fix);
        }

        return tiers;
    }

    /// <summary>The speaker is <c>Anna</c> for a tier called <c>Anna - words</c>, and otherwise the tier's name.</summary>
    public static string SpeakerNameOf(Tier tier) => IsWordTier(tier) ? tier.Speaker ?? tier.Name : tier.Name;

    /// <summary>Each interval with words is a turn, except that a tier of single words is grouped at its pauses.</summary>
    public static List<TranscribedTurn> TurnsOf(Tier tier)
    {
        bool joinsWords = IsWordTier(tier);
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

    // Tiers of single words are taken only when there is no tier of whole turns.
    private static Tier[] GuessSpeechTiers(Annotation annotation)
    {
        IEnumerable<Tier> labelled = annotation.Tiers.Where(tier => tier.Intervals.Count > 0);
        Tier[] tiers = [.. labelled.Where(tier => !NonSpeechTierPattern().IsMatch(tier.Name))];
        return tiers.All(IsWordTier) ? tiers : [.. tiers.Where(tier => !IsWordTier(tier))];
    }

    private static bool IsWordTier(Tier tier) => tier.IsKind(Tier.Words) || tier.IsKind("word");

    private static bool HasWords(Interval interval) => interval.Duration > 0 && Tokenizer.Split(interval.Label).Any();

    // Matches the names of tiers that are not transcripts, including ELAN's usual names for dependent tiers, such as ft@Anna.
    [GeneratedRegex(
        @"(^|[^\p{L}])(phones?|phonemes?|segments?|syllables?|doubts|notes?|comments?|translations?|gloss(es)?|morphemes?)"
        + @"($|[^\p{L}])|^(ref|ft|fte|mb|ge|ps|nt)@",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex NonSpeechTierPattern();
}
