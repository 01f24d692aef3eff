using Sonant.IO;

namespace Sonant.Text;

/// <summary>Reads text for <see cref="LanguageModel"/> to estimate from or to measure.</summary>
public static class SentenceFile
{
    /// <summary>
    /// Reads a sentence from each line that has words. They are split as a transcript's are, lose the punctuation around
    /// them, and get straight apostrophes.
    /// </summary>
    /// <exception cref="InputException">The file cannot be read, is not text, or holds no words.</exception>
    public static IReadOnlyList<IReadOnlyList<string>> Read(string path, SentenceOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        options ??= new SentenceOptions();

        // One copy of each word keeps a large text small.
        var words = new SymbolTable();
        string Shared(string word) => words[words.GetOrAdd(options.KeepCase ? word : Orthography.ToLowerCase(word))];

        List<string[]> sentences = [];
        foreach (TextLine line in TextFile.ReadLines(path))
        {
            if (line.Text == @"\data\")
            {
                throw new InputException(path, "this is an ARPA language model, not text", "name a text file", line.Number);
            }

            string[] sentence =
            [
                .. Tokenizer.Split(options.HasIds ? line.Text[line.SplitFields()[0].Length..] : line.Text)
                    .Select(token => Orthography.NormalizePunctuation(token.Word))
                    .Where(word => !LanguageModel.IsSentenceMarker(word))
                    .Select(Shared),
            ];
            if (sentence.Length > 0)
            {
                sentences.Add(sentence);
            }
        }

        string cause = options.HasIds ? "the file has no words after its ids" : "the file has no words";
        return sentences.Count > 0 ? sentences : throw new InputException(path, cause, "write a sentence on each line");
    }
}
