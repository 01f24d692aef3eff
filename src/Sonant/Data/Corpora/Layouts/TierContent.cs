using System.Globalization;
using System.Text.RegularExpressions;
using Sonant.Annotations;
using Sonant.Text;

namespace Sonant.Corpora;

/// <summary>What a tier holds, going by its labels and their times.</summary>
internal static partial class TierContent
{
    // A tier holds phones if it has this many labels, and most are as short as this in characters and in time. Short words last
    // longer, and do not follow each other for so long.
    private const int MinPhoneCount = 8;
    private const int MaxPhoneLength = 3;
    private const double MaxPhoneSeconds = 0.15;

    /// <summary>The intervals that have a word other than a tag or a mark of silence.</summary>
    public static IEnumerable<Interval> SpokenIntervals(Tier tier) => tier.Intervals.Where(interval =>
        interval.Label is not ("sil" or "sp" or "pause") && Tokenizer.Split(interval.Label).Any(token => !token.IsTag));

    /// <summary>The words of all the tier's labels, without punctuation.</summary>
    public static IEnumerable<string> WordsOf(Tier tier) =>
        tier.Intervals.SelectMany(interval => Tokenizer.Split(interval.Label)).Select(token => token.Word);

    /// <summary>Whether any label has several words.</summary>
    public static bool HasPhrases(Tier tier) => tier.Intervals.Any(interval => interval.Label.Any(char.IsWhiteSpace));

    /// <summary>Whether the labels are numbers, marks of stress or tone, or phones.</summary>
    public static bool HoldsSymbols(Tier tier) => tier.Intervals.All(interval => MarkPattern().IsMatch(interval.Label))
        || (tier.Intervals.Count >= MinPhoneCount && IsMost(tier.Intervals.Count(IsLikePhone), tier.Intervals.Count));

    /// <summary>Whether a part is at least three quarters of the whole.</summary>
    public static bool IsMost(double part, double whole) => part >= 0.75 * whole;

    // Chinese characters and Hangul are whole syllables, and as short as phones in fast speech.
    private static bool IsLikePhone(Interval interval) =>
        interval.Duration <= MaxPhoneSeconds && interval.Label.Length <= MaxPhoneLength && !interval.Label.Any(IsUncasedLetter);

    private static bool IsUncasedLetter(char character) =>
        char.GetUnicodeCategory(character) == UnicodeCategory.OtherLetter && character != 'ʔ';

    // Matches a label without letters, one letter, tones such as L+H*, or a reference such as story.012. Short answers such as
    // "no" and "mm" do not match.
    [GeneratedRegex(@"^(\P{L}*([A-Za-z\p{Lm}]\P{L}*)?|[HL\P{L}]+|\S+([._:-]\d{1,2}| ?\d{3})[a-z]?|(utt|seg|ref)\d+)$")]
    private static partial Regex MarkPattern();
}
