using Sonant.IO;

namespace Sonant.Text;

/// <summary>
/// Reads numbered lines from text that the caller has already decoded, and normalises them as <see cref="TextFile"/> does the
/// lines of a file. The reader is left open.
/// </summary>
internal static class TextReaderLines
{
    private const char ByteOrderMark = '\uFEFF';
    private const char DosEndOfFile = '\u001A';

    /// <summary>Reads the lines that are not blank, each trimmed of white space.</summary>
    public static IEnumerable<TextLine> ReadLines(TextReader reader, string source) =>
        ReadRawLines(reader, source).Select(line => line with { Text = line.Text.Trim() }).Where(line => line.Text.Length > 0);

    /// <summary>Reads every line, blank or not, in composed Unicode (NFC).</summary>
    public static IEnumerable<TextLine> ReadRawLines(TextReader reader, string source)
    {
        for (int number = 1; ReadLine(reader, source, number) is { } text; number++)
        {
            if (text.Contains('\0'))
            {
                throw new InputException(source, "this is binary data, not text", "give plain text", number);
            }

            yield return new TextLine(number, Orthography.ToNfc(text.TrimEnd(DosEndOfFile).TrimStart(ByteOrderMark)));
        }
    }

    private static string? ReadLine(TextReader reader, string source, int number)
    {
        try
        {
            return reader.ReadLine();
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            throw new InputException(new Problem(source, "the text is damaged or cut short", "send it again", number), error);
        }
    }
}
