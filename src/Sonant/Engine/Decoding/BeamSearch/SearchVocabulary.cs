using Sonant.Hmm;
using Sonant.IO;
using Sonant.Text;

namespace Sonant.Decoding;

/// <summary>One pronunciation of a word of the language model. Silence has the word -1.</summary>
internal sealed record VocabularyEntry(string Label, int Word, int[] Phones, float LogProbability);

/// <summary>
/// What a search can recognise. Entries are sorted by their phones, so those with a common beginning are adjacent and form
/// a prefix tree without its being built. To recognise phones, each phone is a word.
/// </summary>
internal sealed class SearchVocabulary
{
    public const int SilenceEntry = 0;
    private readonly int[][] entriesOfWord, prefixEnds;
    private readonly List<string> unpronounceable = [];

    /// <summary>
    /// <paramref name="pronounce"/> gives a word's label and pronunciations by its id; with none, it is left out.
    /// </summary>
    public SearchVocabulary(IGrammar grammar, Func<int, (string Label, PhoneSequence[] Variants)> pronounce)
    {
        Grammar = grammar;
        List<VocabularyEntry> entries = [];
        foreach ((int word, string? text) in grammar.Words.Index())
        {
            if (text is null)
            {
                continue;
            }

            (string label, PhoneSequence[] variants) = pronounce(word);
            if (variants.Length == 0)
            {
                unpronounceable.Add(text);
            }

            // Pauses belong to the search, not to words.
            entries.AddRange(variants
                .Where(variant => variant.Phones[0] != PhoneSet.Silence)
                .Select(variant => new VocabularyEntry(label, word, variant.Phones, variant.LogProbability)));
        }

        var byPhones = Comparer<int[]>.Create((left, right) => left.AsSpan().SequenceCompareTo(right));
        var pause = new VocabularyEntry(PhoneSet.SilenceName, -1, [PhoneSet.Silence], 0);
        Entries = [pause, .. entries.OrderBy(entry => entry.Phones, byPhones)];
        for (int i = 1, rank = 0; i < Entries.Length; i++)
        {
            // Of homophones that the language model rates alike, the one that it lists first wins, not one picked by chance.
            rank = Entries[i].Phones.AsSpan().SequenceEqual(Entries[i - 1].Phones) ? rank + 1 : 0;
            Entries[i] = rank == 0 ? Entries[i] : Entries[i] with { LogProbability = Entries[i].LogProbability - (rank * 1e-4f) };
        }

        prefixEnds = new int[Entries.Length][];
        for (int i = Entries.Length - 1; i >= 0; i--)
        {
            int shared = i + 1 < Entries.Length ? Entries[i].Phones.AsSpan().CommonPrefixLength(Entries[i + 1].Phones) : 0;
            prefixEnds[i] = shared > 0 ? prefixEnds[i + 1][..shared] : [];
            prefixEnds[i] = [.. prefixEnds[i], .. Enumerable.Repeat(i + 1, Entries[i].Phones.Length - shared)];
        }

        ILookup<int, int> lookup = Enumerable.Range(0, Entries.Length).ToLookup(entry => Entries[entry].Word);
        entriesOfWord = [.. Enumerable.Range(0, grammar.Words.Count).Select(word => lookup[word].ToArray())];
    }

    public IGrammar Grammar { get; private set; }

    public bool WordsArePhones { get; private init; }

    public VocabularyEntry[] Entries { get; }

    /// <summary>Names the words that had no pronunciation, if there are any.</summary>
    public IReadOnlyList<Problem> Warnings { get; private set; } = [];

    public static SearchVocabulary ForPhones(IGrammar grammar, PhoneSet phones)
    {
        Func<string, int?> find = phones.MatcherFor([.. grammar.Words.OfType<string>()]);
        return new SearchVocabulary(
            grammar, id => find(grammar.Words[id]!) is { } phone ? (phones[phone], [new([phone])]) : ("", []))
        {
            WordsArePhones = true,
        }.CheckCoverage("are not phones of the model", "for a model of words, leave out --phones");
    }

    public static SearchVocabulary ForWords(IGrammar grammar, Lexicon lexicon, PhoneSet phones)
    {
        var phoneLexicon = new PhoneLexicon(lexicon, phones);
        return new SearchVocabulary(grammar, id => (grammar.Words[id]!, phoneLexicon.PronunciationsOf(grammar.Words[id]!)))
            .CheckCoverage(
                "have no pronunciation in the model's phones", "add them to the lexicon; for a model of phones, add --phones");
    }

    /// <summary>The same entries under a grammar with the same words.</summary>
    public SearchVocabulary WithGrammar(IGrammar grammar)
    {
        var copy = (SearchVocabulary)MemberwiseClone();
        copy.Grammar = grammar;
        return copy;
    }

    public ReadOnlySpan<int> EntriesOf(int word) => entriesOfWord[word];

    /// <summary>The first entry after this one that does not begin with its first <paramref name="length"/> phones.</summary>
    public int EndOfPrefix(int entry, int length) => prefixEnds[entry][length - 1];

    private SearchVocabulary CheckCoverage(string fault, string fix)
    {
        int usable = entriesOfWord.Count(entries => entries.Length > 0), missing = unpronounceable.Count;
        string examples = string.Join(' ', unpronounceable.Take(8)) + (missing > 8 ? " ..." : "");
        var problem = new Problem("the language model", $"{missing} of its {usable + missing} words {fault} ({examples})", fix);
        Warnings = missing > 0 ? [problem with { IsWarning = true }] : [];
        return usable > missing / 10 ? this : throw new InputException(problem);
    }
}
