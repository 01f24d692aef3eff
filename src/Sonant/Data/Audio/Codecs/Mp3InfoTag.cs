using System.Buffers.Binary;

namespace Sonant.Audio.Codecs;

/// <summary>What an encoder says of an MP3 file in a first frame that holds no sound.</summary>
/// <param name="FrameCount">The number of frames after this one.</param>
/// <param name="Delay">The samples that the encoder put before the recording.</param>
/// <param name="Padding">The samples that it put after the recording.</param>
internal sealed record Mp3InfoTag(long? FrameCount, int? Delay = null, int Padding = 0)
{
    private const int FramesFlag = 1, BytesFlag = 2, SeekTableFlag = 4, QualityFlag = 8;
    private const int VbriOffset = 36, DelayOffset = 21;

    /// <summary>Null if the frame is an ordinary one.</summary>
    public static Mp3InfoTag? Parse(Mp3Header header, ReadOnlySpan<byte> frame)
    {
        // Encoders disagree on whether a checksum moves the tag.
        int at = Mp3Header.Size + header.SideInfoSize;
        return ParseXing(SliceOrEmpty(frame, at))
            ?? (header.HasCrc ? ParseXing(SliceOrEmpty(frame, at + 2)) : null)
            ?? (SliceOrEmpty(frame, VbriOffset).StartsWith("VBRI"u8) ? new Mp3InfoTag(FrameCount: null) : null);
    }

    private static Mp3InfoTag? ParseXing(ReadOnlySpan<byte> tag)
    {
        if (tag.Length < 12 || !(tag.StartsWith("Xing"u8) || tag.StartsWith("Info"u8)))
        {
            return null;
        }

        int flags = tag[7];
        uint count = BinaryPrimitives.ReadUInt32BigEndian(tag[8..]);
        long? frames = (flags & FramesFlag) != 0 && count > 0 ? count : null;
        int size = 8 + 4 * int.PopCount(flags & (FramesFlag | BytesFlag | QualityFlag));
        size += (flags & SeekTableFlag) != 0 ? 100 : 0;

        // LAME's extension begins with the encoder's name, and holds the delay and the padding in twelve bits each.
        ReadOnlySpan<byte> extension = SliceOrEmpty(tag, size);
        bool isKnown = extension.StartsWith("LAME"u8) || extension.StartsWith("Lav"u8) || extension.StartsWith("L3.9"u8);
        return isKnown && SliceOrEmpty(extension, DelayOffset) is [byte high, byte shared, byte low, ..]
            ? new Mp3InfoTag(frames, high << 4 | shared >> 4, (shared & 15) << 8 | low)
            : new Mp3InfoTag(frames);
    }

    private static ReadOnlySpan<byte> SliceOrEmpty(ReadOnlySpan<byte> bytes, int start) => bytes[Math.Min(start, bytes.Length)..];
}
