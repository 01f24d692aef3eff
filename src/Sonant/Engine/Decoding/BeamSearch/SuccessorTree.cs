using Sonant.Numerics;
using Sonant.Text;

namespace Sonant.Decoding;

/// <summary>An entry that may follow a history, its whole weight in the search, and the history that it leaves.</summary>
internal readonly record struct WordArc(int Entry, float Weight, int NextHistory);

/// <summary>
/// The branches from <paramref name="FirstArc"/> on begin with <paramref name="Phone"/>; the best has this weight.
/// </summary>
internal readonly record struct WordOnset(int Phone, int FirstArc, float Weight);

/// <summary>
/// What a language-model state offers the search: its own n-grams, in prefix-tree order, and a shorter history for the rest.
/// </summary>
/// <param name="Arcs">Sorted by entry.</param>
/// <param name="Onsets">One for each phone that begins a branch.</param>
/// <param name="BackOffHistory">The shorter history, or -1.</param>
/// <param name="BackOffWeight">The price of going there.</param>
internal sealed record SuccessorTree(WordArc[] Arcs, WordOnset[] Onsets, int BackOffHistory, float BackOffWeight)
{
    // Up to this many entries, every history lists all of them. The search is then exact; with back-off links it may also
    // reach a word by backing off although the word has an n-gram of its own.
    private const int MaxEntriesWithoutBackOff = 256;

    public static SuccessorTree Build(int state, SearchVocabulary vocabulary, SearchWeights settings)
    {
        IGrammar grammar = vocabulary.Grammar;
        VocabularyEntry[] entries = vocabulary.Entries;
        bool listsAll = entries.Length <= MaxEntriesWithoutBackOff;
        List<WordArc> branches = [];
        foreach ((int word, float logProbability, int next) in listsAll ? AllWords(state, vocabulary) : grammar.Arcs(state))
        {
            foreach (int entry in logProbability > LogDomain.Zero ? vocabulary.EntriesOf(word) : [])
            {
                float weight = settings.LanguageWeight * (logProbability + entries[entry].LogProbability);
                branches.Add(new WordArc(entry, weight - settings.InsertionPenalty, next));
            }
        }

        branches.Sort((left, right) => left.Entry - right.Entry);
        List<WordOnset> onsets = [];
        for (int index = 0; index < branches.Count; index++)
        {
            WordArc branch = branches[index];
            int phone = entries[branch.Entry].Phones[0];
            if (onsets.Count == 0 || onsets[^1].Phone != phone)
            {
                onsets.Add(new WordOnset(phone, index, branch.Weight));
            }
            else if (branch.Weight > onsets[^1].Weight)
            {
                onsets[^1] = onsets[^1] with { Weight = branch.Weight };
            }
        }

        int backOff = grammar.BackOff(state, out float backOffWeight);
        return new SuccessorTree([.. branches], [.. onsets], listsAll ? -1 : backOff, settings.LanguageWeight * backOffWeight);
    }

    private static NGramArc[] AllWords(int state, SearchVocabulary vocabulary) =>
    [
        .. vocabulary.Entries.Skip(1).Select(entry => entry.Word).Distinct()
            .Select(word => new NGramArc(word, vocabulary.Grammar.Score(state, word, out int next), next)),
    ];
}
