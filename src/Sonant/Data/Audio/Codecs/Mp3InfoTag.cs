using System.Buffers.Binary;

namespace Sonant.Audio.Codecs;

/// <summary>The Xing, Info or VBRI tag that an encoder puts in an MP3 file's first frame, in place of audio.</summary>
/// <param name="FrameCount">The number of frames after this one, or null if unknown.</param>
/// <param name="Delay">The number of samples that the encoder added before the recording, or null if unknown.</param>
/// <param name="Padding">The number of samples that the encoder added after the recording.</param>
internal sealed record Mp3InfoTag(long? FrameCount, int? Delay = null, int Padding = 0)
{
    // A Xing tag has four bytes of name and four of flags. The flags say which optional fields follow, in this order.
    private const int FramesFlag = 1, BytesFlag = 2, SeekTableFlag = 4, QualityFlag = 8;
    private const int FlagsOffset = 7, FieldsOffset = 8, FieldSize = 4, SeekTableSize = 100;

    // The offset of a VBRI tag in its frame.
    private const int VbriOffset = 36;

    // The offset of the delay in LAME's extension of the Xing tag.
    private const int DelayOffset = 21;

    /// <summary>Parses the tag in a file's first frame, or returns null if that is an ordinary audio frame.</summary>
    public static Mp3InfoTag? Parse(Mp3Header header, ReadOnlySpan<byte> frame)
    {
        int xingOffset = Mp3Header.Size + header.SideInfoSize;
        if (ParseXing(SliceOrEmpty(frame, xingOffset)) is { } tag)
        {
            return tag;
        }

        // Encoders disagree on whether a CRC moves the tag, so both places are tried.
        if (header.HasCrc && ParseXing(SliceOrEmpty(frame, xingOffset + Mp3Header.CrcSize)) is { } movedTag)
        {
            return movedTag;
        }

        return SliceOrEmpty(frame, VbriOffset).StartsWith("VBRI"u8) ? new Mp3InfoTag(FrameCount: null) : null;
    }

    private static Mp3InfoTag? ParseXing(ReadOnlySpan<byte> tag)
    {
        if (tag.Length < FieldsOffset + FieldSize || !(tag.StartsWith("Xing"u8) || tag.StartsWith("Info"u8)))
        {
            return null;
        }

        int flags = tag[FlagsOffset];
        uint firstField = BinaryPrimitives.ReadUInt32BigEndian(tag[FieldsOffset..]);
        long? frameCount = (flags & FramesFlag) != 0 && firstField > 0 ? firstField : null;
        int tagSize = FieldsOffset + (FieldSize * int.PopCount(flags & (FramesFlag | BytesFlag | QualityFlag)));
        if ((flags & SeekTableFlag) != 0)
        {
            tagSize += SeekTableSize;
        }

        // LAME's extension begins with the encoder's name, and holds the delay and the padding in twelve bits each.
        ReadOnlySpan<byte> extension = SliceOrEmpty(tag, tagSize);
        bool isKnownEncoder = extension.StartsWith("LAME"u8) || extension.StartsWith("Lav"u8) || extension.StartsWith("L3.9"u8);
        if (isKnownEncoder && SliceOrEmpty(extension, DelayOffset) is [byte first, byte middle, byte last, ..])
        {
            return new Mp3InfoTag(frameCount, Delay: (first << 4) | (middle >> 4), Padding: ((middle & 0xF) << 8) | last);
        }

        return new Mp3InfoTag(frameCount);
    }

    private static ReadOnlySpan<byte> SliceOrEmpty(ReadOnlySpan<byte> bytes, int start) => bytes[Math.Min(start, bytes.Length)..];
}
