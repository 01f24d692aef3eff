using Sonant.Execution;

namespace Sonant.Text;

/// <summary>
/// Trains the G2P model of an acoustic model that is saved without its lexicon, where G2P has to get the common words right too.
/// Frequent and short words are the least regular: trained on every word once, the model pronounces "of" as in "roof". So these
/// words are checked, the weights of the mispronounced ones are raised, and the model is estimated again.
/// </summary>
internal static class G2PReweighting
{
    private const int Iterations = 5;
    private const int MaxShortWordLength = 5;
    private const int ErrorWeightFactor = 3;

    // A word is mispronounced when the lexicon's pronunciations get less than this part of the model's probability. The first
    // threshold is for words of the transcripts, and the second for other short words.
    private const double MinCorrectMassIfSeen = 0.9;
    private const double MinCorrectMassIfUnseen = 0.6;

    /// <param name="lexicon">The training entries. A variant's count is its word's weight times its probability.</param>
    /// <param name="transcriptWords">The words of the transcripts, each as often as it occurs.</param>
    /// <param name="workers">The threads, whose number does not affect the result.</param>
    public static JointSequenceModel Train(Lexicon lexicon, IEnumerable<string> transcriptWords, Workers workers)
    {
        Dictionary<string, int> frequencies = transcriptWords.CountBy(Orthography.LookupKey).ToDictionary();
        int FrequencyOf(string word) => frequencies.GetValueOrDefault(Orthography.LookupKey(word));
        double MinCorrectMass(string word) => FrequencyOf(word) > 0 ? MinCorrectMassIfSeen : MinCorrectMassIfUnseen;

        string[] checkedWords = [.. lexicon.Words.Where(word => FrequencyOf(word) > 0 || IsShort(word))];
        Dictionary<string, double> weights = checkedWords.ToDictionary(word => word, word => Math.Sqrt(1 + FrequencyOf(word)));
        int CountOf(string word, Pronunciation variant) =>
            (int)Math.Max(1, Math.Round(weights.GetValueOrDefault(word, 1) * variant.Probability));

        var trainer = new JointSequenceTrainer(lexicon, JointSequenceModel.DefaultOrder, workers);
        JointSequenceModel model = trainer.Estimate(CountOf);
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            var correctMass = new double[checkedWords.Length];
            workers.ForEach(checkedWords.Length, i => correctMass[i] = CorrectProbabilityMass(model, lexicon, checkedWords[i]));
            string[] mispronounced = [.. checkedWords.Where((word, i) => correctMass[i] < MinCorrectMass(word))];
            if (mispronounced.Length == 0)
            {
                break;
            }

            foreach (string word in mispronounced)
            {
                weights[word] *= ErrorWeightFactor;
            }

            model = trainer.Estimate(CountOf);
        }

        return model;
    }

    private static bool IsShort(string word) => word.Length <= MaxShortWordLength && word.All(char.IsLetter);

    // The total probability that the model gives to the word's pronunciations in the lexicon.
    private static double CorrectProbabilityMass(JointSequenceModel model, Lexicon lexicon, string word)
    {
        Pronunciation[] predictions = [.. model.Pronounce(word)];
        if (predictions.Length == 0)
        {
            // More weight cannot help a word that the model cannot pronounce at all, so the word counts as correct.
            return 1;
        }

        IReadOnlyList<Pronunciation> references = lexicon.Find(word);
        return predictions
            .Where(prediction => references.Any(reference => reference.Phones.SequenceEqual(prediction.Phones)))
            .Sum(prediction => prediction.Probability);
    }
}
