using System.Runtime.InteropServices;
using System.Text;

namespace Sonant.Text;

/// <summary>Finds words in a list, whatever their letter case, Unicode form, apostrophes and Persian variants.</summary>
internal sealed class WordIndex
{
    // The range from Thai to Han, which holds the scripts that are written without spaces.
    private const char FirstUnspacedCharacter = '\u0E00', LastUnspacedCharacter = '\u9FFF';

    private readonly string[] words;

    // The words that share a lookup key form a linked list of indices: its head by key, and each word's successor or -1.
    private readonly Dictionary<string, int> firstSpelling;
    private readonly int[] nextSpelling;

    // These are built on first use, since text in ASCII needs neither.
    private readonly Lazy<ILookup<string, int>> byLooseKey;
    private readonly Lazy<Dictionary<char, int>> longestByFirstCharacter;

    public WordIndex(string[] words)
    {
        this.words = words;
        byLooseKey = new(() => Enumerable.Range(0, words.Length)
            .Where(i => !Ascii.IsValid(words[i]) || words[i].Contains('I'))
            .ToLookup(i => LooseKey(words[i])));
        longestByFirstCharacter = new(() => words
            .Where(word => word.Length > 0)
            .AggregateBy(word => word[0], 0, (longest, word) => Math.Max(longest, word.Length))
            .ToDictionary());
        firstSpelling = new Dictionary<string, int>(words.Length);
        nextSpelling = new int[words.Length];
        for (int i = words.Length - 1; i >= 0; i--)
        {
            string key = Orthography.LookupKey(words[i]);
            ref int first = ref CollectionsMarshal.GetValueRefOrAddDefault(firstSpelling, key, out bool seen);
            nextSpelling[i] = seen ? first : -1;
            first = i;
        }
    }

    /// <summary>
    /// Returns the index of this exact spelling if the list has it, and otherwise those of its other spellings.
    /// </summary>
    public List<int> Find(string word)
    {
        List<int> found = [];

        // The second lookup is for Turkish, where the lower case of I has no dot.
        if (firstSpelling.TryGetValue(Orthography.LookupKey(word), out int first)
            || (word.Contains('I') && firstSpelling.TryGetValue(Orthography.LookupKey(word.Replace('I', 'ı')), out first)))
        {
            for (int i = first; i >= 0; i = nextSpelling[i])
            {
                found.Add(i);
            }
        }
        else if (!Ascii.IsValid(word) && !Orthography.IsHan(word))
        {
            found = FindVariants(word);
        }

        return found.Count > 1 ? ClosestSpellings(Orthography.ToNfc(word), found) : found;
    }

    /// <summary>
    /// The length of the longest word that begins with this character. For a letter of a script with case or variants, which
    /// may begin a word in another form, there is no limit.
    /// </summary>
    public int LongestWordFrom(char first) =>
        first < FirstUnspacedCharacter || char.IsUpper(first) || char.IsLower(first) || first > LastUnspacedCharacter
            ? int.MaxValue
            : longestByFirstCharacter.Value.GetValueOrDefault(first);

    // A list in Turkish capitals has I for ı, and Persian has alef maksura as one more form of yeh.
    private static string LooseKey(string word) =>
        Orthography.WithoutVowelMarks(StrictKey(word.Replace('I', 'ı'))).Replace('\u0649', '\u06CC');

    private static string StrictKey(string word) =>
        Orthography.VariantKey(Orthography.LookupKey(word)).Replace("i\u0307", "i", StringComparison.Ordinal);

    // Prefers the spellings that have the word's own vowel marks, and then those that have none.
    private List<int> FindVariants(string word)
    {
        string key = StrictKey(word);
        if (Ascii.IsValid(key))
        {
            return Find(key);
        }

        List<int> variants = [.. byLooseKey.Value[LooseKey(word)]];
        List<int> sameMarks = variants.FindAll(i => StrictKey(words[i]) == key);
        List<int> unmarked = variants.FindAll(i => Orthography.WithoutVowelMarks(words[i]) == words[i]);
        return sameMarks.Count > 0 ? sameMarks : unmarked.Count > 0 ? unmarked : variants;
    }

    // Prefers the exact spelling, then those that differ only in apostrophes and hyphens, and otherwise keeps them all.
    private List<int> ClosestSpellings(string word, List<int> spellings)
    {
        List<int> exact = spellings.FindAll(i => words[i] == word);
        if (exact.Count > 0)
        {
            return exact;
        }

        string normalized = Orthography.NormalizePunctuation(word);
        List<int> sameCase = spellings.FindAll(i => Orthography.NormalizePunctuation(words[i]) == normalized);
        return sameCase.Count > 0 ? sameCase : spellings;
    }
}
