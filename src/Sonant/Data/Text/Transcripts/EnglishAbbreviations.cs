namespace Sonant.Text;

/// <summary>What is said in English for signs, titles and initials, whose letters are no guide to it.</summary>
internal static class EnglishAbbreviations
{
    private const int MaxInitials = 5;

    private static readonly string[] LetterNames =
    [
        "ay", "bee", "see", "dee", "ee", "eff", "gee", "aitch", "eye", "jay", "kay", "ell", "em", "en", "oh", "pea", "cue", "are",
        "ess", "tea", "you", "vee", "double you", "ex", "why", "zee",
    ];

    /// <summary>Each reading's words, with spaces between. There are none if the word is not one of these.</summary>
    public static string[] SpokenForms(string word) => word.ToLowerInvariant() switch
    {
        "&" => ["and"],
        "@" => ["at"],
        "%" => ["percent"],
        "+" => ["plus"],
        "=" => ["equals"],
        "mr" => ["mister"],
        "mrs" => ["misses", "missus"],
        "ms" => ["miz"],
        "dr" => ["doctor", "drive"],
        "st" => ["saint", "street"],
        "mt" => ["mount"],
        "jr" => ["junior"],
        "sr" => ["senior"],
        "vs" => ["versus"],
        "etc" => ["et cetera"],
        "ok" => ["okay"],
        _ => [],
    };

    /// <summary>
    /// The names of the letters of what may be initials: <c>BBC</c>, <c>p.m</c>, <c>tv</c> or <c>w</c>; or null.
    /// </summary>
    /// <param name="word">As written.</param>
    /// <param name="isMixedCase">False in a text that is all in capitals.</param>
    public static string? SpellOutInitials(string word, bool isMixedCase)
    {
        string letters = word.Replace(".", "", StringComparison.Ordinal);
        bool mayBe = word.Contains('.') || (isMixedCase && letters.All(char.IsUpper))
            || letters.Length == 1 || !letters.Any("aeiouyAEIOUY".Contains);
        return mayBe && letters.Length is > 0 and <= MaxInitials && letters.All(char.IsAsciiLetter)
            ? string.Join(' ', letters.Select(letter => LetterNames[char.ToLowerInvariant(letter) - 'a']))
            : null;
    }
}
