using Sonant.Numerics;
using Sonant.Text;

namespace Sonant.Decoding;

/// <summary>A pronunciation that may follow a language-model history.</summary>
/// <param name="Entry">The index of its vocabulary entry.</param>
/// <param name="Weight">Its weighted language-model and pronunciation log probabilities, minus the insertion penalty.</param>
/// <param name="NextHistory">The language-model state after the word.</param>
internal readonly record struct WordArc(int Entry, float Weight, int NextHistory);

/// <summary>A run of arcs whose words begin with the same phone: a branch at the root of the prefix tree.</summary>
/// <param name="Phone">The first phone.</param>
/// <param name="FirstArc">Where the run starts in <see cref="SuccessorTree.Arcs"/>.</param>
/// <param name="Weight">The best weight in the run.</param>
internal readonly record struct WordOnset(int Phone, int FirstArc, float Weight);

/// <summary>
/// The words that follow one language-model state, or history, without backing off. They are in the order of their phones, which
/// makes them an implicit lexical prefix tree. A shorter history supplies the other words.
/// </summary>
/// <param name="Arcs">The words' pronunciations, sorted by vocabulary entry.</param>
/// <param name="Onsets">An onset for each phone that begins one of the words.</param>
/// <param name="BackOffHistory">The shorter history, or -1 if there is none.</param>
/// <param name="BackOffWeight">The weighted log probability of backing off to it.</param>
internal sealed record SuccessorTree(WordArc[] Arcs, WordOnset[] Onsets, int BackOffHistory, float BackOffWeight)
{
    // Up to this many entries, every history lists all of them. The search is then exact; with back-off links it may also
    // reach a word by backing off although the word has an n-gram of its own.
    private const int MaxEntriesWithoutBackOff = 256;

    public static SuccessorTree Build(int history, SearchVocabulary vocabulary, SearchWeights weights)
    {
        IGrammar grammar = vocabulary.Grammar;
        bool listsAllWords = vocabulary.Entries.Length <= MaxEntriesWithoutBackOff;
        ReadOnlySpan<NGramArc> words = listsAllWords ? ScoreAllWords(history, vocabulary) : grammar.Arcs(history);
        WordArc[] arcs = CreateSortedArcs(words, vocabulary, weights);
        int backOffHistory = grammar.BackOff(history, out float backOffLogProbability);
        return new SuccessorTree(
            arcs,
            FindOnsets(arcs, vocabulary),
            listsAllWords ? -1 : backOffHistory,
            weights.LanguageWeight * backOffLogProbability);
    }

    private static NGramArc[] ScoreAllWords(int history, SearchVocabulary vocabulary)
    {
        IEnumerable<int> words = vocabulary.Entries.Where(entry => !entry.IsPause).Select(entry => entry.Word).Distinct();
        return [.. words.Select(word => new NGramArc(word, vocabulary.Grammar.Score(history, word, out int next), next))];
    }

    private static WordArc[] CreateSortedArcs(ReadOnlySpan<NGramArc> words, SearchVocabulary vocabulary, SearchWeights weights)
    {
        List<WordArc> arcs = [];
        foreach ((int word, float logProbability, int nextHistory) in words)
        {
            if (logProbability > LogDomain.Zero)
            {
                foreach (int entry in vocabulary.EntriesOf(word))
                {
                    float weight = weights.LanguageWeight * (logProbability + vocabulary.Entries[entry].LogProbability);
                    arcs.Add(new WordArc(entry, weight - weights.InsertionPenalty, nextHistory));
                }
            }
        }

        arcs.Sort((left, right) => left.Entry - right.Entry);
        return [.. arcs];
    }

    private static WordOnset[] FindOnsets(WordArc[] arcs, SearchVocabulary vocabulary)
    {
        List<WordOnset> onsets = [];
        for (int index = 0; index < arcs.Length; index++)
        {
            WordArc arc = arcs[index];
            int firstPhone = vocabulary.Entries[arc.Entry].Phones[0];
            if (onsets.Count == 0 || onsets[^1].Phone != firstPhone)
            {
                onsets.Add(new WordOnset(firstPhone, index, arc.Weight));
            }
            else if (arc.Weight > onsets[^1].Weight)
            {
                onsets[^1] = onsets[^1] with { Weight = arc.Weight };
            }
        }

        return [.. onsets];
    }
}
