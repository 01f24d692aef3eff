using System.Globalization;
using Sonant.Execution;
using Sonant.IO;

namespace Sonant.Text;

/// <summary>
/// Trains a <see cref="JointSequenceModel"/> from a lexicon. The constructor aligns letters with phones once, and
/// <see cref="Estimate"/> then estimates the graphone n-gram, as often as the entries' weights change.
/// </summary>
internal sealed class JointSequenceTrainer
{
    private readonly int order;
    private readonly Entry[] entries;
    private readonly GraphoneAligner aligner;

    // One n-gram training sentence for each kept entry: its graphone ids as text, from the last letter to the first.
    private readonly string[][] sentences;

    /// <exception cref="InputException">The lexicon's words are not spelled with an alphabet.</exception>
    public JointSequenceTrainer(Lexicon lexicon, int order, Workers workers)
    {
        this.order = order;
        entries = SelectEntries(lexicon, workers);
        if (entries.Length == 0)
        {
            throw new InputException("the lexicon", "it has no words that are spelled with letters", "give one that has");
        }

        aligner = new GraphoneAligner([.. entries.Select(entry => (entry.Letters, (string[])entry.Variant.Phones))]);
        sentences = ToReversedSentences(aligner.Align(workers));
    }

    /// <summary>Estimates a model with Kneser-Ney smoothing.</summary>
    /// <param name="countOf">Gives the number of times that a word's pronunciation is repeated in the training data.</param>
    public JointSequenceModel Estimate(Func<string, Pronunciation, int> countOf)
    {
        IEnumerable<string[]> RepeatSentence(string[] sentence, int keptIndex)
        {
            Entry entry = entries[aligner.KeptEntries[keptIndex]];
            return Enumerable.Repeat(sentence, countOf(entry.Word, entry.Variant));
        }

        LanguageModel nGram = LanguageModel.Estimate(sentences.SelectMany(RepeatSentence), order);
        return new JointSequenceModel([.. nGram.Vocabulary.Select(GraphoneOfToken)], nGram);
    }

    // Leaves out the entries that have no letters or are too long.
    private static Entry[] SelectEntries(Lexicon lexicon, Workers workers)
    {
        var spellings = new string[lexicon.Count][];
        workers.ForEach(spellings.Length, word => spellings[word] = GraphemeSpeller.Default.LettersOf(lexicon.Words[word]));
        return
        [
            .. from word in Enumerable.Range(0, spellings.Length)
               where spellings[word].Length is > 0 and <= JointSequenceModel.MaxWordLength
               from variant in lexicon.VariantsOf(word)
               where variant.Phones.Count <= JointSequenceModel.MaxWordLength
               select new Entry(lexicon.Words[word], variant, spellings[word]),
        ];
    }

    private static string[][] ToReversedSentences(int[][] alignments)
    {
        // All occurrences of a graphone share one string.
        Dictionary<int, string> tokens = [];
        string TokenOf(int graphone)
        {
            if (!tokens.TryGetValue(graphone, out string? token))
            {
                token = graphone.ToString(CultureInfo.InvariantCulture);
                tokens.Add(graphone, token);
            }

            return token;
        }

        return [.. alignments.Select(alignment => Enumerable.Reverse(alignment).Select(TokenOf).ToArray())];
    }

    // The sentence markers are the only tokens that are not numbers, and have no graphone.
    private Graphone? GraphoneOfToken(string token) =>
        int.TryParse(token, CultureInfo.InvariantCulture, out int id) ? aligner[id] : null;

    private readonly record struct Entry(string Word, Pronunciation Variant, string[] Letters);
}
