using System.Text;

namespace Sonant.Text;

/// <summary>Gives one spelling to the words of a text that are the same word typed in different ways.</summary>
internal static class SpellingVariants
{
    /// <summary>
    /// Returns the spelling to use for each distinct word: the commonest of those with its <see cref="Orthography.VariantKey"/>.
    /// A word loses its Arabic vowel marks only if the text also has it without them, so vowelled words stay apart.
    /// </summary>
    /// <param name="words">The running words, in their own letter case.</param>
    /// <param name="keepCase">False to put the words in lower case, by the rules of <see cref="DotlessI"/>.</param>
    public static Dictionary<string, string> Unify(IEnumerable<string> words, bool keepCase)
    {
        var dotlessI = new DotlessI(keepCase ? [] : words);
        string Cased(string word) => keepCase ? word : Orthography.ToLowerCase(dotlessI.Resolve(word));

        (string Typed, string Cased, int Count)[] types =
            [.. words.CountBy(word => word).Select(type => (type.Key, Cased(type.Key), type.Value))];
        Dictionary<string, string> commonestByKey = [];
        foreach ((_, string cased, _) in types.Where(type => !Ascii.IsValid(type.Cased)).OrderByDescending(type => type.Count))
        {
            commonestByKey.TryAdd(Orthography.VariantKey(cased), cased);
        }

        string Commonest(string cased)
        {
            string key = Orthography.VariantKey(cased);
            return commonestByKey.GetValueOrDefault(Orthography.WithoutVowelMarks(key)) ?? commonestByKey[key];
        }

        return types.ToDictionary(type => type.Typed, type => Ascii.IsValid(type.Cased) ? type.Cased : Commonest(type.Cased));
    }
}
