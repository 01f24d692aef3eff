using System.Runtime.InteropServices;

namespace Sonant.Text;

/// <summary>Finds words in a list, whatever their letter case and the shape of their apostrophes.</summary>
internal sealed class WordIndex
{
    private readonly string[] words;

    // The words that share a lookup key form a linked list of indices: its head by key, and each word's successor or -1.
    private readonly Dictionary<string, int> firstSpelling;
    private readonly int[] nextSpelling;

    public WordIndex(string[] words)
    {
        this.words = words;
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
            || firstSpelling.TryGetValue(Orthography.LookupKey(word.Replace('I', 'ı')), out first))
        {
            for (int i = first; i >= 0; i = nextSpelling[i])
            {
                found.Add(i);
            }
        }

        return found.Count > 1 ? ClosestSpellings(Orthography.ToNfc(word), found) : found;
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
