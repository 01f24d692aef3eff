using System.Text.RegularExpressions;

namespace Sonant.Text;

/// <summary>
/// Gives the English readings of a token that go beyond those of a plain numeral, and that may depend on the words beside it:
/// dates, times, fractions, measures, sums of money, Roman numerals and addresses. A word that is said out of its written
/// order belongs to the token that it is said with, so in "$2 million" the reading of "million" is "million dollars".
/// </summary>
internal static partial class EnglishReadings
{
    private const int MaxTokenLength = 200;

    /// <summary>Returns the token's spoken forms, likeliest first, with spaces between their words; usually none.</summary>
    public static IEnumerable<string> SpokenForms(IReadOnlyList<TextToken> tokens, int index)
    {
        string WordAt(int i) => i >= 0 && i < tokens.Count && !tokens[i].IsTag && tokens[i].Text.Length <= MaxTokenLength
            ? Orthography.NormalizePunctuation(tokens[i].Word)
            : "";

        string word = WordAt(index);
        string previous = WordAt(index - 1);
        if (!word.Any(char.IsNumber))
        {
            return WordForms(word, previous, WordAt(index + 1));
        }

        string[] forms = [.. NumberForms(word, previous, WordAt(index + 1)), .. EnglishAddresses.SpokenForms(word)];
        string? sign = word[0] == '−' ? "minus" : tokens[index].Before switch
        {
            [.., '-' or '–'] => "minus",
            [.., '#'] => "number",
            [.., '.'] => "point",
            _ => null,
        };
        if (sign is null)
        {
            return forms;
        }

        string unsigned = word.TrimStart('−');
        IEnumerable<string> magnitudes = EnglishNumerals.SpokenForms(unsigned).Concat(NumberForms(unsigned, "", ""));
        return [.. Join([sign], magnitudes), .. forms];
    }

    /// <summary>Returns each first part followed by each second part. An empty part adds no word.</summary>
    public static IEnumerable<string> Join(IEnumerable<string> firstParts, IEnumerable<string> secondParts) =>
        firstParts.SelectMany(_ => secondParts, (first, second) => $"{first} {second}".Trim());

    private static IEnumerable<string> WordForms(string word, string previous, string next)
    {
        IEnumerable<string> forms = [.. RomanNumerals.SpokenForms(word, previous), .. EnglishAddresses.SpokenForms(word)];
        bool followsNumber = previous is [.., char last] && char.IsNumber(last);
        if (followsNumber || next is [>= '0' and <= '9', ..])
        {
            forms = forms.Concat(EnglishDates.AbbreviatedMonthForms(word));
        }

        if (followsNumber)
        {
            forms = forms.Concat(EnglishDates.HalfDayForms(word)).Concat(EnglishMeasures.FormsAfterNumber(word, previous));
        }

        return word == "No" && next is [>= '0' and <= '9', ..] ? ["number"] : forms;
    }

    private static IEnumerable<string> NumberForms(string word, string previous, string next) =>
    [
        .. EnglishMeasures.SpokenForms(word, previous, next),
        .. EnglishDates.SpokenForms(word, previous, next),
        .. RangeForms(word),
    ];

    private static IEnumerable<string> RangeForms(string word)
    {
        static IEnumerable<string> EndForms(string end) =>
            EnglishNumerals.SpokenForms(end).Concat(NumberForms(end, "", "")).Take(2);

        Match range = RangePattern().Match(word);
        return range.Success ? Join(Join(EndForms(range.Groups[1].Value), ["to"]), EndForms(range.Groups[2].Value)) : [];
    }

    // The groups are the two ends of a range such as 10-20 or 9am–5pm.
    [GeneratedRegex("^([$£€]?[0-9][^-–]*)[-–]([$£€]?[0-9][^-–/]*)$")]
    private static partial Regex RangePattern();
}
