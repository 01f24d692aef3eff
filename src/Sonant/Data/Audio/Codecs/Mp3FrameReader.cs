using System.Buffers.Binary;
using NLayer;

namespace Sonant.Audio.Codecs;

/// <summary>
/// Reads an MP3 file frame by frame. It also presents the current frame to the NLayer decoder, through NLayer's
/// <see cref="IMpegFrame"/> interface.
/// </summary>
internal sealed class Mp3FrameReader(Stream stream, string source) : IMpegFrame
{
    private const int Id3Version1TagSize = 128;

    // This many valid frames in a row do not occur by chance in other data.
    private const int ConvincingFrameCount = 3;

    // The current frame, with room after it for ReadBits to load eight bytes at any position.
    private readonly byte[] frame = new byte[Mp3Header.MaxFrameSize + sizeof(ulong)];
    private int bitPosition;

    public Mp3Header Header { get; private set; }

    public ReadOnlySpan<byte> Bytes => frame.AsSpan(0, FrameLength);

    /// <summary>True if the file ended inside a frame.</summary>
    public bool IsTruncated { get; private set; }

    public int SampleRate => Header.SampleRate;

    public int SampleRateIndex => Header.SampleRateIndex;

    public int FrameLength { get; private set; }

    public int BitRate => Header.BitRate;

    public int BitRateIndex => Header.BitRateIndex;

    public MpegVersion Version => Header switch
    {
        { IsMpeg1: true } => MpegVersion.Version1,
        { IsMpeg25: true } => MpegVersion.Version25,
        _ => MpegVersion.Version2,
    };

    public MpegLayer Layer => MpegLayer.LayerIII;

    public MpegChannelMode ChannelMode => (MpegChannelMode)Header.ChannelMode;

    public int ChannelModeExtension => Header.ChannelModeExtension;

    public int SampleCount => Header.SampleCount;

    public bool IsCopyrighted => false;

    public bool HasCrc => Header.HasCrc;

    public bool IsCorrupted => false;

    /// <summary>Reads the next frame, skipping any ID3 tags before it. Returns false if no whole frame comes next.</summary>
    public bool MoveNext()
    {
        Mp3Header? next = PeekHeader();
        if (next is null)
        {
            SkipTags();
            next = PeekHeader();
        }

        if (next is not { } header)
        {
            return false;
        }

        Header = header;
        FrameLength = header.FrameSize;
        IsTruncated = stream.ReadUpTo(frame.AsSpan(0, FrameLength)).Length < FrameLength;
        return !IsTruncated;
    }

    /// <summary>Searches the rest of the file for a run of frames, which would show that the audio resumes after a gap.</summary>
    public bool ScanForMoreFrames()
    {
        // Successive reads overlap, so that a run which straddles two of them is found too.
        const int Overlap = ConvincingFrameCount * Mp3Header.MaxFrameSize;
        byte[] buffer = new byte[1 << 16];
        while (true)
        {
            ReadOnlySpan<byte> bytes = stream.ReadUpTo(buffer);
            for (int i = 0; i < bytes.Length; i++)
            {
                if (bytes[i] == 0xFF && StartsWithFrames(bytes[i..], ConvincingFrameCount))
                {
                    return true;
                }
            }

            if (bytes.Length < buffer.Length)
            {
                return false;
            }

            stream.Position -= Overlap;
        }
    }

    /// <summary>Moves <see cref="ReadBits"/> to the frame's side information, which follows the header and any CRC.</summary>
    public void Reset() => bitPosition = 8 * (Mp3Header.Size + (HasCrc ? Mp3Header.CrcSize : 0));

    /// <summary>Reads 0 to 32 bits of the current frame, most significant first.</summary>
    public int ReadBits(int bitCount)
    {
        if (bitPosition + bitCount > 8 * FrameLength)
        {
            throw new EndOfStreamException();
        }

        ulong window = BinaryPrimitives.ReadUInt64BigEndian(frame.AsSpan(bitPosition >> 3)) << (bitPosition & 7);
        bitPosition += bitCount;

        // Two shifts are needed because a single shift by 64, for a count of 0, would shift by nothing.
        return (int)(window >> 32 >> (32 - bitCount));
    }

    // Returns true if the bytes begin with this many consecutive frames in the format of the current one.
    private bool StartsWithFrames(ReadOnlySpan<byte> bytes, int frameCount)
    {
        for (int i = 0; i < frameCount; i++)
        {
            if (Mp3Header.Parse(bytes) is not { } header || !header.HasSameFormat(Header))
            {
                return false;
            }

            bytes = bytes[Math.Min(header.FrameSize, bytes.Length)..];
        }

        return true;
    }

    private Mp3Header? PeekHeader() => Mp3Header.Parse(stream.Peek(stackalloc byte[Mp3Header.Size]));

    // Joined files have the ID3v1 tag of one and the ID3v2 tag of the next between them.
    private void SkipTags()
    {
        Span<byte> next = stream.Peek(stackalloc byte[Id3Version1TagSize]);
        if (next.StartsWith("TAG"u8))
        {
            stream.Position += next.Length;
        }

        Id3.SkipTags(stream, source);
    }
}
