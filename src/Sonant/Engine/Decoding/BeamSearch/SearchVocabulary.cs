using Sonant.Hmm;
using Sonant.IO;
using Sonant.Text;

namespace Sonant.Decoding;

/// <summary>One pronunciation of a word that a search can recognise, or the pause.</summary>
/// <param name="Label">The word as it is written in results.</param>
/// <param name="Word">The word's id in the grammar, or -1 for the pause.</param>
/// <param name="Phones">The pronunciation, in the model's phone numbers.</param>
/// <param name="LogProbability">The natural log of the pronunciation's probability.</param>
internal sealed record VocabularyEntry(string Label, int Word, int[] Phones, float LogProbability)
{
    public bool IsPause => Word < 0;
}

/// <summary>A grammar together with the pronunciations of its words. For phone recognition, each phone is a word.</summary>
/// <remarks>
/// The entries are sorted by their phones, so those with a common prefix are adjacent. A node of the lexical prefix tree is then
/// just a range of entries, which <see cref="EndOfPrefix"/> finds, and the tree is never built.
/// </remarks>
internal sealed class SearchVocabulary
{
    /// <summary>The index of the pause among the <see cref="Entries"/>.</summary>
    public const int SilenceEntry = 0;

    // Each homophone's log probability is lowered by this much more than that of the one before it.
    private const float HomophoneTieBreak = 1e-4f;

    // A grammar is refused when this many of its words lack a pronunciation for each word that has one.
    private const int MaxMissingPerUsableWord = 10;
    private const int ExampleWordCount = 8;

    private readonly int[][] entriesOfWord;
    private readonly int[][] prefixEnds;
    private readonly List<string> unpronounceableWords = [];

    /// <param name="grammar">The words and their order.</param>
    /// <param name="pronounce">Gives a word's label and pronunciations by its id. A word with none is left out.</param>
    public SearchVocabulary(IGrammar grammar, Func<int, (string Label, PhoneSequence[] Variants)> pronounce)
    {
        Grammar = grammar;
        List<VocabularyEntry> wordEntries = [];
        foreach ((int word, string? text) in grammar.Words.Index())
        {
            if (text is null)
            {
                continue;
            }

            (string label, PhoneSequence[] variants) = pronounce(word);
            if (variants.Length == 0)
            {
                unpronounceableWords.Add(text);
            }

            // The search inserts pauses itself, so no word may begin with silence.
            wordEntries.AddRange(variants
                .Where(variant => variant.Phones[0] != PhoneSet.Silence)
                .Select(variant => new VocabularyEntry(label, word, variant.Phones, variant.LogProbability)));
        }

        var byPhones = Comparer<int[]>.Create((left, right) => left.AsSpan().SequenceCompareTo(right));
        var pause = new VocabularyEntry(PhoneSet.SilenceName, Word: -1, [PhoneSet.Silence], LogProbability: 0);
        Entries = [pause, .. wordEntries.OrderBy(entry => entry.Phones, byPhones)];
        BreakHomophoneTies(Entries);
        prefixEnds = FindPrefixEnds(Entries);

        ILookup<int, int> entriesByWord = Enumerable.Range(0, Entries.Length).ToLookup(entry => Entries[entry].Word);
        entriesOfWord = [.. Enumerable.Range(0, grammar.Words.Count).Select(word => entriesByWord[word].ToArray())];
    }

    public IGrammar Grammar { get; private set; }

    public bool WordsArePhones { get; private init; }

    /// <summary>The pause, and then every pronunciation in the order of its phones.</summary>
    public VocabularyEntry[] Entries { get; }

    /// <summary>A warning that names the words with no pronunciation, if there are any.</summary>
    public IReadOnlyList<Problem> Warnings { get; private set; } = [];

    /// <summary>The vocabulary for a grammar whose words are the names of phones.</summary>
    /// <exception cref="InputException">Hardly any of the words are phones of the model.</exception>
    public static SearchVocabulary ForPhones(IGrammar grammar, PhoneSet phones)
    {
        Func<string, int?> findPhone = phones.MatcherFor([.. grammar.Words.OfType<string>()]);
        (string, PhoneSequence[]) Pronounce(int word) =>
            findPhone(grammar.Words[word]!) is { } phone ? (phones[phone], [new PhoneSequence([phone])]) : ("", []);

        var vocabulary = new SearchVocabulary(grammar, Pronounce) { WordsArePhones = true };
        vocabulary.CheckCoverage("are not phones of the model", "for a model of words, leave out --phones");
        return vocabulary;
    }

    /// <summary>The vocabulary for a grammar of words, which a lexicon pronounces.</summary>
    /// <exception cref="InputException">Hardly any of the words have a pronunciation in the model's phones.</exception>
    public static SearchVocabulary ForWords(IGrammar grammar, Lexicon lexicon, PhoneSet phones)
    {
        var phoneLexicon = new PhoneLexicon(lexicon, phones);
        (string, PhoneSequence[]) Pronounce(int word) =>
            (grammar.Words[word]!, phoneLexicon.PronunciationsOf(grammar.Words[word]!));

        var vocabulary = new SearchVocabulary(grammar, Pronounce);
        vocabulary.CheckCoverage(
            "have no pronunciation in the model's phones", "add them to the lexicon; for a model of phones, add --phones");
        return vocabulary;
    }

    /// <summary>A copy that shares these entries, for another grammar with the same word ids.</summary>
    public SearchVocabulary WithGrammar(IGrammar grammar)
    {
        var copy = (SearchVocabulary)MemberwiseClone();
        copy.Grammar = grammar;
        return copy;
    }

    /// <summary>The indices of the entries of a word of the grammar.</summary>
    public ReadOnlySpan<int> EntriesOf(int word) => entriesOfWord[word];

    /// <summary>The first entry after this one that does not begin with its first <paramref name="length"/> phones.</summary>
    public int EndOfPrefix(int entry, int length) => prefixEnds[entry][length - 1];

    // Of homophones that the language model rates alike, the one that it lists first must win, and not one picked by chance.
    private static void BreakHomophoneTies(VocabularyEntry[] entries)
    {
        int rank = 0;
        for (int i = 1; i < entries.Length; i++)
        {
            if (entries[i].Phones.AsSpan().SequenceEqual(entries[i - 1].Phones))
            {
                rank++;
                entries[i] = entries[i] with { LogProbability = entries[i].LogProbability - (rank * HomophoneTieBreak) };
            }
            else
            {
                rank = 0;
            }
        }
    }

    // A prefix that an entry shares with the next one ends where the next one's does. Any longer prefix ends at the next entry.
    private static int[][] FindPrefixEnds(VocabularyEntry[] entries)
    {
        var ends = new int[entries.Length][];
        for (int i = entries.Length - 1; i >= 0; i--)
        {
            ends[i] = new int[entries[i].Phones.Length];
            Array.Fill(ends[i], i + 1);
            if (i + 1 < entries.Length)
            {
                int sharedLength = entries[i].Phones.AsSpan().CommonPrefixLength(entries[i + 1].Phones);
                Array.Copy(ends[i + 1], ends[i], sharedLength);
            }
        }

        return ends;
    }

    // Throws if nearly all words lack a pronunciation, and sets a warning if some do.
    private void CheckCoverage(string fault, string fix)
    {
        int usableCount = entriesOfWord.Count(entries => entries.Length > 0);
        int missingCount = unpronounceableWords.Count;
        string examples = string.Join(' ', unpronounceableWords.Take(ExampleWordCount));
        if (missingCount > ExampleWordCount)
        {
            examples += " ...";
        }

        string cause = $"{missingCount} of its {usableCount + missingCount} words {fault} ({examples})";
        var problem = new Problem("the language model", cause, fix);
        if (usableCount <= missingCount / MaxMissingPerUsableWord)
        {
            throw new InputException(problem);
        }

        if (missingCount > 0)
        {
            Warnings = [problem with { IsWarning = true }];
        }
    }
}
