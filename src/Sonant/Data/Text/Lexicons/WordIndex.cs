using System.Runtime.InteropServices;

namespace Sonant.Text;

/// <summary>Finds words in a list, whatever their letter case and the shape of their apostrophes.</summary>
internal sealed class WordIndex
{
    private readonly string[] words;
    private readonly Dictionary<string, int> firstSpelling;
    private readonly int[] nextSpelling;

    public WordIndex(string[] words)
    {
        this.words = words;
        firstSpelling = new Dictionary<string, int>(words.Length);
        nextSpelling = new int[words.Length];
        for (int i = words.Length - 1; i >= 0; i--)
        {
            ref int first = ref CollectionsMarshal.GetValueRefOrAddDefault(firstSpelling, Orthography.LookupKey(words[i]), out bool seen);
            nextSpelling[i] = seen ? first : -1;
            first = i;
        }
    }

    /// <summary>The position of the word as it is spelled, if the list has it; else those of its other spellings.</summary>
    public List<int> Find(string word)
    {
        List<int> found = [];

        // In Turkish, the lower case of I has no dot.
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

    private List<int> ClosestSpellings(string word, List<int> spellings)
    {
        List<int> closest = spellings.FindAll(i => words[i] == word);
        if (closest.Count == 0)
        {
            closest = spellings.FindAll(i => Orthography.NormalizePunctuation(words[i]) == Orthography.NormalizePunctuation(word));
        }

        return closest.Count > 0 ? closest : spellings;
    }
}
