using Sonant.IO;

namespace Sonant.Text;

/// <summary>A back-off n-gram model of words or phones. A model is immutable, and may be shared between threads.</summary>
public sealed class LanguageModel
{
    /// <summary>The highest order that can be read or estimated.</summary>
    public const int MaxOrder = 10;

    internal const string StartMarker = "<s>";
    internal const string EndMarker = "</s>";

    private const int EmptyHistoryState = 0;

    private readonly string[] vocabulary;
    private readonly NGramAutomaton automaton;
    private readonly Lazy<WordIndex> index;

    internal LanguageModel(string[] vocabulary, NGramAutomaton automaton)
    {
        this.vocabulary = vocabulary;
        this.automaton = automaton;
        index = new Lazy<WordIndex>(() => new WordIndex(vocabulary));
        Vocabulary = vocabulary.AsReadOnly();
        SentenceStartId = Array.IndexOf(vocabulary, StartMarker);
        SentenceEndId = Array.IndexOf(vocabulary, EndMarker);
        UnknownWordId = Array.FindIndex(vocabulary, word => word.Equals("<unk>", StringComparison.OrdinalIgnoreCase));
        StartState = automaton.Arcs(EmptyHistoryState)[SentenceStartId].NextState;
    }

    /// <summary>The length of the longest n-grams: 3 for a trigram.</summary>
    public int Order => automaton.Order;

    /// <summary>The words, with <c>&lt;s&gt;</c> and <c>&lt;/s&gt;</c>. A word's position is its id.</summary>
    public IReadOnlyList<string> Vocabulary { get; }

    internal int SentenceStartId { get; }

    internal int SentenceEndId { get; }

    /// <summary>The id of <c>&lt;unk&gt;</c> in any letter case, or -1.</summary>
    internal int UnknownWordId { get; }

    /// <summary>The state after <c>&lt;s&gt;</c>.</summary>
    internal int StartState { get; }

    /// <summary>The number of states. State 0 is the empty history, and shorter histories have lower numbers.</summary>
    internal int StateCount => automaton.StateCount;

    /// <summary>Reads an ARPA file, which may be gzipped.</summary>
    /// <exception cref="InputException">The file cannot be read, is malformed or is cut short.</exception>
    public static LanguageModel Load(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        return ArpaReader.Read(path);
    }

    /// <summary>Reads a model from text in the ARPA format.</summary>
    /// <param name="reader">The text, which is read to its end and left open.</param>
    /// <param name="name">The name of the text in errors.</param>
    /// <exception cref="InputException">The text cannot be read, is malformed or is cut short.</exception>
    public static LanguageModel LoadText(TextReader reader, string name)
    {
        ArgumentNullException.ThrowIfNull(reader);
        ArgumentNullException.ThrowIfNull(name);
        return ArpaReader.Read(TextFile.ReadRawLines(reader, name), name);
    }

    /// <summary>Estimates a model with interpolated modified Kneser-Ney smoothing, over the words of the sentences.</summary>
    /// <param name="sentences">Each sentence's words, taken as they are. Sentence markers among them are ignored.</param>
    /// <param name="order">The length of the longest n-grams, from 1 to <see cref="MaxOrder"/>.</param>
    /// <exception cref="ArgumentException">There are no words, or one is empty or holds a space.</exception>
    /// <exception cref="InputException">The text has more than 100 million different n-grams.</exception>
    public static LanguageModel Estimate(IEnumerable<IReadOnlyList<string>> sentences, int order) =>
        Estimate(sentences, order, []);

    /// <summary>Writes an ARPA file, gzipped if the name ends in <c>.gz</c>.</summary>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public void Save(string path) => ArpaWriter.Save(path, vocabulary, automaton);

    /// <summary>
    /// Measures the perplexity of a text, whose words are matched to the model's in any letter case. Out-of-vocabulary words
    /// are counted and not scored. In the histories of later words they are replaced by <c>&lt;unk&gt;</c>.
    /// </summary>
    public Perplexity Measure(IEnumerable<IReadOnlyList<string>> sentences)
    {
        ArgumentNullException.ThrowIfNull(sentences);
        int sentenceCount = 0, wordCount = 0, unknownCount = 0;
        double logProbability = 0;
        foreach (IReadOnlyList<string> sentence in sentences)
        {
            int state = StartState;
            foreach (int word in sentence.Where(word => !IsSentenceMarker(word)).Select(FindWord))
            {
                wordCount++;
                if (word >= 0 && word != UnknownWordId)
                {
                    logProbability += Score(state, word, out state);
                }
                else
                {
                    unknownCount++;
                    state = StateAfterUnknownWord(state);
                }
            }

            sentenceCount++;
            logProbability += Score(state, SentenceEndId, out _);
        }

        int scoredCount = wordCount - unknownCount + sentenceCount;
        return new Perplexity(Math.Exp(-logProbability / scoredCount), sentenceCount, wordCount, unknownCount);
    }

    /// <summary>Estimates a model in which the words of <paramref name="vocabulary"/> have a unigram even if unseen.</summary>
    internal static LanguageModel Estimate(
        IEnumerable<IReadOnlyList<string>> sentences, int order, IEnumerable<string> vocabulary)
    {
        ArgumentNullException.ThrowIfNull(sentences);
        ArgumentOutOfRangeException.ThrowIfLessThan(order, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(order, MaxOrder);
        return KneserNey.Estimate(sentences, order, vocabulary);
    }

    /// <summary>Reads what <see cref="Write"/> wrote.</summary>
    /// <exception cref="InvalidDataException">The data are inconsistent.</exception>
    /// <exception cref="EndOfStreamException">The data are cut short.</exception>
    internal static LanguageModel Read(BinaryReader reader)
    {
        string[] vocabulary = reader.ReadSymbols();
        HashSet<string> distinct = [.. vocabulary];
        BinaryFields.Require(distinct.Count == vocabulary.Length, "the language model has a word twice");
        BinaryFields.Require(distinct.IsSupersetOf([StartMarker, EndMarker]), "the language model lacks a sentence marker");
        return new LanguageModel(vocabulary, NGramAutomaton.Read(reader, vocabulary.Length));
    }

    /// <summary>Returns a copy without the n-grams that are longer than <paramref name="order"/>.</summary>
    internal LanguageModel TruncateToOrder(int order) => new(vocabulary, automaton.TruncateToOrder(order));

    internal static bool IsSentenceMarker(string word) => word is StartMarker or EndMarker or "<S>" or "</S>";

    /// <summary>Writes the model in the binary form of a model file.</summary>
    internal void Write(BinaryWriter writer)
    {
        writer.WriteSymbols(vocabulary);
        automaton.Write(writer);
    }

    /// <summary>
    /// Returns the word's id, or -1 if it is out of vocabulary. If the model has the word only in other letter cases, the
    /// spelling with the highest unigram probability is taken.
    /// </summary>
    internal int FindWord(string word)
    {
        List<int> spellings = index.Value.Find(word);
        return spellings.Count > 0 ? spellings.MaxBy(id => Score(EmptyHistoryState, id, out _)) : -1;
    }

    /// <summary>The natural logarithm of the word's probability, backing off as far as needed.</summary>
    internal float Score(int state, int word, out int next) => automaton.Score(state, word, out next);

    /// <summary>The words that follow the state without backing off, in order of id. State 0 has every word.</summary>
    internal ReadOnlySpan<NGramArc> Arcs(int state) => automaton.Arcs(state);

    /// <summary>Returns the back-off state, which has a lower number, or -1 for state 0. The weight is a natural log.</summary>
    internal int BackOff(int state, out float weight) => automaton.BackOff(state, out weight);

    // A model without <unk> forgets the history at an out-of-vocabulary word.
    private int StateAfterUnknownWord(int state)
    {
        if (UnknownWordId < 0)
        {
            return EmptyHistoryState;
        }

        Score(state, UnknownWordId, out int nextState);
        return nextState;
    }
}
