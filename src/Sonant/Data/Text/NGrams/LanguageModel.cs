using Sonant.IO;

namespace Sonant.Text;

/// <summary>A back-off n-gram model of words or phones. It is immutable, and may be shared between threads.</summary>
public sealed class LanguageModel
{
    /// <summary>The highest order that can be read or estimated.</summary>
    public const int MaxOrder = 10;

    internal const string StartMarker = "<s>", EndMarker = "</s>";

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
        StartState = automaton.Arcs(0)[SentenceStartId].NextState;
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

    /// <summary>States are numbered from 0, which is the empty history; shorter histories come first.</summary>
    internal int StateCount => automaton.StateCount;

    /// <summary>Reads an ARPA file, which may be gzipped.</summary>
    /// <exception cref="InputException">The file cannot be read, is malformed or is cut short.</exception>
    public static LanguageModel Load(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        return ArpaReader.Read(path);
    }

    /// <summary>Estimates a model with interpolated modified Kneser-Ney smoothing. It knows only the words that it saw.</summary>
    /// <param name="sentences">Each sentence's words, taken as they are. Sentence markers among them are ignored.</param>
    /// <param name="order">From 1 to <see cref="MaxOrder"/>.</param>
    /// <exception cref="ArgumentException">There are no words, or one is empty or holds a space.</exception>
    /// <exception cref="InputException">The text has more than 100 million different n-grams.</exception>
    public static LanguageModel Estimate(IEnumerable<IReadOnlyList<string>> sentences, int order) =>
        Estimate(sentences, order, []);

    /// <summary>Writes an ARPA file, gzipped if the name ends in <c>.gz</c>.</summary>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public void Save(string path) => ArpaWriter.Save(path, vocabulary, automaton);

    /// <summary>
    /// Measures the perplexity of a text, whose words are matched to the model's in any letter case. Unknown words are
    /// counted and not scored; in the history of the words after them they stand as <c>&lt;unk&gt;</c>.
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
                    continue;
                }

                unknownCount++;
                if (UnknownWordId >= 0)
                {
                    Score(state, UnknownWordId, out state);
                }
                else
                {
                    state = 0;
                }
            }

            sentenceCount++;
            logProbability += Score(state, SentenceEndId, out _);
        }

        double value = Math.Exp(-logProbability / (wordCount - unknownCount + sentenceCount));
        return new Perplexity(value, sentenceCount, wordCount, unknownCount);
    }

    /// <summary>As the public overload; the words of <paramref name="vocabulary"/> get a unigram even when unseen.</summary>
    internal static LanguageModel Estimate(
        IEnumerable<IReadOnlyList<string>> sentences, int order, IEnumerable<string> vocabulary)
    {
        ArgumentNullException.ThrowIfNull(sentences);
        ArgumentOutOfRangeException.ThrowIfLessThan(order, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(order, MaxOrder);
        return KneserNey.Estimate(sentences, order, vocabulary);
    }

    /// <summary>Reads what <see cref="Write"/> wrote.</summary>
    /// <exception cref="InvalidDataException">The data make no sense.</exception>
    /// <exception cref="EndOfStreamException">The data are cut short.</exception>
    internal static LanguageModel Read(BinaryReader reader)
    {
        string[] vocabulary = reader.ReadSymbols();
        HashSet<string> distinct = [.. vocabulary];
        BinaryFields.Require(distinct.Count == vocabulary.Length, "the language model has a word twice");
        BinaryFields.Require(distinct.IsSupersetOf([StartMarker, EndMarker]), "the language model lacks a sentence marker");
        return new LanguageModel(vocabulary, NGramAutomaton.Read(reader, vocabulary.Length));
    }

    /// <summary>The same model without the n-grams that are longer than <paramref name="order"/>.</summary>
    internal LanguageModel TruncateToOrder(int order) => new(vocabulary, automaton.TruncateToOrder(order));

    internal static bool IsSentenceMarker(string word) => word is StartMarker or EndMarker or "<S>" or "</S>";

    internal void Write(BinaryWriter writer)
    {
        writer.WriteSymbols(vocabulary);
        automaton.Write(writer);
    }

    /// <summary>The id of the word as it is spelled, else that of its likeliest form in another letter case, else -1.</summary>
    internal int FindWord(string word) => index.Value.Find(word).DefaultIfEmpty(-1).MaxBy(id => id < 0 ? 0 : Score(0, id, out _));

    /// <summary>The natural logarithm of the word's probability, backing off as far as needed.</summary>
    internal float Score(int state, int word, out int next) => automaton.Score(state, word, out next);

    /// <summary>The words that follow the state without backing off, in order of id. State 0 has every word.</summary>
    internal ReadOnlySpan<NGramArc> Arcs(int state) => automaton.Arcs(state);

    /// <summary>The state to back off to, which has a smaller number, and the natural log weight; -1 for state 0.</summary>
    internal int BackOff(int state, out float weight) => automaton.BackOff(state, out weight);
}
