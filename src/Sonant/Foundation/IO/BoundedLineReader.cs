using System.Text;

namespace Sonant.IO;

/// <summary>Reads the lines of a file, and refuses it as soon as it passes a limit. Only <see cref="ReadLine"/> reads.</summary>
/// <param name="text">The decoded file, which is disposed of with this reader.</param>
/// <param name="path">The file's name in messages.</param>
/// <param name="maxCharacters">The limit on the whole text.</param>
/// <param name="compressed">The file itself if it is compressed, and otherwise null.</param>
internal sealed class BoundedLineReader(TextReader text, string path, long maxCharacters, Stream? compressed) : TextReader
{
    /// <summary>The longest line. A recogniser's JSON for ten hours of speech, on one line, has a third of this.</summary>
    public const int MaxLineCharacters = 32_000_000;

    // Real text compresses to no less than a twentieth. A short text may compress to any degree.
    private const int MaxCompressionRatio = 100, MaxCharactersAtAnyRatio = 8_000_000;

    private const int BufferCharacters = 1 << 12;

    private readonly char[] buffer = new char[BufferCharacters];
    private int position, count, lineNumber;
    private long characterCount;

    // True when the last line ended in a carriage return, so that a line feed after it belongs to the same ending.
    private bool followsCarriageReturn;

    public override string? ReadLine()
    {
        lineNumber++;
        if (followsCarriageReturn && FillBuffer() && buffer[position] == '\n')
        {
            position++;
        }

        StringBuilder? longLine = null;
        while (FillBuffer())
        {
            ReadOnlySpan<char> rest = buffer.AsSpan(position..count);
            int end = rest.IndexOfAny('\r', '\n');
            ReadOnlySpan<char> part = end < 0 ? rest : rest[..end];
            if (longLine?.Length + part.Length > MaxLineCharacters)
            {
                string cause = $"the line is longer than the limit of {MaxLineCharacters / 1_000_000} million characters";
                throw new InputException(path, cause, "check that this is the right file, or break the line", lineNumber);
            }

            if (end >= 0)
            {
                position += end + 1;
                followsCarriageReturn = rest[end] == '\r';
                return longLine is null ? part.ToString() : longLine.Append(part).ToString();
            }

            longLine ??= new StringBuilder();
            longLine.Append(part);
            position = count;
        }

        return longLine?.ToString();
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            text.Dispose();
        }

        base.Dispose(disposing);
    }

    // Returns false at the end of the text.
    private bool FillBuffer()
    {
        if (position < count)
        {
            return true;
        }

        position = 0;
        count = text.Read(buffer);
        characterCount += count;
        if (characterCount > maxCharacters)
        {
            string cause = $"the text is longer than the limit of {maxCharacters / 1_000_000} million characters";
            throw new InputException(path, cause, "check that this is the right file");
        }

        if (characterCount > MaxCharactersAtAnyRatio && characterCount > compressed?.Position * MaxCompressionRatio)
        {
            string cause = $"the gzip file expands past the limit of {MaxCompressionRatio} times its size";
            throw new InputException(path, cause, "check that this is the right file, and if so decompress it first");
        }

        return count > 0;
    }
}
