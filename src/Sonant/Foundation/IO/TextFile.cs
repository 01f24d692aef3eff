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
/// Reads text files, and is the only place where they are decoded. It accepts UTF-8, UTF-16 and UTF-32 with any line ending, and
/// gzipped UTF-8, and returns composed Unicode (NFC). A legacy code page cannot be identified from its bytes, so such a file is
/// refused.
/// </summary>
internal static class TextFile
{
    public const string SaveFromPraatFix = "open it in Praat, and use 'Save as text file'";

    // The decoder puts this character in place of undecodable bytes. Unlike U+FFFD it is a noncharacter, which never occurs in
    // real text.
    private const char Undecodable = '\uFFFF';
    private const char ByteOrderMark = '\uFEFF', SwappedByteOrderMark = '\uFFFE', ControlZ = '\u001A';

    // The number of bytes at the start of a file from which its format and encoding are detected.
    private const int HeadBytes = 256;

    private static ReadOnlySpan<byte> GzipSignature => [0x1F, 0x8B];

    private static ReadOnlySpan<byte> ZipSignature => [(byte)'P', (byte)'K', 3, 4];

    private static ReadOnlySpan<byte> LegacyOfficeSignature => [0xD0, 0xCF, 0x11, 0xE0];

    /// <summary>Reads the lines that are not blank, each trimmed of white space.</summary>
    public static IEnumerable<TextLine> ReadLines(string path) => NonBlank(ReadRawLines(path));

    /// <summary>As <see cref="ReadLines(string)"/>, for text that is decoded already. The reader is left open.</summary>
    public static IEnumerable<TextLine> ReadLines(TextReader reader, string name) => NonBlank(ReadRawLines(reader, name));

    /// <summary>Reads the whole text, with line feeds as line endings.</summary>
    public static string ReadAll(string path) => string.Join('\n', ReadRawLines(path).Select(line => line.Text));

    /// <summary>Reads every line, blank or not, with its white space intact.</summary>
    public static IEnumerable<TextLine> ReadRawLines(string path)
    {
        using Stream file = InputFile.Open(path);
        using StreamReader reader = OpenReader(file, path);
        foreach (TextLine line in ReadRawLines(reader, path))
        {
            yield return line;
        }
    }

    /// <summary>As <see cref="ReadRawLines(string)"/>, for text that is decoded already. The reader is left open.</summary>
    public static IEnumerable<TextLine> ReadRawLines(TextReader reader, string name)
    {
        for (int number = 1; ReadLine(reader, name, number) is { } text; number++)
        {
            yield return new TextLine(number, NormalizeLine(text, name, number));
        }
    }

    private static IEnumerable<TextLine> NonBlank(IEnumerable<TextLine> lines) =>
        lines.Select(line => line with { Text = line.Text.Trim() }).Where(line => line.Text.Length > 0);

    private static StreamReader OpenReader(Stream file, string path)
    {
        Span<byte> head = stackalloc byte[HeadBytes];
        head = head[..file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
        file.Position = 0;
        if (head.StartsWith(GzipSignature))
        {
            var decompressed = new GZipStream(file, CompressionMode.Decompress);
            return new StreamReader(
                decompressed, EncodingWithFallback("utf-8"), detectEncodingFromByteOrderMarks: false, bufferSize: 1 << 16);
        }

        if (head.StartsWith(ZipSignature) || head.StartsWith(LegacyOfficeSignature) || head.StartsWith(@"{\rtf"u8))
        {
            throw new InputException(path, "this is an archive or a word-processor document", "save it as plain UTF-8 text");
        }

        if (head.StartsWith("ooBinaryFile"u8))
        {
            throw new InputException(path, "this is a binary Praat file", SaveFromPraatFix);
        }

        Encoding encoding = EncodingWithFallback(DetectEncoding(head));
        return new StreamReader(file, encoding, detectEncodingFromByteOrderMarks: false, bufferSize: 1 << 14);
    }

    private static Encoding EncodingWithFallback(string name) =>
        Encoding.GetEncoding(name, EncoderFallback.ReplacementFallback, new DecoderReplacementFallback($"{Undecodable}"));

    // Names the encoding from the byte-order mark, or failing that from the pattern of zero bytes.
    private static string DetectEncoding(ReadOnlySpan<byte> head) => head switch
    {
        [0xFF, 0xFE, 0, 0, ..] => "utf-32LE",
        [0, 0, 0xFE, 0xFF, ..] => "utf-32BE",
        [0xFF, 0xFE, ..] => "utf-16LE",
        [0xFE, 0xFF, ..] => "utf-16BE",
        _ when HasZerosOnlyAt(head, parity: 1) => "utf-16LE",
        _ when HasZerosOnlyAt(head, parity: 0) => "utf-16BE",
        _ => "utf-8",
    };

    // UTF-16 without a byte-order mark is recognised by the zero high bytes of its spaces, digits and Latin letters. They all lie
    // at odd offsets (parity 1) in little-endian text, and at even offsets (parity 0) in big-endian text.
    private static bool HasZerosOnlyAt(ReadOnlySpan<byte> head, int parity)
    {
        for (int i = 0; i < head.Length; i++)
        {
            if (head[i] == 0 && i % 2 != parity)
            {
                return false;
            }
        }

        // At least two of the characters, and a tenth of them, must have a zero byte.
        int zeroCount = head.Count((byte)0);
        int characterCount = head.Length / 2;
        return head.Length % 2 == 0 && zeroCount >= Math.Min(2, characterCount) && zeroCount >= characterCount / 10;
    }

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

    private static string NormalizeLine(string text, string path, int number)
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

        if (text.AsSpan().ContainsAny(Undecodable, SwappedByteOrderMark))
        {
            throw new InputException(
                path,
                "the text is not UTF-8 or UTF-16; it may be in a code page such as Windows-1252",
                "save it as UTF-8",
                number);
        }

        try
        {
            return text.Normalize(NormalizationForm.FormC);
        }
        catch (ArgumentException error)
        {
            // A caller's own reader can deliver half of a surrogate pair.
            var problem = new Problem(path, "the text is not valid Unicode", "check how it was decoded", number);
            throw new InputException(problem, error);
        }
    }
}
