using System.Runtime.InteropServices;
using Sonant.Numerics;

namespace Sonant.Text;

/// <summary>
/// Collects lexicon entries, each a word with one pronunciation, in any order, and groups them by word into a
/// <see cref="LexiconTable"/>.
/// </summary>
internal sealed class LexiconBuilder
{
    private readonly SymbolTable words = new();
    private readonly SymbolTable phones = new();

    // Entry i has the word id entryWords[i], and the phone ids from entryStarts[i] up to entryStarts[i + 1] in entryPhones.
    private readonly List<int> entryWords = [];
    private readonly List<int> entryStarts = [0];
    private readonly List<int> entryPhones = [];
    private readonly List<double> entryProbabilities = [];

    public int EntryCount => entryWords.Count;

    /// <summary>The number of distinct phones.</summary>
    public int PhoneCount => phones.Count;

    public void Add(string word, ReadOnlySpan<string> pronunciation, double probability)
    {
        foreach (string phone in pronunciation)
        {
            entryPhones.Add(phones.GetOrAdd(phone));
        }

        entryWords.Add(words.GetOrAdd(word));
        entryStarts.Add(entryPhones.Count);
        entryProbabilities.Add(probability);
    }

    /// <summary>Lists each distinct phone with its number of occurrences in the entries.</summary>
    public (string Phone, int Uses)[] CountPhoneOccurrences()
    {
        int[] uses = new int[phones.Count];
        foreach (int phone in entryPhones)
        {
            uses[phone]++;
        }

        return [.. phones.ToArray().Zip(uses)];
    }

    /// <summary>
    /// Builds the table with the phones renamed. Variants of a word that have the same phones after renaming are merged, and
    /// keep the greatest of their probabilities.
    /// </summary>
    public LexiconTable Build(Converter<string, string> renamePhone)
    {
        (string[] phoneSet, int[] renamedEntryPhones) = RenamePhones(renamePhone);
        var entriesOfWord = new BucketIndex(CollectionsMarshal.AsSpan(entryWords), words.Count);
        List<int> variantOffsets = [0];
        List<int> phoneOffsets = [0];
        List<int> phoneIds = new(renamedEntryPhones.Length);
        List<double> probabilities = [];
        for (int word = 0; word < words.Count; word++)
        {
            foreach (int entry in entriesOfWord[word])
            {
                ReadOnlySpan<int> pronunciation = renamedEntryPhones.AsSpan(entryStarts[entry]..entryStarts[entry + 1]);

                // Look for the same phones among the word's variants so far, and add a variant if there is no match.
                int variant = variantOffsets[word];
                while (variant < probabilities.Count && !pronunciation.SequenceEqual(PhonesOf(variant)))
                {
                    variant++;
                }

                if (variant == probabilities.Count)
                {
                    phoneIds.AddRange(pronunciation);
                    phoneOffsets.Add(phoneIds.Count);
                    probabilities.Add(0);
                }

                probabilities[variant] = Math.Max(probabilities[variant], entryProbabilities[entry]);
            }

            variantOffsets.Add(probabilities.Count);
        }

        double[] storedProbabilities = probabilities.Exists(probability => probability < 1) ? [.. probabilities] : [];
        return new LexiconTable(
            words.ToArray(), phoneSet, [.. variantOffsets], [.. phoneOffsets], [.. phoneIds], storedProbabilities);

        ReadOnlySpan<int> PhonesOf(int variant) =>
            CollectionsMarshal.AsSpan(phoneIds)[phoneOffsets[variant]..phoneOffsets[variant + 1]];
    }

    // Returns the renamed phones in ordinal order, and a copy of entryPhones whose ids refer to that list.
    private (string[] PhoneSet, int[] EntryPhones) RenamePhones(Converter<string, string> renamePhone)
    {
        string[] newNames = Array.ConvertAll(phones.ToArray(), renamePhone);
        string[] phoneSet = [.. newNames.Distinct().Order(StringComparer.Ordinal)];
        int[] newIds = Array.ConvertAll(newNames, phone => Array.BinarySearch(phoneSet, phone, StringComparer.Ordinal));
        int[] renamedEntryPhones = [.. entryPhones];
        foreach (ref int phone in renamedEntryPhones.AsSpan())
        {
            phone = newIds[phone];
        }

        return (phoneSet, renamedEntryPhones);
    }
}
