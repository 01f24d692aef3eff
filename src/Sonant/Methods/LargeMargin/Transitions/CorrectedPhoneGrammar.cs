using Sonant.Decoding;
using Sonant.Hmm;
using Sonant.Text;

namespace Sonant.LargeMargin;

/// <summary>
/// A grammar of phones with the corrections of <see cref="PhoneTransitions"/>, which gives any search the learned transitions.
/// A state is the inner grammar's × the number of labels + the latest label.
/// </summary>
internal sealed class CorrectedPhoneGrammar(
    IGrammar inner, int[] labelsOfWords, int labelCount, float[] weights, float languageWeight) : IGrammar
{
    public IReadOnlyList<string?> Words => inner.Words;

    public int StartState => inner.StartState * labelCount;

    public int StateCount => inner.StateCount * labelCount;

    /// <summary>The corrections are divided by the weight that the search will give them, which leaves them as learned.</summary>
    public static SearchVocabulary ApplyTo(SearchVocabulary vocabulary, PhoneSet phones, float[] weights, float languageWeight)
    {
        int[] labelsOfWords =
        [
            .. Enumerable.Range(0, vocabulary.Grammar.Words.Count).Select(word =>
                vocabulary.EntriesOf(word) is [var entry, ..] ? PhoneLabels.LabelOf(vocabulary.Entries[entry].Phones[0]) : 0),
        ];
        return vocabulary.WithGrammar(
            new CorrectedPhoneGrammar(vocabulary.Grammar, labelsOfWords, PhoneLabels.CountOf(phones), weights, languageWeight));
    }

    public ReadOnlySpan<NGramArc> Arcs(int state) => Enumerable.Range(0, Words.Count).Where(word => Words[word] is not null)
        .Select(word => new NGramArc(word, Score(state, word, out int next), next)).ToArray();

    public int BackOff(int state, out float weight)
    {
        weight = 0;
        return -1;
    }

    // The first phone has only the correction for entering it, since the inner grammar already knows how sentences begin.
    public float Score(int state, int word, out int next)
    {
        (int from, int to) = (state % labelCount, labelsOfWords[word]);
        float score = inner.Score(state / labelCount, word, out next);
        next = (next * labelCount) + to;
        return score + ((from == PhoneLabels.Silence
            ? PhoneTransitions.EntryCorrection(weights, labelCount, to)
            : PhoneTransitions.Correction(weights, labelCount, from, to)) / languageWeight);
    }

    public float EndScore(int state) => inner.EndScore(state / labelCount);
}
