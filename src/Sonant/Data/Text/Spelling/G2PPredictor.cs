using System.Collections.Concurrent;

namespace Sonant.Text;

/// <summary>
/// Gives the few pronunciations of a spelling that are worth a search's while, and remembers them. Thread-safe.
/// </summary>
internal sealed class G2PPredictor(JointSequenceModel model)
{
    private const int MaxVariants = 3;
    private const double MinRelativeProbability = 0.05;

    private readonly ConcurrentDictionary<string, Pronunciation[]> cache = [];

    /// <summary>True if it learned from a lexicon in the phones of CMUdict.</summary>
    public bool IsEnglish { get; } = Arpabet.ContainsAll(model.Graphones.SelectMany(each => each.Phones));

    /// <summary>Their probabilities are relative to the likeliest.</summary>
    public Pronunciation[] Predict(string word) => cache.GetOrAdd(Orthography.LookupKey(word), folded =>
    {
        Pronunciation[] best = [.. model.Pronounce(folded).Take(MaxVariants)];
        return
        [
            .. best.Select(each => each with { Probability = each.Probability / best[0].Probability })
                .Where(each => each.Probability >= MinRelativeProbability),
        ];
    });
}
