using Sonant.Hmm;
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
        static bool HasChoice(TrainingUtterance utterance, int word) =>
            word >= 0 && utterance.Transcript.Words[word].Pronunciations.Length > 1;
        ILookup<string, string> said = aligned
            .SelectMany(utterance => utterance.Alignment!.Phones.Where(phone => HasChoice(utterance, phone.Word)).GroupBy(
                phone => phone.Word,
                (word, spans) =>
                    (utterance.Transcript.Words[word].Text, Phones: string.Join(' ', spans.Select(span => phones[span.Phone])))))
            .ToLookup(word => word.Text, word => word.Phones, StringComparer.OrdinalIgnoreCase);

        double[]? Probabilities(string word, Pronunciation[] variants)
        {
            if (!said.Contains(word))
            {
                return null;
            }

            double[] uses = [.. variants.Select(each => each.Probability + said[word].Count(each.ToString().Equals))];
            return [.. uses.Select(count => count / uses.Max())];
        }

        return lexicon.WithProbabilities(Probabilities);
    }
}
