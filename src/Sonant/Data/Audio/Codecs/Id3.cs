namespace Sonant.Audio.Codecs;

/// <summary>The ID3v2 tags that stand before MP3 files, and sometimes before FLAC and AAC.</summary>
internal static class Id3
{
    private const int HeaderSize = 10, FooterFlag = 0x10;

    /// <summary>Passes over any tags at the stream's position, and over the zeros that some taggers leave after them.</summary>
    public static void SkipTags(Stream stream, string source)
    {
        Span<byte> buffer = stackalloc byte[HeaderSize];
        while (stream.Peek(buffer) is [(byte)'I', (byte)'D', (byte)'3', 2 or 3 or 4, _, _, < 128, < 128, < 128, < 128] tag)
        {
            int size = tag[6] << 21 | tag[7] << 14 | tag[8] << 7 | tag[9];
            stream.SkipHeader(HeaderSize + size + ((tag[5] & FooterFlag) != 0 ? HeaderSize : 0), source);
            while (stream.Peek(buffer) is [0, ..] padding)
            {
                stream.Position += padding.Length - padding.TrimStart((byte)0).Length;
            }
        }
    }
}
