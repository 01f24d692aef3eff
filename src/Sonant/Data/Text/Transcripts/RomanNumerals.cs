using System.Collections.Frozen;
using System.Text.RegularExpressions;

namespace Sonant.Text;

/// <summary>Expands Roman numerals into English words, as in "Henry VIII" and "Chapter IV".</summary>
internal static partial class RomanNumerals
{
    private const string Digits = "IVXLCDM";

    // With this many letters, a valid numeral in capitals is no English word.
    private const int MinUnmistakableLength = 4;

    private static readonly int[] DigitValues = [1, 5, 10, 50, 100, 500, 1000];

    // The words after which a numeral is read as a cardinal, and the names after which it is read as an ordinal.
    private static readonly FrozenSet<string> Headings = FrozenSet.Create(
        StringComparer.OrdinalIgnoreCase,
        "act", "appendix", "article", "book", "bowl", "canto", "chapter", "class", "episode", "figure", "grade", "level", "mark",
        "part", "phase", "psalm", "scene", "section", "stage", "table", "title", "type", "vol", "volume", "war");

    private static readonly FrozenSet<string> RegnalNames = FrozenSet.Create(
        StringComparer.OrdinalIgnoreCase,
        "alexander", "benedict", "catherine", "charles", "constantine", "edward", "elizabeth", "ferdinand", "francis",
        "frederick", "george", "gregory", "henry", "james", "john", "leo", "louis", "mary", "napoleon", "nicholas", "paul",
        "peter", "philip", "pius", "richard", "wilhelm", "william");

    /// <summary>
    /// Returns the cardinal and the ordinal. A numeral that may be a word, such as "I", "mix" or "CD", is read only after a
    /// heading or a ruler's name, and there a lone "I" needs that word to have a capital too.
    /// </summary>
    public static string[] SpokenForms(string word, string previous)
    {
        bool isPossessive = word.EndsWith("'s", StringComparison.Ordinal);
        string numeral = isPossessive ? word[..^2] : word;
        if (numeral.Length == 0 || !HasOnlyRomanDigits(numeral) || !NumeralPattern().IsMatch(numeral))
        {
            return [];
        }

        bool isInCapitals = numeral.All(char.IsUpper);
        bool isSmall = numeral.All("IVXivx".Contains);
        bool isAnnounced = (Headings.Contains(previous) || RegnalNames.Contains(previous))
            && (numeral is "I" or "i" ? previous is [>= 'A' and <= 'Z', ..] : isInCapitals || isSmall);
        bool isUnmistakable = isInCapitals && numeral.Length >= (isSmall ? 2 : MinUnmistakableLength);
        if (!isAnnounced && !isUnmistakable)
        {
            return [];
        }

        int value = ValueOf(numeral.ToUpperInvariant());
        string ending = isPossessive ? "'s" : "";
        string cardinal = EnglishNumerals.SpokenForms(FormattableString.Invariant($"{value}")).First() + ending;
        string ordinal = EnglishNumerals.OrdinalForm(value) + ending;
        return Headings.Contains(previous) ? [cardinal, $"the {ordinal}"] : [$"the {ordinal}", cardinal, ordinal];
    }

    // A digit before a greater one is subtracted.
    private static int ValueOf(string numeral)
    {
        int[] values = [.. numeral.Select(digit => DigitValues[Digits.IndexOf(digit)])];
        return values.Select((value, i) => value < values.ElementAtOrDefault(i + 1) ? -value : value).Sum();
    }

    // Most words fail this test, so a short run seldom has to compile the code of NumeralPattern.
    private static bool HasOnlyRomanDigits(string word) => word.All(letter => Digits.Contains(char.ToUpperInvariant(letter)));

    [GeneratedRegex(
        "^(?=[a-zA-Z]+$)(?i:M{0,3}(?:CM|CD|D?C{0,3})(?:XC|XL|L?X{0,3})(?:IX|IV|V?I{0,3}))$", RegexOptions.CultureInvariant)]
    private static partial Regex NumeralPattern();
}
