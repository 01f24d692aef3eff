using System.IO.Compression;
using System.Text;

namespace Sonant.IO;

/// <summary>A line of a text file without its line ending. <paramref name="Number"/> counts from 1.</summary>
internal readonly record struct TextLine(int Number, string Text)
{
    /// <summary>The line split at any white space.</summary>
    public string[] SplitFields() => Text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
}

/// <summary>
/// The one place where text is decoded. It takes UTF-8, UTF-16 and UTF-32, gzipped or not, with any line ending, and
/// gives composed Unicode (NFC). A legacy code page cannot be told from its bytes, so it is refused, not guessed.
/// </summary>
internal static class TextFile
{
    public const string SaveFromPraatFix = "open it in Praat, and use 'Save as text file'";

    // Marks undecodable bytes. A noncharacter, unlike U+FFFD, never stands in real text.
    private const char Undecodable = '\uFFFF';

    /// <summary>The lines that hold more than white space, trimmed.</summary>
    public static IEnumerable<TextLine> ReadLines(string path) =>
        ReadRawLines(path).Select(line => line with { Text = line.Text.Trim() }).Where(line => line.Text.Length > 0);

    /// <summary>The whole text, with line feeds as line endings.</summary>
    public static string ReadAll(string path) => string.Join('\n', ReadRawLines(path).Select(line => line.Text));

    /// <summary>Every line, blank or not, with its white space.</summary>
    public static IEnumerable<TextLine> ReadRawLines(string path)
    {
        using Stream file = InputFile.Open(path);
        using StreamReader reader = OpenReader(file, path);
        for (int number = 1; ReadLine(reader, path, number) is { } text; number++)
        {
            yield return new TextLine(number, NormalizeLine(text, path, number));
        }
    }

    private static StreamReader OpenReader(Stream file, string path)
    {
        Span<byte> head = stackalloc byte[256];
        head = head[..file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
        file.Position = 0;
        if (head is [0x1F, 0x8B, ..])
        {
            return new StreamReader(new GZipStream(file, CompressionMode.Decompress), EncodingWithFallback("utf-8"), false, 1 << 16);
        }

        if (head is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] || head.StartsWith(@"{\rtf"u8))
        {
            throw new InputException(path, "this is an archive or a word-processor document", "save it as plain UTF-8 text");
        }

        if (head.StartsWith("ooBinaryFile"u8))
        {
            throw new InputException(path, "this is a binary Praat file", SaveFromPraatFix);
        }

        return new StreamReader(file, EncodingWithFallback(DetectEncoding(head)), detectEncodingFromByteOrderMarks: false, 1 << 14);
    }

    private static Encoding EncodingWithFallback(string name) =>
        Encoding.GetEncoding(name, EncoderFallback.ReplacementFallback, new DecoderReplacementFallback($"{Undecodable}"));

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

    // UTF-16 without a byte-order mark shows in the zero high bytes of its spaces, digits and Latin letters.
    private static bool HasZerosOnlyAt(ReadOnlySpan<byte> head, int parity)
    {
        int zeros = 0;
        for (int i = 0; i < head.Length; i++)
        {
            if (head[i] == 0 && i % 2 != parity)
            {
                return false;
            }

            zeros += head[i] == 0 ? 1 : 0;
        }

        return head.Length % 2 == 0 && zeros >= Math.Min(2, head.Length / 2) && zeros >= head.Length / 20;
    }

    private static string? ReadLine(StreamReader reader, string path, int number)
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
        text = text.TrimEnd('\u001A').TrimStart('\uFEFF');
        if (Ascii.IsValid(text))
        {
            return text;
        }

        if (text.AsSpan().ContainsAny(Undecodable, '\uFFFE'))
        {
            throw new InputException(
                path,
                "the text is not UTF-8 or UTF-16; it may be in a code page such as Windows-1252",
                "save it as UTF-8",
                number);
        }

        return text.Normalize(NormalizationForm.FormC);
    }
}
