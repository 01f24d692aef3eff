using Sonant.IO;
using static System.FormattableString;

namespace Sonant.Text;

/// <summary>
/// Writes lexicon files that <see cref="Lexicon.Load"/> reads. Each line holds a word, an optional probability, and phones.
/// </summary>
public static class LexiconFile
{
    // Probabilities are written with four decimals, and one that rounded to 0 would be read back as 0.01.
    private const double MinWrittenProbability = 1e-4;

    /// <summary>Writes a line for each entry, with a tab after the word and after the probability.</summary>
    public static void Write(TextWriter writer, IEnumerable<KeyValuePair<string, Pronunciation>> entries, bool withProbabilities)
    {
        ArgumentNullException.ThrowIfNull(writer);
        ArgumentNullException.ThrowIfNull(entries);
        foreach ((string word, Pronunciation pronunciation) in entries)
        {
            string probabilityColumn = withProbabilities
                ? Invariant($"{Math.Max(pronunciation.Probability, MinWrittenProbability):0.0000}\t")
                : "";
            writer.Write($"{word}\t{probabilityColumn}{pronunciation}\n");
        }
    }

    /// <summary>Writes the entries to a file. If writing fails, no partial file is left.</summary>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public static void Save(string path, IEnumerable<KeyValuePair<string, Pronunciation>> entries, bool withProbabilities) =>
        AtomicFile.WriteText(path, writer => Write(writer, entries, withProbabilities));
}
