using Sonant.IO;

namespace Sonant.Text;

/// <summary>
/// A pronunciation lexicon, which maps words to phone sequences. A lexicon is immutable, and may be shared between threads.
/// </summary>
public sealed class Lexicon
{
    // The first byte of a stored lexicon. A model of plain graphemes has no tone letters, colons or edge apostrophes.
    private const byte TableKind = 0, PlainGraphemesKind = 1, GraphemesKind = 2;

    private readonly LexiconTable table;
    private readonly Lazy<WordIndex> index;

    /// <summary>Creates a lexicon from words, each with one of its pronunciations. The phones are taken as they are.</summary>
    /// <exception cref="ArgumentException">
    /// A word or phone is empty or holds a space, a pronunciation has no phones, or a probability is not in (0, 1].
    /// </exception>
    public Lexicon(IEnumerable<KeyValuePair<string, Pronunciation>> entries)
        : this(BuildTable(entries), [])
    {
    }

    private Lexicon(LexiconTable table, Problem[] problems)
    {
        this.table = table;
        index = new Lazy<WordIndex>(() => new WordIndex(table.Words));
        Problems = problems.AsReadOnly();
        Words = table.Words.AsReadOnly();
        Phones = table.Phones.AsReadOnly();
    }

    /// <summary>
    /// The graphemic lexicon, for a language without a pronunciation dictionary: a word's phones are its letters in lower
    /// case, each with its combining marks. Tone letters, length colons and the ʻokina count as letters. This lexicon lists no
    /// words and no phones.
    /// </summary>
    public static Lexicon Graphemes { get; } = Spelling(GraphemeSpeller.Default);

    /// <summary>True for <see cref="Graphemes"/>.</summary>
    public bool SpellsWords => Speller is not null;

    /// <summary>The file's malformed lines, which were skipped.</summary>
    public IReadOnlyList<Problem> Problems { get; }

    /// <summary>The number of words.</summary>
    public int Count => Words.Count;

    /// <summary>The words, in the file's order and spelling.</summary>
    public IReadOnlyList<string> Words { get; }

    /// <summary>The distinct phones, in ordinal order.</summary>
    public IReadOnlyList<string> Phones { get; }

    /// <summary>Predicts pronunciations for the out-of-vocabulary words of a transcript; null if they stay unknown.</summary>
    internal G2PPredictor? G2P { get; private set; }

    /// <summary>The rules of a graphemic lexicon; null for one that lists its words.</summary>
    internal GraphemeSpeller? Speller { get; private init; }

    /// <summary>Reads a lexicon in the format of CMUdict, Sphinx, Kaldi, HTK or the Montreal Forced Aligner.</summary>
    /// <exception cref="InputException">The file cannot be read, or is not a lexicon.</exception>
    public static Lexicon Load(string path, LexiconOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        return Parse(TextFile.ReadLines(path), path, options);
    }

    /// <summary>Reads a lexicon from text, in any format that <see cref="Load"/> accepts.</summary>
    /// <param name="reader">The text, which is read to its end and left open.</param>
    /// <param name="name">The name of the text in errors and in <see cref="Problems"/>.</param>
    /// <param name="options">The options, or null for the defaults.</param>
    /// <exception cref="InputException">The text cannot be read, or is not a lexicon.</exception>
    public static Lexicon LoadText(TextReader reader, string name, LexiconOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(reader);
        ArgumentNullException.ThrowIfNull(name);
        return Parse(TextFile.ReadLines(reader, name), name, options);
    }

    /// <summary>
    /// Returns the word's distinct pronunciations in the file's order, or an empty list. Letter case matters only when the
    /// lexicon has the word in several cases: then the matching entry is taken, or all of them if none matches.
    /// </summary>
    public IReadOnlyList<Pronunciation> Find(string word)
    {
        ArgumentNullException.ThrowIfNull(word);
        if (Speller is { } speller)
        {
            TextToken token = EdgeLetters.Include([Tokenizer.Parse(Orthography.ToNfc(word))], speller)[0];
            return speller.LettersOf(token) is { Length: > 0 } letters ? [new Pronunciation(letters)] : [];
        }

        return index.Value.Find(word) switch
        {
            [] => [],
            [int wordId] => table.VariantsOf(wordId),
            var wordIds => Pronunciation.MergeDuplicates(wordIds.SelectMany(table.VariantsOf)),
        };
    }

    /// <summary>Returns a lexicon like <see cref="Graphemes"/>, in which these characters are letters too.</summary>
    /// <param name="letters">The characters, such as <c>7</c> for a glottal stop or <c>!</c> for a click.</param>
    public static Lexicon GraphemesWith(string letters)
    {
        ArgumentNullException.ThrowIfNull(letters);
        return Spelling(new GraphemeSpeller(Orthography.LookupKey(string.Concat(letters.Where(c => !char.IsWhiteSpace(c))))));
    }

    /// <summary>Reads what <see cref="Write"/> wrote.</summary>
    /// <exception cref="InvalidDataException">The data are inconsistent.</exception>
    /// <exception cref="EndOfStreamException">The data are cut short.</exception>
    internal static Lexicon Read(BinaryReader reader) => reader.ReadByte() switch
    {
        TableKind => new Lexicon(LexiconTable.Read(reader), []),
        PlainGraphemesKind => Spelling(new GraphemeSpeller(keepsSigns: false)),
        GraphemesKind => GraphemesWith(reader.ReadString()),
        _ => throw new InvalidDataException("the lexicon is of an unknown kind"),
    };

    /// <summary>Writes the lexicon in the binary form of a model file, without <see cref="Problems"/>.</summary>
    internal void Write(BinaryWriter writer)
    {
        switch (Speller)
        {
            case null:
                writer.Write(TableKind);
                table.Write(writer);
                break;
            case { KeepsSigns: false }:
                writer.Write(PlainGraphemesKind);
                break;
            default:
                writer.Write(GraphemesKind);
                writer.Write(Speller.DeclaredLetters);
                break;
        }
    }

    /// <summary>
    /// Fits a graphemic lexicon to a trained model: a letter becomes the variant that the model has, and a tone letter or colon
    /// that the model lacks is dropped. Any other lexicon is returned as it is.
    /// </summary>
    internal Lexicon ForPhones(IEnumerable<string> phones) =>
        Speller is null ? this : Spelling(new GraphemeSpeller(Speller.DeclaredLetters, Speller.KeepsSigns, phones));

    /// <inheritdoc cref="WordIndex.LongestWordFrom"/>
    internal int LongestWordFrom(char first) => index.Value.LongestWordFrom(first);

    /// <summary>The pronunciations of the word at this index in <see cref="Words"/>.</summary>
    internal Pronunciation[] VariantsOf(int word) => table.VariantsOf(word);

    /// <summary>Returns a lexicon that shares these entries and has another <see cref="G2P"/>.</summary>
    internal Lexicon WithG2P(G2PPredictor? g2p)
    {
        var copy = (Lexicon)MemberwiseClone();
        copy.G2P = g2p;
        return copy;
    }

    /// <summary>Returns a copy with new pronunciation probabilities for the words that have several variants.</summary>
    /// <param name="probabilitiesOf">Gives a probability for each of a word's variants, or null to keep the present ones.</param>
    internal Lexicon WithProbabilities(Func<string, Pronunciation[], double[]?> probabilitiesOf)
    {
        if (SpellsWords)
        {
            return this;
        }

        double[] probabilities = [.. Enumerable.Range(0, table.VariantCount).Select(table.ProbabilityOf)];
        for (int word = 0; word < Count; word++)
        {
            int firstVariant = table.VariantOffsets[word];
            if (table.VariantOffsets[word + 1] - firstVariant > 1)
            {
                double[]? newProbabilities = probabilitiesOf(table.Words[word], table.VariantsOf(word));
                newProbabilities?.CopyTo(probabilities, firstVariant);
            }
        }

        bool allAreOne = !probabilities.AsSpan().ContainsAnyExcept(1);
        return new Lexicon(table with { Probabilities = allAreOne ? [] : probabilities }, []);
    }

    /// <summary>Splits a transcript into words, and finds or predicts the pronunciations of each.</summary>
    internal IReadOnlyList<TranscriptWord> PronounceTranscript(string transcript) =>
        PronouncePassages(TranscriptCleaner.PassagesOf(transcript));

    /// <inheritdoc cref="PronounceTranscript"/>
    internal IReadOnlyList<TranscriptWord> PronouncePassages(IReadOnlyList<TranscriptPassage> passages)
    {
        (TextToken[] tokens, int[] passageIndices) = Tokenize(passages);
        var pronouncer = new TokenPronouncer(this, tokens, isMixedCase: passages.Any(passage => passage.Text.Any(char.IsLower)));
        return [.. passageIndices.Select((passage, token) => pronouncer.Pronounce(token) with { PassageIndex = passage })];
    }

    /// <summary>Splits a transcript into tokens with this lexicon's words, and gives the index of each one's passage.</summary>
    internal (TextToken[] Tokens, int[] PassageIndices) Tokenize(IReadOnlyList<TranscriptPassage> passages)
    {
        (TextToken Token, int Passage)[] words =
        [
            .. from passage in passages.Index()
               from token in Tokenizer.Split(passage.Item.Text)
               from word in WordSegmenter.Split(this, token)
               select (word, passage.Index),
        ];
        TextToken[] tokens = Array.ConvertAll(words, word => word.Token);
        return (Speller is null ? tokens : EdgeLetters.Include(tokens, Speller), Array.ConvertAll(words, word => word.Passage));
    }

    private static Lexicon Spelling(GraphemeSpeller speller) => new([]) { Speller = speller };

    private static Lexicon Parse(IEnumerable<TextLine> lines, string source, LexiconOptions? options)
    {
        (LexiconTable table, Problem[] problems) = LexiconReader.Read(lines, source, options ?? new LexiconOptions());
        return new Lexicon(table, problems);
    }

    private static LexiconTable BuildTable(IEnumerable<KeyValuePair<string, Pronunciation>> entries)
    {
        ArgumentNullException.ThrowIfNull(entries);
        var builder = new LexiconBuilder();
        foreach ((string word, Pronunciation pronunciation) in entries)
        {
            if (!Orthography.IsValidSymbol(word)
                || pronunciation?.Phones is not { Count: > 0 } phones
                || !phones.All(Orthography.IsValidSymbol))
            {
                throw new ArgumentException($"The entry '{word}' needs a word and phones without spaces.", nameof(entries));
            }

            if (!LexiconTable.IsProbability(pronunciation.Probability))
            {
                throw new ArgumentException($"The probability of '{word}' must be above 0 and at most 1.", nameof(entries));
            }

            builder.Add(Orthography.ToNfc(word), [.. phones], pronunciation.Probability);
        }

        return builder.Build(phone => phone);
    }
}
