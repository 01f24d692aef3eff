using System.Buffers;
using System.Text.RegularExpressions;

namespace Sonant.Text;

/// <summary>
/// Pronounces "mm-hmm", "uh-huh" and their kin, whose spelling misleads G2P. They are made of the three phones of "hum", so they
/// are pronounced in whatever phone set the lexicon has.
/// </summary>
internal static partial class EnglishBackchannels
{
    /// <summary>The word that supplies the phones. Each of its letters stands for its own phone in a pattern.</summary>
    public const string ModelWord = "hum";

    private const int MaxLength = 16;

    private static readonly SearchValues<char> Characters = SearchValues.Create("ahmuAHMU-\u2010\u2011");

    /// <summary>Returns the word's pronunciations in the letters of <see cref="ModelWord"/>; none for most words.</summary>
    public static string[] PatternsOf(string word)
    {
        if (word.Length > MaxLength || word.AsSpan().ContainsAnyExcept(Characters))
        {
            return [];
        }

        return RepeatedLetterPattern().Replace(Orthography.LookupKey(word), "$1") switch
        {
            "m-hm" or "mhm" or "m-hum" or "um-hm" or "um-hum" or "uh-hum" or "uh-hm" or "umhm" or "uhum" =>
                ["mhm", "umhm", "umhum"],
            "uh-huh" or "uhuh" or "ah-huh" or "u-huh" => ["uhu"],
            "uh-uh" => ["uu"],
            "huh-uh" => ["huu"],
            "m-m" or "hm-m" => ["mm", "hmm"],
            "hm" => ["hm", "hum"],
            "m" when word.Length > 1 => ["m"],
            "uhm" => ["um"],
            "um" when word.Length > 2 => ["um"],
            "uh" when word.Length > 2 => ["u"],
            _ => [],
        };
    }

    /// <summary>Replaces each letter of a pattern by its phone in the pronunciation of <see cref="ModelWord"/>.</summary>
    public static Pronunciation Pronounce(string pattern, Pronunciation modelWord) =>
        new([.. pattern.Select(letter => modelWord.Phones[ModelWord.IndexOf(letter)])]);

    [GeneratedRegex(@"(.)\1+")]
    private static partial Regex RepeatedLetterPattern();
}
