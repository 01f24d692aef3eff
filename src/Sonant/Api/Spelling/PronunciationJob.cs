using Sonant.IO;
using Sonant.Text;

namespace Sonant;

/// <summary>Guesses the pronunciations of the words in text files, to make or extend a lexicon.</summary>
/// <param name="spelling">The G2P model.</param>
/// <param name="knownWords">A lexicon whose words are left out, or null.</param>
/// <param name="maxVariants">The maximum number of pronunciations of a word.</param>
internal sealed class PronunciationJob(SpellingModel spelling, Lexicon? knownWords, int maxVariants)
{
    private const int MaxWordsInMessage = 20;

    /// <summary>Returns the lexicon entries, in the ordinal order of their words.</summary>
    /// <param name="paths">The text files.</param>
    /// <param name="skipped">Called for each unreadable file, and once for all the words that cannot be pronounced.</param>
    /// <param name="cancellation">Stops the job between two words.</param>
    /// <exception cref="InputException">No file could be read.</exception>
    public List<KeyValuePair<string, Pronunciation>> Run(
        IEnumerable<string> paths, Action<Problem> skipped, CancellationToken cancellation)
    {
        List<KeyValuePair<string, Pronunciation>> entries = [];
        List<string> failed = [];
        foreach (string word in ReadWords(paths, skipped).Where(word => !IsKnown(word)))
        {
            cancellation.ThrowIfCancellationRequested();
            IReadOnlyList<Pronunciation> guesses = spelling.Pronounce(word, maxVariants);
            entries.AddRange(guesses.Select(guess => KeyValuePair.Create(word, guess)));
            if (guesses.Count == 0)
            {
                failed.Add(word);
            }
        }

        if (failed.Count > 0)
        {
            string examples = string.Join(' ', failed.Take(MaxWordsInMessage));
            string cause = $"it cannot spell {MessageText.Count(failed.Count, "word")} ({examples})";
            skipped(new Problem("the model", cause, "write numerals out, and add other words to the lexicon by hand"));
        }

        return entries;
    }

    private static SortedSet<string> ReadWords(IEnumerable<string> paths, Action<Problem> skipped)
    {
        SortedSet<string> words = new(StringComparer.Ordinal);
        foreach (string path in paths)
        {
            try
            {
                words.UnionWith(SentenceFile.Read(path).SelectMany(sentence => sentence));
            }
            catch (InputException error)
            {
                skipped(error.Problem);
            }
        }

        if (words.Count == 0)
        {
            throw new InputException("the input", "no text could be read", "mend the problems above");
        }

        return words;
    }

    private bool IsKnown(string word) => knownWords is not null && knownWords.Find(word).Count > 0;
}
