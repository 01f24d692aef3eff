using Sonant.IO;

namespace Sonant.Text;

/// <summary>Recognises the files that get mistaken for ARPA files.</summary>
internal static class ArpaFormatDiagnosis
{
    /// <summary>Throws if the file is another tool's binary model.</summary>
    public static void ThrowIfBinaryModel(string path)
    {
        // A pipe has no length, and could not be read a second time.
        if (!File.Exists(path) || (File.ResolveLinkTarget(path, returnFinalTarget: true) as FileInfo ?? new FileInfo(path))
            is not { Exists: true, Length: > 0 })
        {
            return;
        }

        using Stream file = InputFile.Open(path);
        Span<byte> head = stackalloc byte[32];
        head = head[..file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
        const string Original = "name the ARPA file that it was built from";
        if (head.StartsWith("mmap lm "u8))
        {
            throw new InputException(path, "this is a binary KenLM model, not an ARPA file", Original);
        }

        if (head.StartsWith("Trie Language Model"u8) || head.IndexOf("Darpa Trigram LM"u8) == 4)
        {
            throw new InputException(path, "this is a binary Sphinx model, not an ARPA file", "run sphinx_lm_convert on it");
        }

        if (head is [0xD6, 0xFD, 0xB2, 0x7E, ..])
        {
            throw new InputException(path, "this is an OpenFst graph, not an ARPA file", Original);
        }
    }

    /// <summary>The refusal of a text file without a <c>\data\</c> line, judged by its first lines.</summary>
    public static InputException MissingHeaderError(string path, List<TextLine> firstLines)
    {
        if (firstLines.Count == 0)
        {
            return new InputException(path, "the language model is empty", "name an ARPA file");
        }

        if (firstLines.FindIndex(line => line.Text == @"\1-grams:") is >= 0 and var index)
        {
            string fix = @"put \data\ and the counts of n-grams before it";
            return new InputException(path, @"the n-grams begin with no \data\ line", fix, firstLines[index].Number);
        }

        // Phones are short, and the words of running text are not.
        string[] phones = [.. firstLines.SelectMany(line => line.SplitFields().Skip(1)).Where(field => !LexiconLayout.IsRealNumber(field))];
        return phones.Length >= firstLines.Count && phones.Count(field => field.Length <= 3) >= 0.8 * phones.Length
            ? new InputException(path, "this looks like a pronunciation lexicon, not a language model", "name an ARPA file")
            : new InputException(
                path,
                @"this is no ARPA file: it lacks a \data\ line",
                "if it is text, run 'sonant lm' on it, or give it as --phrases");
    }
}
