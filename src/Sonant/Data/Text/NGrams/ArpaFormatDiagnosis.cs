using Sonant.IO;

namespace Sonant.Text;

/// <summary>Recognises the files that users mistake for ARPA files, so that the error can say what the file really is.</summary>
internal static class ArpaFormatDiagnosis
{
    private const int SignatureBytes = 32;

    // A text is taken for a lexicon when this fraction of the fields after each line's first are as short as phone names.
    private const double MinShortFieldFraction = 0.8;
    private const int MaxPhoneNameLength = 3;

    private static ReadOnlySpan<byte> OpenFstMagicNumber => [0xD6, 0xFD, 0xB2, 0x7E];

    /// <summary>Throws <see cref="InputException"/> if the file is a binary model of KenLM, Sphinx or OpenFst.</summary>
    public static void ThrowIfBinaryModel(string path)
    {
        if (!File.Exists(path))
        {
            return;
        }

        // A pipe has no length, and could not be read a second time.
        FileInfo target = File.ResolveLinkTarget(path, returnFinalTarget: true) as FileInfo ?? new FileInfo(path);
        if (target is { Exists: true, Length: > 0 })
        {
            using Stream file = InputFile.Open(path);
            ThrowIfBinarySignature(file, path);
        }
    }

    private static void ThrowIfBinarySignature(Stream stream, string source)
    {
        const string UseOriginalFix = "name the ARPA file that it was built from";
        Span<byte> buffer = stackalloc byte[SignatureBytes];
        Span<byte> head = buffer[..stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false)];
        if (head.StartsWith("mmap lm "u8))
        {
            throw new InputException(source, "this is a binary KenLM model, not an ARPA file", UseOriginalFix);
        }

        if (head.StartsWith("Trie Language Model"u8) || head.IndexOf("Darpa Trigram LM"u8) == 4)
        {
            throw new InputException(source, "this is a binary Sphinx model, not an ARPA file", "run sphinx_lm_convert on it");
        }

        if (head.StartsWith(OpenFstMagicNumber))
        {
            throw new InputException(source, "this is an OpenFst graph, not an ARPA file", UseOriginalFix);
        }
    }

    /// <summary>Creates the error for a text file that has no <c>\data\</c> line, from what its first lines look like.</summary>
    public static InputException MissingHeaderError(string source, List<TextLine> firstLines)
    {
        if (firstLines.Count == 0)
        {
            return new InputException(source, "the language model is empty", "name an ARPA file");
        }

        int unigramHeading = firstLines.FindIndex(line => line.Text == @"\1-grams:");
        if (unigramHeading >= 0)
        {
            string fix = @"put \data\ and the counts of n-grams before it";
            return new InputException(source, @"the n-grams begin with no \data\ line", fix, firstLines[unigramHeading].Number);
        }

        if (LooksLikeLexicon(firstLines))
        {
            return new InputException(
                source, "this looks like a pronunciation lexicon, not a language model", "name an ARPA file");
        }

        return new InputException(
            source,
            @"this is no ARPA file: it lacks a \data\ line",
            "if it is text, run 'sonant lm' on it, or give it as --phrases");
    }

    // Phone names are short, and the words of running text are not.
    private static bool LooksLikeLexicon(List<TextLine> lines)
    {
        IEnumerable<string> fieldsAfterFirst = lines.SelectMany(line => line.SplitFields().Skip(1));
        string[] possiblePhones = [.. fieldsAfterFirst.Where(field => !LexiconLayout.IsRealNumber(field))];
        int shortCount = possiblePhones.Count(field => field.Length <= MaxPhoneNameLength);
        return possiblePhones.Length >= lines.Count && shortCount >= MinShortFieldFraction * possiblePhones.Length;
    }
}
