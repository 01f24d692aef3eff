using Sonant.IO;

namespace Sonant.Text;

/// <summary>Words and their pronunciations. A lexicon is immutable, and may be shared between threads.</summary>
public sealed class Lexicon
{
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
    /// The lexicon for a language that has none: a word's phones are its letters in lower case, each with its combining
    /// marks. It lists no words and no phones.
    /// </summary>
    public static Lexicon Graphemes { get; } = new([]) { SpellsWords = true };

    /// <summary>True for <see cref="Graphemes"/>.</summary>
    public bool SpellsWords { get; private init; }

    /// <summary>The file's malformed lines, which were skipped.</summary>
    public IReadOnlyList<Problem> Problems { get; }

    /// <summary>The number of words.</summary>
    public int Count => Words.Count;

    /// <summary>The words, in the file's order and spelling.</summary>
    public IReadOnlyList<string> Words { get; }

    /// <summary>The distinct phones, in ordinal order.</summary>
    public IReadOnlyList<string> Phones { get; }

    /// <summary>Pronounces the words of a text that are not listed; null if they are to stay unknown.</summary>
    internal G2PPredictor? G2P { get; private set; }

    /// <summary>Reads a lexicon in the format of CMUdict, Sphinx, Kaldi, HTK or the Montreal Forced Aligner.</summary>
    /// <exception cref="InputException">The file cannot be read, or is not a lexicon.</exception>
    public static Lexicon Load(string path, LexiconOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        (LexiconTable table, Problem[] problems) = LexiconReader.Read(path, options ?? new LexiconOptions());
        return new Lexicon(table, problems);
    }

    /// <summary>
    /// The word's distinct pronunciations in the file's order, or none. Letter case matters only when the lexicon has the
    /// word in several cases: the one that matches is taken, and all of them if none does.
    /// </summary>
    public IReadOnlyList<Pronunciation> Find(string word)
    {
        ArgumentNullException.ThrowIfNull(word);
        return SpellsWords ? GraphemeSpeller.Spell(word) : index.Value.Find(word) switch
        {
            [] => [],
            [int only] => table.VariantsOf(only),
            var several => Pronunciation.MergeDuplicates(several.SelectMany(table.VariantsOf)),
        };
    }

    /// <summary>Reads what <see cref="Write"/> wrote.</summary>
    /// <exception cref="InvalidDataException">The data make no sense.</exception>
    /// <exception cref="EndOfStreamException">The data are cut short.</exception>
    internal static Lexicon Read(BinaryReader reader) => reader.ReadByte() switch
    {
        0 => new Lexicon(LexiconTable.Read(reader), []),
        1 => Graphemes,
        _ => throw new InvalidDataException("the lexicon is of an unknown kind"),
    };

    /// <summary>Writes the entries, without <see cref="Problems"/>.</summary>
    internal void Write(BinaryWriter writer)
    {
        writer.Write(SpellsWords);
        if (!SpellsWords)
        {
            table.Write(writer);
        }
    }

    /// <summary>Those of one of the <see cref="Words"/>.</summary>
    internal Pronunciation[] VariantsOf(int word) => table.VariantsOf(word);

    /// <summary>The same entries with a <see cref="G2P"/>.</summary>
    internal Lexicon WithG2P(G2PPredictor? g2p)
    {
        var copy = (Lexicon)MemberwiseClone();
        copy.G2P = g2p;
        return copy;
    }

    /// <summary>The same entries with other probabilities for words of several pronunciations; null keeps a word's own.</summary>
    internal Lexicon WithProbabilities(Func<string, Pronunciation[], double[]?> probabilitiesOf)
    {
        double[] weights =
            table.Probabilities.Length > 0 ? [.. table.Probabilities] : [.. table.PhoneOffsets.Skip(1).Select(_ => 1.0)];
        for (int word = 0; word < Count; word++)
        {
            if (table.VariantOffsets[word + 1] - table.VariantOffsets[word] > 1)
            {
                probabilitiesOf(table.Words[word], table.VariantsOf(word))?.CopyTo(weights, table.VariantOffsets[word]);
            }
        }

        return SpellsWords ? this : new(table with { Probabilities = weights.AsSpan().ContainsAnyExcept(1) ? weights : [] }, []);
    }

    /// <summary>Splits a transcript into words and looks each up.</summary>
    internal IReadOnlyList<TranscriptWord> PronounceTranscript(string transcript)
    {
        var pronouncer = new TokenPronouncer(this, isMixedCase: transcript.Any(char.IsLower));
        return
        [
            .. from turn in SpeakerTurnParser.Parse(transcript)
               from token in Tokenizer.Split(turn.Text)
               from word in WordSegmenter.Split(this, token)
               select pronouncer.Pronounce(word) with { Speaker = turn.Speaker },
        ];
    }

    private static LexiconTable BuildTable(IEnumerable<KeyValuePair<string, Pronunciation>> entries)
    {
        ArgumentNullException.ThrowIfNull(entries);
        var builder = new LexiconBuilder();
        foreach ((string word, Pronunciation pronunciation) in entries)
        {
            if (!Orthography.IsValidSymbol(word) || pronunciation?.Phones is not { Count: > 0 } phones || !phones.All(Orthography.IsValidSymbol))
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
