using Sonant.Decoding;
using Sonant.Hmm;
using Sonant.Text;

namespace Sonant.LargeMargin;

/// <summary>
/// Adds the learned corrections of <see cref="PhoneTransitions"/> to a grammar whose words are phones, so that any decoder can
/// use the learned transitions.
/// </summary>
/// <remarks>
/// A correction depends on the previous phone, so a state here is the pair of an inner state and the previous label, numbered as
/// inner state × <paramref name="labelCount"/> + label.
/// </remarks>
/// <param name="inner">The phone n-gram.</param>
/// <param name="labelsOfWords">The label of each word of the inner grammar.</param>
/// <param name="labelCount">The number of labels.</param>
/// <param name="weights">The learned weights, laid out as <see cref="PhoneTransitions"/> describes.</param>
/// <param name="languageWeight">
/// The weight that the decoder gives to the grammar. Corrections are divided by it, so that they take effect as they were
/// learned.
/// </param>
internal sealed class CorrectedPhoneGrammar(
    IGrammar inner, int[] labelsOfWords, int labelCount, float[] weights, float languageWeight) : IGrammar
{
    public IReadOnlyList<string?> Words => inner.Words;

    public int StartState => inner.StartState * labelCount;

    public int StateCount => inner.StateCount * labelCount;

    /// <summary>Returns a vocabulary of phones with the corrections added to its grammar.</summary>
    public static SearchVocabulary ApplyTo(SearchVocabulary vocabulary, PhoneSet phones, float[] weights, float languageWeight)
    {
        int LabelOfWord(int word) => vocabulary.EntriesOf(word) is [var entry, ..]
            ? PhoneLabels.LabelOf(vocabulary.Entries[entry].Phones[0])
            : PhoneLabels.Silence;

        int[] labelsOfWords = [.. Enumerable.Range(0, vocabulary.Grammar.Words.Count).Select(LabelOfWord)];
        return vocabulary.WithGrammar(
            new CorrectedPhoneGrammar(vocabulary.Grammar, labelsOfWords, PhoneLabels.CountOf(phones), weights, languageWeight));
    }

    /// <summary>Every phone has an explicit arc from every state, because each pair has a correction of its own.</summary>
    public ReadOnlySpan<NGramArc> Arcs(int state)
    {
        List<NGramArc> arcs = [];
        for (int word = 0; word < Words.Count; word++)
        {
            if (Words[word] is not null)
            {
                float score = Score(state, word, out int next);
                arcs.Add(new NGramArc(word, score, next));
            }
        }

        return arcs.ToArray();
    }

    /// <summary>No state backs off, since <see cref="Arcs"/> lists every phone.</summary>
    public int BackOff(int state, out float weight)
    {
        weight = 0;
        return -1;
    }

    public float Score(int state, int word, out int next)
    {
        int previousLabel = state % labelCount;
        int label = labelsOfWords[word];
        float score = inner.Score(state / labelCount, word, out int innerNext);
        next = (innerNext * labelCount) + label;

        // The first phone gets only its entry correction, since the inner grammar already models how sentences begin.
        float correction = previousLabel == PhoneLabels.Silence
            ? PhoneTransitions.EntryCorrection(weights, labelCount, label)
            : PhoneTransitions.Correction(weights, labelCount, previousLabel, label);
        return score + (correction / languageWeight);
    }

    public float EndScore(int state) => inner.EndScore(state / labelCount);
}
