using Sonant.Evaluation;
using Sonant.Execution;
using Sonant.IO;
using Sonant.Text;
using static System.FormattableString;

namespace Sonant;

/// <summary>How well a <see cref="SpellingModel"/> pronounces the words of a lexicon. Rates are percentages.</summary>
/// <param name="Words">Their number.</param>
/// <param name="WordErrorRate">The share whose likeliest guess is none of their pronunciations.</param>
/// <param name="PhoneErrorRate">The edits from each guess to its nearest pronunciation, over the phones of those.</param>
public sealed record SpellingScore(int Words, double WordErrorRate, double PhoneErrorRate);

/// <summary>
/// Guesses pronunciations from spellings (grapheme to phoneme), having learned from a lexicon. Immutable, and safe to share
/// between threads.
/// </summary>
public sealed class SpellingModel
{
    /// <summary>The order of the n-gram, unless another is given.</summary>
    public const int DefaultOrder = JointSequenceModel.DefaultOrder;

    private readonly JointSequenceModel model;

    internal SpellingModel(JointSequenceModel model) => this.model = model;

    internal JointSequenceModel Model => model;

    /// <summary>Learns from every pronunciation of every word that is spelled with up to 60 letters.</summary>
    /// <param name="lexicon">Its words' letter case is ignored.</param>
    /// <param name="order">How many letters are weighed together, from 1 to 10. A lower order gives a smaller model.</param>
    /// <param name="threads">Their number, or 0 for all cores. The model does not depend on it.</param>
    /// <param name="cancellation">Stops the training.</param>
    /// <exception cref="InputException">The lexicon has no such word.</exception>
    public static SpellingModel Train(
        Lexicon lexicon, int order = DefaultOrder, int threads = 0, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(lexicon);
        ArgumentChecks.InRange(order, 1, LanguageModel.MaxOrder);
        return new(JointSequenceModel.Train(lexicon, order, new Workers(threads, null, cancellation)));
    }

    /// <summary>Reads a spelling model's file, or takes the spelling model out of a <see cref="SpeechModel"/>'s.</summary>
    /// <exception cref="InputException">The file is missing, cut, altered, too new, or of another kind.</exception>
    public static SpellingModel Load(string path)
    {
        if (SectionFile.Model.HasSignature(path))
        {
            return SpeechModel.Load(path).Spelling
                ?? throw new InputException(path, "this model carries no spelling model", "learn one with 'sonant g2p'");
        }

        using Stream stream = InputFile.Open(path);
        return new(SectionFile.G2PModel.Read(stream, path, sections => JointSequenceModel.Read(sections.Take("graphones"))));
    }

    /// <summary>Writes the model. An existing file is replaced whole or not at all.</summary>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public void Save(string path) =>
        AtomicFile.Write(path, stream => SectionFile.G2PModel.Write(stream, [("graphones", model.Write)]));

    /// <summary>
    /// The likeliest pronunciations first, with their probabilities. There are none for a numeral, or for a word with a letter
    /// that the model does not know even without its accents.
    /// </summary>
    public IReadOnlyList<Pronunciation> Pronounce(string word, int most = 1)
    {
        ArgumentNullException.ThrowIfNull(word);
        return [.. model.Pronounce(word).Take(most)];
    }

    /// <summary>Compares its guesses with a lexicon, which should have none of the words that it learned from.</summary>
    /// <param name="lexicon">The right pronunciations.</param>
    /// <param name="threads">Their number, or 0 for all cores.</param>
    /// <param name="cancellation">Stops the measuring.</param>
    public SpellingScore Measure(Lexicon lexicon, int threads = 0, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(lexicon);
        ArgumentOutOfRangeException.ThrowIfZero(lexicon.Count);
        var nearest = new (int Edits, int Phones)[lexicon.Count];
        new Workers(threads, null, cancellation).ForEach(nearest.Length, index =>
        {
            string[] guess = Pronounce(lexicon.Words[index]) is [var best] ? [.. best.Phones] : [];
            nearest[index] = lexicon.Find(lexicon.Words[index]).Min(right =>
                (EditAlignment.Distance([.. right.Phones], guess), right.Phones.Count));
        });
        return new(
            nearest.Length,
            nearest.Average(word => word.Edits > 0 ? 100 : 0),
            100.0 * nearest.Sum(word => word.Edits) / nearest.Sum(word => word.Phones));
    }

    /// <inheritdoc cref="SpeechModel.Describe"/>
    public IReadOnlyList<KeyValuePair<string, string>> Describe() =>
    [
        new("letters", Listed(model.Graphones.Select(each => each.Letter))),
        new("phones", Listed(model.Graphones.SelectMany(each => each.Phones))),
        new("n-gram", Invariant($"order {model.Order}, of {model.Graphones.Count()} graphones")),
    ];

    private static string Listed(IEnumerable<string> symbols) =>
        string.Join(' ', symbols.Distinct().Order(StringComparer.Ordinal));
}
