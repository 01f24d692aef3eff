using Sonant.IO;

namespace Sonant.Text;

/// <summary>Reads the sentences that a <see cref="LanguageModel"/> is estimated from or measured on.</summary>
public static class SentenceFile
{
    /// <summary>
    /// Reads a sentence from each line that has words. The words are tokenised as in a transcript: the punctuation around
    /// them is removed, and typographic apostrophes become straight ones. A Persian word that is typed in several ways gets
    /// its commonest spelling, and the lower case of I in Turkish text is ı.
    /// </summary>
    /// <exception cref="InputException">The file cannot be read, is not text, or holds no words.</exception>
    public static IReadOnlyList<IReadOnlyList<string>> Read(string path, SentenceOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        options ??= new SentenceOptions();

        // All occurrences of a word share one string, which saves memory on a large text.
        var words = new SymbolTable();
        string Intern(string word) => words[words.GetOrAdd(word)];
        var speller = new GraphemeSpeller(options.Letters);

        List<string[]> sentences = [];
        foreach (TextLine line in TextFile.ReadLines(path))
        {
            if (line.Text == @"\data\")
            {
                throw new InputException(path, "this is an ARPA language model, not text", "name a text file", line.Number);
            }

            string text = options.HasIds ? line.Text[line.SplitFields()[0].Length..] : line.Text;
            string[] sentence =
            [
                .. Tokenizer.Split(text)
                    .Select(token => Orthography.NormalizePunctuation(EdgeLetters.IncludeDeclared(token, speller).Word))
                    .Where(word => !LanguageModel.IsSentenceMarker(word))
                    .Select(Intern),
            ];
            if (sentence.Length > 0)
            {
                sentences.Add(sentence);
            }
        }

        if (sentences.Count == 0)
        {
            string cause = options.HasIds ? "the file has no words after its ids" : "the file has no words";
            throw new InputException(path, cause, "write a sentence on each line");
        }

        Dictionary<string, string> spellings =
            SpellingVariants.Unify(sentences.SelectMany(sentence => sentence), options.KeepCase);
        foreach (string[] sentence in sentences)
        {
            foreach (ref string word in sentence.AsSpan())
            {
                word = spellings[word];
            }
        }

        return sentences;
    }
}
