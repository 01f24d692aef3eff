using Sonant.Evaluation;
using Sonant.Execution;
using Sonant.IO;
using Sonant.Text;
using static System.FormattableString;

namespace Sonant;

/// <summary>
/// A grapheme-to-phoneme (G2P) model, which guesses a word's pronunciation from its spelling. It is an n-gram model of graphones
/// (letters paired with their phones) that is learned from a lexicon. It is immutable, and safe to share between threads.
/// </summary>
public sealed class SpellingModel
{
    /// <summary>The order of the n-gram that <see cref="Train"/> uses by default.</summary>
    public const int DefaultOrder = JointSequenceModel.DefaultOrder;

    private const string SectionName = "graphones";

    internal SpellingModel(JointSequenceModel model) => Model = model;

    internal JointSequenceModel Model { get; }

    /// <summary>Trains a model on every pronunciation of every word that is spelled with up to 60 letters.</summary>
    /// <param name="lexicon">The words and their pronunciations. The case of the letters is ignored.</param>
    /// <param name="order">
    /// The order of the n-gram, from 1 to 10: how many consecutive letters are considered together. A lower order gives a smaller
    /// model.
    /// </param>
    /// <param name="threads">The number of threads, or 0 for all cores. The model does not depend on it.</param>
    /// <param name="cancellation">Stops the training.</param>
    /// <exception cref="InputException">The lexicon has no word that can be learned from.</exception>
    public static SpellingModel Train(
        Lexicon lexicon, int order = DefaultOrder, int threads = 0, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(lexicon);
        ArgumentChecks.InRange(order, 1, LanguageModel.MaxOrder);
        return new SpellingModel(JointSequenceModel.Train(lexicon, order, new Workers(threads, progress: null, cancellation)));
    }

    /// <summary>
    /// Reads a spelling model from its own file, or from the file of a <see cref="SpeechModel"/> that carries one.
    /// </summary>
    /// <exception cref="InputException">The file is missing, cut short, altered or too new, or has no spelling model.</exception>
    public static SpellingModel Load(string path)
    {
        using Stream stream = InputFile.Open(path);
        return LoadStream(stream, path);
    }

    /// <summary>Reads a spelling model from a stream, such as an upload or an embedded resource.</summary>
    /// <param name="stream">
    /// The bytes of a spelling model's file or a <see cref="SpeechModel"/>'s, from the stream's position to its end. The stream
    /// need not be seekable, and is left open.
    /// </param>
    /// <param name="name">The model's name in error messages.</param>
    /// <exception cref="InputException">The bytes are cut short, altered or too new, or hold no spelling model.</exception>
    public static SpellingModel LoadStream(Stream stream, string name)
    {
        Stream file = InputFile.AsWholeFile(stream);
        bool isSpeechModel = SectionFile.Model.HasSignature(file);
        file.Position = 0;
        if (isSpeechModel)
        {
            return SpeechModel.LoadStream(file, name).Spelling
                ?? throw new InputException(name, "this model carries no spelling model", "learn one with 'sonant g2p'");
        }

        JointSequenceModel model =
            SectionFile.G2PModel.Read(file, name, sections => JointSequenceModel.Read(sections.Take(SectionName)));
        return new SpellingModel(model);
    }

    /// <summary>Writes the model to a file. An existing file is replaced whole or not at all.</summary>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public void Save(string path) => AtomicFile.Write(path, SaveStream);

    /// <summary>Writes the bytes of the model's file to a stream, which need not be seekable and is left open.</summary>
    public void SaveStream(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        SectionFile.G2PModel.Write(stream, [(SectionName, Model.Write)]);
    }

    /// <summary>Guesses the pronunciations of a word.</summary>
    /// <param name="word">The word's spelling.</param>
    /// <param name="most">The maximum number of pronunciations to return.</param>
    /// <returns>
    /// The pronunciations with their probabilities, the likeliest first. There are none for a numeral, or for a word with a
    /// letter that the model does not know even without its accents.
    /// </returns>
    public IReadOnlyList<Pronunciation> Pronounce(string word, int most = 1)
    {
        ArgumentNullException.ThrowIfNull(word);
        return [.. Model.Pronounce(word).Take(most)];
    }

    /// <summary>Measures the error rates of the model's likeliest guesses against a reference lexicon.</summary>
    /// <param name="lexicon">The correct pronunciations. For a fair test, it should have none of the training words.</param>
    /// <param name="threads">The number of threads, or 0 for all cores.</param>
    /// <param name="cancellation">Stops the measuring.</param>
    /// <exception cref="ArgumentOutOfRangeException">The lexicon is empty.</exception>
    public SpellingScore Measure(Lexicon lexicon, int threads = 0, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(lexicon);
        ArgumentOutOfRangeException.ThrowIfZero(lexicon.Count);
        var words = new (int Edits, int ReferencePhones)[lexicon.Count];
        var workers = new Workers(threads, progress: null, cancellation);
        workers.ForEach(words.Length, index => words[index] = CompareWithNearestReference(lexicon.Words[index], lexicon));

        double wordErrorRate = words.Average(word => word.Edits > 0 ? 100 : 0);
        double phoneErrorRate = 100.0 * words.Sum(word => word.Edits) / words.Sum(word => word.ReferencePhones);
        return new SpellingScore(words.Length, wordErrorRate, phoneErrorRate);
    }

    /// <inheritdoc cref="SpeechModel.Describe"/>
    public IReadOnlyList<KeyValuePair<string, string>> Describe() =>
    [
        new("letters", JoinDistinct(Model.Graphones.Select(graphone => graphone.Letter))),
        new("phones", JoinDistinct(Model.Graphones.SelectMany(graphone => graphone.Phones))),
        new("n-gram", Invariant($"order {Model.Order}, of {Model.Graphones.Count()} graphones")),
    ];

    private static string JoinDistinct(IEnumerable<string> symbols) =>
        string.Join(' ', symbols.Distinct().Order(StringComparer.Ordinal));

    // The nearest reference is the one with the fewest edits from the guess, and of several such, the shortest.
    private (int Edits, int ReferencePhones) CompareWithNearestReference(string word, Lexicon lexicon)
    {
        string[] guess = Pronounce(word) is [var likeliest] ? [.. likeliest.Phones] : [];
        return lexicon.Find(word).Min(
            reference => (EditAlignment.Distance([.. reference.Phones], guess), reference.Phones.Count));
    }
}
