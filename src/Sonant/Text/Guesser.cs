using System.Collections.Concurrent;

namespace Sonant.Text;

/// <summary>
/// Gives the few pronunciations of a spelling that are worth a search's while, and remembers them. Thread-safe.
/// </summary>
internal sealed class Guesser(JointSequenceModel model)
{
    private const int MostVariants = 3;
    private const double LeastShare = 0.05;

    private readonly ConcurrentDictionary<string, Pronunciation[]> known = [];

    /// <summary>True if it learned from a lexicon in the phones of CMUdict.</summary>
    public bool IsEnglish { get; } = Arpabet.Covers(model.Graphones.SelectMany(each => each.Phones));

    /// <summary>Their probabilities are relative to the likeliest.</summary>
    public Pronunciation[] Guess(string word) => known.GetOrAdd(Spelling.Fold(word), folded =>
    {
        Pronunciation[] best = [.. model.Pronounce(folded).Take(MostVariants)];
        return
        [
            .. best.Select(each => each with { Probability = each.Probability / best[0].Probability })
                .Where(each => each.Probability >= LeastShare),
        ];
    });
}
