using System.Buffers;
using System.Text;

namespace Sonant.Text;

/// <summary>Normalises Unicode form, letter case and punctuation, whose differences do not make a different word.</summary>
internal static class Orthography
{
    private static readonly SearchValues<char> Apostrophes = SearchValues.Create("'’‘ʼ`´");

    public static bool IsApostrophe(char character) => Apostrophes.Contains(character);

    /// <summary>True if the text can be a word or a phone: it is not empty, and has no field or line separator.</summary>
    public static bool IsValidSymbol(string? text) => !string.IsNullOrEmpty(text) && !text.AsSpan().ContainsAny(" \t\r\n\0");

    /// <summary>Converts to composed Unicode (NFC). Lone surrogates and U+FFFE, which would throw, become U+FFFD.</summary>
    public static string ToNfc(string text) => Ascii.IsValid(text)
        ? text
        : Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text)).Replace('\uFFFE', '\uFFFD').Normalize();

    /// <summary>Replaces typographic apostrophes and hyphens by the ASCII ones, and removes soft hyphens.</summary>
    public static string NormalizePunctuation(string word) => word
        .Replace('’', '\'').Replace('‘', '\'').Replace('`', '\'').Replace('´', '\'')
        .Replace('\u2010', '-').Replace('\u2011', '-').Replace("\u00AD", "", StringComparison.Ordinal);

    /// <summary>
    /// Converts to lower case, including the Turkish İ and Greek final sigma that the invariant mapping misses.
    /// </summary>
    public static string ToLowerCase(string word)
    {
        string lower = word.Replace('İ', 'i').ToLowerInvariant();
        if (word is [_, .., 'Σ'])
        {
            lower = lower[..^1] + 'ς';
        }

        return ToNfc(lower);
    }

    /// <summary>
    /// Returns a key that is equal for spellings that differ only in case, Unicode form, apostrophes or hyphens.
    /// </summary>
    public static string LookupKey(string word) => Ascii.IsValid(word)
        ? word.ToLowerInvariant().Replace('`', '\'')
        : ToLowerCase(NormalizePunctuation(ToNfc(word))).Replace('ς', 'σ').Replace('ʼ', '\'');
}
