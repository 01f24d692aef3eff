using Sonant.Acoustics;
using Sonant.Text;

namespace Sonant.Training;

/// <summary>Learns how often each of a word's pronunciations is used.</summary>
internal static class PronunciationLearning
{
    /// <summary>
    /// The lexicon with probabilities from the alignments, relative to each word's commonest pronunciation. The lexicon's own
    /// probability counts as one more use, so a word that was never said keeps what it had.
    /// </summary>
    public static Lexicon Reweight(Lexicon lexicon, IEnumerable<TrainingUtterance> aligned, PhoneSet phones)
    {
        ILookup<string, string> said = aligned
            .SelectMany(utterance => utterance.Alignment!.Phones.Where(phone => phone.Word >= 0).GroupBy(
                phone => phone.Word,
                (word, spans) =>
                    (utterance.Transcript.Words[word].Text, Phones: string.Join(' ', spans.Select(span => phones[span.Phone])))))
            .ToLookup(word => word.Text, word => word.Phones, StringComparer.OrdinalIgnoreCase);

        IEnumerable<Pronunciation> Reweighted(string word)
        {
            IReadOnlyList<Pronunciation> variants = lexicon.Find(word);
            if (variants.Count < 2 || !said.Contains(word))
            {
                return variants;
            }

            double[] uses =
                [.. variants.Select(each => each.Probability + said[word].Count(string.Join(' ', each.Phones).Equals))];
            return variants.Select((each, i) => each with { Probability = uses[i] / uses.Max() });
        }

        return lexicon.SpellsWords ? lexicon : new Lexicon(lexicon.Words.SelectMany(Reweighted, KeyValuePair.Create));
    }
}
