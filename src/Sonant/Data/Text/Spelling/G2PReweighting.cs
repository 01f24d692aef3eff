using Sonant.Execution;

namespace Sonant.Text;

/// <summary>
/// Learns spelling for a model that will have no lexicon. The commonest and shortest words are the least regular, and an n-gram
/// that counts every word once says "of" as in "roof". Here such a word counts for more, until it comes out right.
/// </summary>
internal static class G2PReweighting
{
    private const int Iterations = 5, MaxShortWordLength = 5, ErrorWeightFactor = 3;

    /// <param name="lexicon">Its probabilities share a word's weight among its pronunciations.</param>
    /// <param name="transcriptWords">The words of the transcripts, each as often as it occurs.</param>
    /// <param name="workers">The result does not depend on them.</param>
    public static JointSequenceModel Train(Lexicon lexicon, IEnumerable<string> transcriptWords, Workers workers)
    {
        Dictionary<string, int> uses = transcriptWords.CountBy(Orthography.LookupKey).ToDictionary();
        int UsesOf(string word) => uses.GetValueOrDefault(Orthography.LookupKey(word));
        Dictionary<string, double> weights = lexicon.Words
            .Where(word => UsesOf(word) > 0 || (word.Length <= MaxShortWordLength && word.All(char.IsLetter)))
            .ToDictionary(word => word, word => Math.Sqrt(1 + UsesOf(word)));
        var learn = JointSequenceModel.CreateWeightedTrainer(lexicon, JointSequenceModel.DefaultOrder, workers);
        JointSequenceModel Learn() =>
            learn((word, variant) => (int)Math.Max(1, Math.Round(weights.GetValueOrDefault(word, 1) * variant.Probability)));
        (JointSequenceModel model, string[] drilled) = (Learn(), [.. weights.Keys]);
        for (int round = 0; round < Iterations; round++)
        {
            var shares = new double[drilled.Length];
            workers.ForEach(drilled.Length, i => shares[i] = CorrectProbabilityMass(model, lexicon, drilled[i]));
            string[] wrong = [.. drilled.Where((word, i) => shares[i] < (UsesOf(word) > 0 ? 0.9 : 0.6))];
            Array.ForEach(wrong, word => weights[word] *= ErrorWeightFactor);
            model = wrong.Length > 0 ? Learn() : model;
        }

        return model;
    }

    // A word whose guesses all fail cannot be helped, and so passes.
    private static double CorrectProbabilityMass(JointSequenceModel model, Lexicon lexicon, string word)
    {
        Pronunciation[] guesses = [.. model.Pronounce(word)];
        IReadOnlyList<Pronunciation> listed = lexicon.Find(word);
        return guesses.Length == 0
            ? 1
            : guesses.Where(guess => listed.Any(right => right.Phones.SequenceEqual(guess.Phones))).Sum(each => each.Probability);
    }
}
