using System.Buffers;
using System.Text;

namespace Sonant.Text;

/// <summary>The differences of spelling that do not make a different word.</summary>
internal static class Orthography
{
    private static readonly SearchValues<char> Apostrophes = SearchValues.Create("'’‘ʼ`´");

    public static bool IsApostrophe(char character) => Apostrophes.Contains(character);

    /// <summary>True for what can be a word or a phone: some text, with nothing that separates fields or lines.</summary>
    public static bool IsValidSymbol(string? text) => !string.IsNullOrEmpty(text) && !text.AsSpan().ContainsAny(" \t\r\n\0");

    /// <summary>Composed Unicode (NFC), with U+FFFD for whatever is not a character.</summary>
    public static string ToNfc(string text) => Ascii.IsValid(text)
        ? text
        : Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text)).Replace('\uFFFE', '\uFFFD').Normalize();

    /// <summary>Puts the keyboard's apostrophe and hyphen for the typographer's, and drops soft hyphens.</summary>
    public static string NormalizePunctuation(string word) => word
        .Replace('’', '\'').Replace('‘', '\'').Replace('`', '\'').Replace('´', '\'')
        .Replace('\u2010', '-').Replace('\u2011', '-').Replace("\u00AD", "", StringComparison.Ordinal);

    /// <summary>Lower case as it is written. The invariant mapping alone leaves İ and knows no final sigma.</summary>
    public static string ToLowerCase(string word)
    {
        string lower = word.Replace('İ', 'i').ToLowerInvariant();
        return ToNfc(word is [_, .., 'Σ'] ? lower[..^1] + 'ς' : lower);
    }

    /// <summary>A key that all spellings of a word share.</summary>
    public static string LookupKey(string word) => Ascii.IsValid(word)
        ? word.ToLowerInvariant().Replace('`', '\'')
        : ToLowerCase(NormalizePunctuation(ToNfc(word))).Replace('ς', 'σ').Replace('ʼ', '\'');
}
