using System.Runtime.InteropServices;
using Sonant.Numerics;

namespace Sonant.Text;

/// <summary>Collects entries in any order, and lays them out word by word.</summary>
internal sealed class LexiconBuilder
{
    private readonly SymbolTable words = new();
    private readonly SymbolTable phones = new();
    private readonly List<int> entryWords = [];
    private readonly List<int> entryStarts = [0];
    private readonly List<int> entryPhones = [];
    private readonly List<double> entryProbabilities = [];

    public int EntryCount => entryWords.Count;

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

    /// <summary>Each phone with the number of times that it is used.</summary>
    public (string Phone, int Uses)[] CountPhoneOccurrences()
    {
        int[] uses = new int[phones.Count];
        foreach (int phone in entryPhones)
        {
            uses[phone]++;
        }

        return [.. phones.ToArray().Zip(uses)];
    }

    /// <summary>Renames the phones. A word's variants that are then alike become one, with the greater probability.</summary>
    public LexiconTable Build(Converter<string, string> renamePhone)
    {
        string[] renamed = Array.ConvertAll(phones.ToArray(), renamePhone);
        string[] phoneSet = [.. renamed.Distinct().Order(StringComparer.Ordinal)];
        int[] ranks = Array.ConvertAll(renamed, phone => Array.BinarySearch(phoneSet, phone, StringComparer.Ordinal));
        int[] ranked = [.. entryPhones];
        foreach (ref int phone in ranked.AsSpan())
        {
            phone = ranks[phone];
        }

        var entriesOfWord = new BucketIndex(CollectionsMarshal.AsSpan(entryWords), words.Count);
        List<int> firstVariant = [0], firstPhone = [0], phoneIds = new(ranked.Length);
        List<double> probabilities = [];
        for (int word = 0; word < words.Count; word++)
        {
            foreach (int entry in entriesOfWord[word])
            {
                ReadOnlySpan<int> sequence = ranked.AsSpan(entryStarts[entry]..entryStarts[entry + 1]);
                int variant = firstVariant[word];
                while (variant < probabilities.Count
                    && !sequence.SequenceEqual(CollectionsMarshal.AsSpan(phoneIds)[firstPhone[variant]..firstPhone[variant + 1]]))
                {
                    variant++;
                }

                if (variant == probabilities.Count)
                {
                    phoneIds.AddRange(sequence);
                    firstPhone.Add(phoneIds.Count);
                    probabilities.Add(0);
                }

                probabilities[variant] = Math.Max(probabilities[variant], entryProbabilities[entry]);
            }

            firstVariant.Add(probabilities.Count);
        }

        double[] weights = probabilities.Exists(probability => probability < 1) ? [.. probabilities] : [];
        return new LexiconTable(words.ToArray(), phoneSet, [.. firstVariant], [.. firstPhone], [.. phoneIds], weights);
    }
}
