using System.Collections.Concurrent;

namespace Sonant.Text;

/// <summary>
/// Grapheme-to-phoneme conversion for out-of-vocabulary words. It keeps only the few likeliest pronunciations of a
/// <see cref="JointSequenceModel"/>, so that decoding graphs stay small, and caches them. Thread-safe.
/// </summary>
internal sealed class G2PPredictor(JointSequenceModel model)
{
    private const int MaxVariants = 3;
    private const double MinRelativeProbability = 0.05;

    private readonly ConcurrentDictionary<string, Pronunciation[]> cache = [];

    /// <summary>True if the model was trained on a lexicon in ARPAbet, the phone set of CMUdict.</summary>
    public bool IsEnglish { get; } = Arpabet.ContainsAll(model.Graphones.SelectMany(graphone => graphone.Phones));

    /// <summary>Returns the word's likeliest pronunciations, best first, with probabilities relative to the best.</summary>
    public Pronunciation[] Predict(string word) =>
        cache.GetOrAdd(Orthography.LookupKey(DotlessI.ResolveAlone(word)), PredictUncached);

    private Pronunciation[] PredictUncached(string word)
    {
        Pronunciation[] nBest = [.. model.Pronounce(word).Take(MaxVariants)];
        IEnumerable<Pronunciation> rescaled =
            nBest.Select(variant => variant with { Probability = variant.Probability / nBest[0].Probability });
        return [.. rescaled.Where(variant => variant.Probability >= MinRelativeProbability)];
    }
}
