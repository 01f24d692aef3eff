namespace Sonant.Text;

/// <summary>Expands English symbols, abbreviations and initials, which are not pronounced as they are spelled.</summary>
internal static class EnglishAbbreviations
{
    private const int MaxInitials = 5;

    private static readonly string[] LetterNames =
    [
        "ay", "bee", "see", "dee", "ee", "eff", "gee", "aitch", "eye", "jay", "kay", "ell", "em", "en", "oh", "pea", "cue", "are",
        "ess", "tea", "you", "vee", "double you", "ex", "why", "zee",
    ];

    /// <summary>
    /// Returns the spoken forms of a symbol or abbreviation, with spaces between their words; none for other text.
    /// </summary>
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
    /// Returns the letter names, with spaces between, of a word that may be initials, such as <c>BBC</c>, <c>p.m</c>, <c>tv</c>
    /// or <c>w</c>. Returns null for any other word.
    /// </summary>
    /// <param name="word">The word in its original letter case.</param>
    /// <param name="isMixedCase">False in a text that is all in capitals, where capitals are no sign of initials.</param>
    public static string? SpellOutInitials(string word, bool isMixedCase)
    {
        string letters = word.Replace(".", "", StringComparison.Ordinal);
        if (letters.Length is 0 or > MaxInitials || !letters.All(char.IsAsciiLetter))
        {
            return null;
        }

        bool isInCapitals = isMixedCase && letters.All(char.IsUpper);
        bool hasVowel = letters.Any("aeiouyAEIOUY".Contains);
        bool mayBeInitials = word.Contains('.') || isInCapitals || letters.Length == 1 || !hasVowel;
        return mayBeInitials ? LetterNamesOf(letters) : null;
    }

    /// <summary>Returns the names of the word's ASCII letters, with spaces between.</summary>
    public static string LetterNamesOf(string word) =>
        string.Join(' ', word.Where(char.IsAsciiLetter).Select(letter => LetterNames[char.ToLowerInvariant(letter) - 'a']));
}
