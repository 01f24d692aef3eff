using System.Text;

namespace Sonant.Text;

/// <summary>
/// Decides which capital I's of a text stand for the dotless ı of Turkish and Azerbaijani. The evidence is the text itself, so
/// the result is the same in every locale.
/// </summary>
internal sealed class DotlessI
{
    // A text is taken for Turkish only if at least this fraction of its words has a Turkish letter.
    private const double MinTurkishFraction = 0.1;

    private readonly HashSet<string> vocabulary = [];
    private readonly bool isTurkishText;

    /// <param name="words">The running words of the text, in their own letter case.</param>
    public DotlessI(IEnumerable<string> words)
    {
        int turkishCount = words.Count(HasTurkishLetter);
        if (turkishCount > 0)
        {
            vocabulary.UnionWith(words);
            isTurkishText = turkishCount >= MinTurkishFraction * words.Count() && turkishCount > words.Count(LooksEnglish);
        }
    }

    /// <summary>Replaces I by ı in a word that has a Turkish letter, which needs no other evidence.</summary>
    public static string ResolveAlone(string word) => HasTurkishLetter(word) ? word.Replace('I', 'ı') : word;

    /// <summary>
    /// Replaces I by ı if the word has a Turkish letter, or the text has the word with ı. In a Turkish text it does so in the
    /// other words too, unless the text has them with i. The word "I" is never changed.
    /// </summary>
    public string Resolve(string word)
    {
        if (vocabulary.Count == 0 || word.Length == 1 || !word.Contains('I'))
        {
            return word;
        }

        string dotless = word.Replace('I', 'ı');
        bool occursDotted = vocabulary.Contains(Orthography.ToLowerCase(word));
        bool seemsDotless = vocabulary.Contains(Orthography.ToLowerCase(dotless)) || (isTurkishText && !LooksEnglish(word));
        return HasTurkishLetter(word) || (seemsDotless && !occursDotted) ? dotless : word;
    }

    private static bool HasTurkishLetter(string word) => !Ascii.IsValid(word) && word.AsSpan().ContainsAny("ıİğĞ");

    private static bool LooksEnglish(string word) =>
        word is "I" or ['I', '\'' or '’', ..]
        || word.AsSpan().ContainsAny('w', 'W')
        || word.Contains("th", StringComparison.OrdinalIgnoreCase);
}
