namespace Sonant.Audio.Codecs;

/// <summary>Skips the ID3v2 metadata tags that precede the audio in MP3 files, and sometimes in FLAC and AAC files.</summary>
internal static class Id3
{
    // A tag's header is "ID3", two bytes of version, a byte of flags and four bytes of size.
    private const int HeaderSize = 10, FlagsOffset = 5, SizeOffset = 6;
    private const int FooterSize = 10, FooterFlag = 0x10;

    /// <summary>Skips any tags at the stream's position, and the zeros that some taggers leave after them.</summary>
    public static void SkipTags(Stream stream, string source)
    {
        Span<byte> header = stackalloc byte[HeaderSize];
        while (IsTagHeader(stream.Peek(header)))
        {
            stream.SkipHeader(TagSize(header), source);
            SkipZeros(stream);
        }
    }

    private static bool IsTagHeader(ReadOnlySpan<byte> bytes) =>
        bytes is [(byte)'I', (byte)'D', (byte)'3', 2 or 3 or 4, _, _, < 128, < 128, < 128, < 128];

    // Returns the size of the whole tag in bytes. The header gives that of the body, with seven bits in each byte.
    private static int TagSize(ReadOnlySpan<byte> header)
    {
        ReadOnlySpan<byte> size = header[SizeOffset..];
        int bodySize = (size[0] << 21) | (size[1] << 14) | (size[2] << 7) | size[3];
        bool hasFooter = (header[FlagsOffset] & FooterFlag) != 0;
        return HeaderSize + bodySize + (hasFooter ? FooterSize : 0);
    }

    private static void SkipZeros(Stream stream)
    {
        Span<byte> buffer = stackalloc byte[HeaderSize];
        while (stream.Peek(buffer) is [0, ..] padding)
        {
            stream.Position += padding.Length - padding.TrimStart((byte)0).Length;
        }
    }
}
