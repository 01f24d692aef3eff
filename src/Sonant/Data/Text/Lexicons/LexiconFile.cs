using Sonant.IO;
using static System.FormattableString;

namespace Sonant.Text;

/// <summary>
/// Writes pronunciations so that <see cref="Lexicon.Load"/> reads them: a word, perhaps a probability, and phones.
/// </summary>
public static class LexiconFile
{
    /// <summary>Writes a line for each entry, with tabs around its word and probability.</summary>
    public static void Write(TextWriter writer, IEnumerable<KeyValuePair<string, Pronunciation>> entries, bool withProbabilities)
    {
        ArgumentNullException.ThrowIfNull(writer);
        ArgumentNullException.ThrowIfNull(entries);
        foreach ((string word, Pronunciation pronunciation) in entries)
        {
            string probability = withProbabilities ? Invariant($"{Math.Max(pronunciation.Probability, 1e-4):0.0000}\t") : "";
            writer.Write($"{word}\t{probability}{pronunciation}\n");
        }
    }

    /// <summary>Writes a file, whole or not at all.</summary>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public static void Save(string path, IEnumerable<KeyValuePair<string, Pronunciation>> entries, bool withProbabilities) =>
        AtomicFile.WriteText(path, writer => Write(writer, entries, withProbabilities));
}
