using System.Text;
using System.Text.RegularExpressions;

namespace Sonant.Text;

/// <summary>Normalises Unicode form, letter case and punctuation, whose differences do not make a different word.</summary>
internal static partial class Orthography
{
    public const string Apostrophes = "'’‘ʼ`´";

    // False in the runtime's invariant globalisation mode.
    private static readonly bool RuntimeNormalizes = CanNormalize();

    public static bool IsApostrophe(char character) => Apostrophes.Contains(character);

    /// <summary>True if the text has only Han characters, which have no letter case and no variant forms.</summary>
    public static bool IsHan(string text) => !text.AsSpan().ContainsAnyExceptInRange('\u4E00', '\u9FFF');

    /// <summary>True if the text can be a word or a phone: it is not empty, and has no field or line separator.</summary>
    public static bool IsValidSymbol(string? text) => !string.IsNullOrEmpty(text) && !text.AsSpan().ContainsAny(" \t\r\n\0");

    /// <summary>Converts to composed Unicode (NFC). Lone surrogates and U+FFFE, which would throw, become U+FFFD.</summary>
    public static string ToNfc(string text)
    {
        if (Ascii.IsValid(text) || IsHan(text))
        {
            return text;
        }

        string valid = Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text)).Replace('\uFFFE', '\uFFFD');
        return RuntimeNormalizes ? valid.Normalize() : CanonicalComposition.Compose(valid);
    }

    /// <summary>Separates the accents of valid text from their letters (NFD), if the runtime can.</summary>
    public static string ToNfd(string text) => RuntimeNormalizes ? text.Normalize(NormalizationForm.FormD) : text;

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
    public static string LookupKey(string word) => Ascii.IsValid(word) || IsHan(word)
        ? word.ToLowerInvariant().Replace('`', '\'')
        : ToLowerCase(NormalizePunctuation(ToNfc(word))).Replace('ς', 'σ').Replace('ʼ', '\'');

    /// <summary>
    /// Returns a key that is equal for the ways to type a Persian or Arabic word: with Arabic or Persian kaf, yeh and digits, in
    /// presentation forms, and with or without tatweel, joiners and direction marks. Letter case and vowel marks are kept.
    /// </summary>
    public static string VariantKey(string word) => Ascii.IsValid(word)
        ? word
        : string.Concat(DecorationPattern().Replace(WithoutPresentationForms(word), "").Select(ToPersianForm));

    /// <summary>Removes the optional Arabic marks: short vowels, nunation, shadda, sukun and the hamza of ezafe.</summary>
    public static string WithoutVowelMarks(string word) => VowelMarkPattern().Replace(word, "").Replace('\u06C0', '\u0647');

    /// <summary>Replaces ligatures and the positional forms of Arabic letters, as in a PDF, by plain letters.</summary>
    public static string WithoutPresentationForms(string word) => RuntimeNormalizes && !Ascii.IsValid(word)
        ? PresentationFormPattern().Replace(word, form => form.Value.Normalize(NormalizationForm.FormKC))
        : word;

    private static char ToPersianForm(char character) => character switch
    {
        '\u0643' => '\u06A9',
        '\u064A' => '\u06CC',
        >= '\u0660' and <= '\u0669' => (char)(character - '\u0660' + '\u06F0'),
        _ => character,
    };

    private static bool CanNormalize()
    {
        try
        {
            return "e\u0301".Normalize() == "\u00E9";
        }
        catch (PlatformNotSupportedException)
        {
            return false;
        }
    }

    // Matches tatweel, the zero-width non-joiner and joiner, and the direction marks.
    [GeneratedRegex(@"[\u0640\u200C-\u200F\u061C]")]
    private static partial Regex DecorationPattern();

    [GeneratedRegex(@"[\u064B-\u0652\u0654\u0670]")]
    private static partial Regex VowelMarkPattern();

    [GeneratedRegex(@"[\uFB00-\uFB06\uFB50-\uFDC7\uFE70-\uFEFC]")]
    private static partial Regex PresentationFormPattern();
}
