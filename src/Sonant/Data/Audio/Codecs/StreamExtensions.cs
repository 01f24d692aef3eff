namespace Sonant.Audio.Codecs;

/// <summary>Reads that take the end of a stream in their stride.</summary>
internal static class StreamExtensions
{
    /// <summary>Fills <paramref name="buffer"/> as far as the stream goes, and returns the part filled.</summary>
    public static Span<byte> ReadUpTo(this Stream stream, Span<byte> buffer) =>
        buffer[..stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false)];

    /// <summary>Like <see cref="ReadUpTo"/>, but leaves the position as it was.</summary>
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

    /// <summary>Passes over <paramref name="count"/> bytes, in a pipe too, or refuses the file as cut short.</summary>
    public static void SkipHeader(this Stream stream, long count, string source)
    {
        if (stream.CanSeek)
        {
            stream.Position += count <= stream.Length - stream.Position ? count : throw AudioProblems.TruncatedHeader(source);
            return;
        }

        Span<byte> buffer = stackalloc byte[256];
        for (; count > 0; count -= buffer.Length)
        {
            stream.ReadHeader(buffer[..(int)Math.Min(count, buffer.Length)], source);
        }
    }
}
