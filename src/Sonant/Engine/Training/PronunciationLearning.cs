using Sonant.Decoding;
using Sonant.Hmm;
using Sonant.Text;

namespace Sonant.Training;

/// <summary>Estimates pronunciation probabilities from how often the alignments use each of a word's pronunciations.</summary>
internal static class PronunciationLearning
{
    /// <summary>
    /// The lexicon with probabilities from the alignments, relative to each word's commonest pronunciation. A pronunciation's old
    /// probability is added to its count, and a word that never occurs keeps the probabilities that it had.
    /// </summary>
    public static Lexicon Reweight(Lexicon lexicon, IEnumerable<TrainingUtterance> aligned, PhoneSet phones)
    {
        ILookup<string, string> usesByWord = aligned
            .SelectMany(utterance => ChosenPronunciations(utterance, phones))
            .ToLookup(use => use.Word, use => use.Phones, StringComparer.OrdinalIgnoreCase);

        double[]? ProbabilitiesOf(string word, Pronunciation[] variants)
        {
            if (!usesByWord.Contains(word))
            {
                return null;
            }

            int UseCountOf(Pronunciation variant) => usesByWord[word].Count(variant.ToString().Equals);
            double[] counts = [.. variants.Select(variant => variant.Probability + UseCountOf(variant))];
            double maxCount = counts.Max();
            return [.. counts.Select(count => count / maxCount)];
        }

        return lexicon.WithProbabilities(ProbabilitiesOf);
    }

    // Yields each word of an utterance that has several pronunciations, with the names of the phones that it was aligned to,
    // separated by spaces as Pronunciation.ToString has them.
    private static IEnumerable<(string Word, string Phones)> ChosenPronunciations(TrainingUtterance utterance, PhoneSet phones)
    {
        IEnumerable<AlignedPhone> phonesInWords = utterance.Alignment!.Phones.Where(aligned => aligned.Word >= 0);
        foreach (IGrouping<int, AlignedPhone> wordPhones in phonesInWords.GroupBy(aligned => aligned.Word))
        {
            PronouncedWord word = utterance.Transcript.Words[wordPhones.Key];
            if (word.Pronunciations.Length > 1)
            {
                yield return (word.Text, string.Join(' ', wordPhones.Select(aligned => phones[aligned.Phone])));
            }
        }
    }
}
