namespace Sonant.Audio.Codecs;

/// <summary>Stream reads for parsing audio files, each with a defined outcome when the file ends early.</summary>
internal static class StreamExtensions
{
    /// <summary>Fills <paramref name="buffer"/> as far as the stream goes, and returns the part filled.</summary>
    public static Span<byte> ReadUpTo(this Stream stream, Span<byte> buffer) =>
        buffer[..stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false)];

    /// <summary>Reads like <see cref="ReadUpTo"/>, and then restores the position. The stream must be seekable.</summary>
    public static Span<byte> Peek(this Stream stream, Span<byte> buffer)
    {
        Span<byte> bytes = stream.ReadUpTo(buffer);
        stream.Position -= bytes.Length;
        return bytes;
    }

    /// <summary>Fills <paramref name="buffer"/>, or refuses the file as cut short.</summary>
    public static void ReadHeader(this Stream stream, Span<byte> buffer, string source)
    {
        if (stream.ReadUpTo(buffer).Length < buffer.Length)
        {
            throw AudioProblems.TruncatedHeader(source);
        }
    }

    /// <summary>Skips <paramref name="count"/> bytes, or refuses the file as cut short. The stream may be a pipe.</summary>
    public static void SkipHeader(this Stream stream, long count, string source)
    {
        if (stream.CanSeek)
        {
            if (count > stream.Length - stream.Position)
            {
                throw AudioProblems.TruncatedHeader(source);
            }

            stream.Position += count;
            return;
        }

        Span<byte> buffer = stackalloc byte[256];
        for (long remaining = count; remaining > 0; remaining -= buffer.Length)
        {
            stream.ReadHeader(buffer[..(int)Math.Min(remaining, buffer.Length)], source);
        }
    }
}
