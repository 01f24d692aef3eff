using System.IO.Compression;
using System.Text;

namespace Sonant.IO;

/// <summary>A line of a text file without its line ending. <paramref name="Number"/> counts from 1.</summary>
internal readonly record struct TextLine(int Number, string Text)
{
    /// <summary>Splits the line at any white space.</summary>
    public string[] SplitFields() => Text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
}

/// <summary>
/// Reads text files, and is the only place where they are decoded. It accepts UTF-8, UTF-16 and UTF-32 with any line ending,
/// gzipped text, Word documents and Praat's binary TextGrids, and returns composed Unicode (NFC). A legacy code page cannot be
/// identified from its bytes, so such a file is refused, but for the cases of <see cref="TextEncodings.DetectNarrow"/>.
/// </summary>
internal static class TextFile
{
    private const char ByteOrderMark = '\uFEFF', SwappedByteOrderMark = '\uFFFE', ControlZ = '\u001A';

    // The number of bytes at the start of a file from which its format and encoding are detected.
    private const int HeadBytes = 256;

    private const string SaveAsUtf8Fix = "save it as UTF-8";

    private static ReadOnlySpan<byte> GzipSignature => [0x1F, 0x8B];

    private static ReadOnlySpan<byte> ZipSignature => [(byte)'P', (byte)'K', 3, 4];

    private static ReadOnlySpan<byte> LegacyOfficeSignature => [0xD0, 0xCF, 0x11, 0xE0];

    /// <summary>Reads the lines that are not blank, each trimmed of white space.</summary>
    public static IEnumerable<TextLine> ReadLines(string path, Encoding? encoding = null, Action<Problem>? warn = null) =>
        NonBlank(ReadRawLines(path, encoding, warn));

    /// <summary>Reads the trimmed lines that are not blank, from text that is decoded already. The reader is left open.</summary>
    public static IEnumerable<TextLine> ReadLines(TextReader reader, string name) => NonBlank(ReadRawLines(reader, name));

    /// <summary>Reads the whole text, with line feeds as line endings.</summary>
    public static string ReadAll(string path, Encoding? encoding = null, Action<Problem>? warn = null) =>
        string.Join('\n', ReadRawLines(path, encoding, warn).Select(line => line.Text));

    /// <summary>Reads every line, blank or not, with its white space intact.</summary>
    /// <param name="path">The file.</param>
    /// <param name="encoding">The user's <c>--encoding</c>, for a file that is not Unicode.</param>
    /// <param name="warn">Told when Windows-1252 is assumed. Without it, such a file is refused.</param>
    /// <param name="maxBytes">The limit on the file's size, and on the number of characters that it expands to.</param>
    public static IEnumerable<TextLine> ReadRawLines(
        string path, Encoding? encoding = null, Action<Problem>? warn = null, long maxBytes = long.MaxValue)
    {
        using Stream file = InputFile.Open(path);
        using TextReader reader = OpenReader(file, path, encoding, warn, maxBytes);
        string encodingFix = encoding is not null ? $"{SaveAsUtf8Fix}, or give --encoding another name than {encoding.WebName}"
            : warn is not null ? $"{SaveAsUtf8Fix}, or name its encoding, as in --encoding windows-1252"
            : SaveAsUtf8Fix;
        foreach (TextLine line in ReadNormalizedLines(reader, path, encodingFix))
        {
            yield return line;
        }
    }

    /// <summary>Reads every line of text that is decoded already. The reader is left open.</summary>
    public static IEnumerable<TextLine> ReadRawLines(TextReader reader, string name) =>
        ReadNormalizedLines(reader, name, SaveAsUtf8Fix);

    private static IEnumerable<TextLine> ReadNormalizedLines(TextReader reader, string name, string encodingFix)
    {
        for (int number = 1; ReadLine(reader, name, number) is { } text; number++)
        {
            yield return new TextLine(number, NormalizeLine(text, name, number, encodingFix));
        }
    }

    private static IEnumerable<TextLine> NonBlank(IEnumerable<TextLine> lines) =>
        lines.Select(line => line with { Text = line.Text.Trim() }).Where(line => line.Text.Length > 0);

    private static BoundedLineReader OpenReader(
        Stream file, string path, Encoding? encoding, Action<Problem>? warn, long maxBytes)
    {
        Span<byte> head = stackalloc byte[HeadBytes];
        head = head[..file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
        file.Position = 0;
        RejectOtherDocuments(head, path);
        if (file.Length > maxBytes)
        {
            string cause = $"the file is larger than the limit of {maxBytes / 1_000_000} MB for its kind";
            throw new InputException(path, cause, "check that this is the right file, or divide it");
        }

        bool isGzip = head.StartsWith(GzipSignature);
        TextReader text = isGzip ? Decode(new GZipStream(file, CompressionMode.Decompress), encoding ?? Encoding.UTF8)
            : head.StartsWith(ZipSignature) ? new StringReader(WordDocument.ReadText(file, path))
            : head.StartsWith(PraatBinaryFile.Signature) ? new StringReader(new PraatBinaryFile(file, path).ToShortText())
            : TextEncodings.DetectWide(head) is { } wideEncoding ? Decode(file, wideEncoding)
            : Decode(file, TextEncodings.DetectNarrow(file, path, IsPraat(head), encoding, warn));
        return new BoundedLineReader(text, path, maxBytes, compressed: isGzip ? file : null);
    }

    private static void RejectOtherDocuments(ReadOnlySpan<byte> head, string path)
    {
        string? format = head.StartsWith(LegacyOfficeSignature) ? "an old (.doc) or password-protected word-processor document"
            : head.StartsWith(@"{\rtf"u8) ? "a word-processor document in RTF"
            : head.StartsWith("%PDF-"u8) ? "a PDF document"
            : null;
        if (format is not null)
        {
            throw new InputException(path, $"this is {format}", WordDocument.SaveAsTextFix);
        }
    }

    private static bool IsPraat(ReadOnlySpan<byte> head) =>
        head.IndexOf("\"ooTextFile"u8) >= 0 || head.StartsWith("\"Praat chronological"u8);

    private static StreamReader Decode(Stream bytes, Encoding encoding) =>
        new(bytes, TextEncodings.WithFallback(encoding), detectEncodingFromByteOrderMarks: false, bufferSize: 1 << 14);

    private static string? ReadLine(TextReader reader, string path, int number)
    {
        try
        {
            return reader.ReadLine();
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            throw new InputException(new Problem(path, "the file is damaged or cut short", "copy it again", number), error);
        }
    }

    private static string NormalizeLine(string text, string path, int number, string encodingFix)
    {
        if (text.Contains('\0'))
        {
            throw new InputException(path, "this is binary data, not text", "name a plain text file", number);
        }

        // DOS editors end a file with Ctrl-Z; joined files keep a byte-order mark at each join.
        text = text.TrimEnd(ControlZ).TrimStart(ByteOrderMark);
        if (Ascii.IsValid(text))
        {
            return text;
        }

        if (text.AsSpan().ContainsAny(TextEncodings.Undecodable, SwappedByteOrderMark))
        {
            const string Cause = "the text is not UTF-8 or UTF-16; it may be in a code page such as Windows-1252";
            throw new InputException(path, Cause, encodingFix, number);
        }

        try
        {
            return UnicodeComposition.Compose(text);
        }
        catch (ArgumentException error)
        {
            // A caller's own reader can deliver half of a surrogate pair.
            var problem = new Problem(path, "the text is not valid Unicode", "check how it was decoded", number);
            throw new InputException(problem, error);
        }
    }
}
