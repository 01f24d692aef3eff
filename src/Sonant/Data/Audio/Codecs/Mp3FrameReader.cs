using System.Buffers.Binary;
using NLayer;

namespace Sonant.Audio.Codecs;

/// <summary>Reads an MP3 file frame by frame, and presents the current frame to NLayer.</summary>
internal sealed class Mp3FrameReader(Stream stream, string source) : IMpegFrame
{
    private readonly byte[] frame = new byte[Mp3Header.MaxFrameSize + sizeof(ulong)];
    private int bitPosition;

    public Mp3Header Header { get; private set; }

    public ReadOnlySpan<byte> Bytes => frame.AsSpan(0, FrameLength);

    /// <summary>Whether the file ended inside a frame.</summary>
    public bool IsTruncated { get; private set; }

    public int SampleRate => Header.SampleRate;

    public int SampleRateIndex => Header.SampleRateIndex;

    public int FrameLength { get; private set; }

    public int BitRate => Header.BitRate;

    public int BitRateIndex => Header.BitRateIndex;

    public MpegVersion Version =>
        Header.IsMpeg1 ? MpegVersion.Version1 : Header.IsMpeg25 ? MpegVersion.Version25 : MpegVersion.Version2;

    public MpegLayer Layer => MpegLayer.LayerIII;

    public MpegChannelMode ChannelMode => (MpegChannelMode)Header.ChannelMode;

    public int ChannelModeExtension => Header.ChannelModeExtension;

    public int SampleCount => Header.SampleCount;

    public bool IsCopyrighted => false;

    public bool HasCrc => Header.HasCrc;

    public bool IsCorrupted => false;

    /// <summary>Moves to the next frame, over any tags. False if no whole frame comes next.</summary>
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

        (Header, FrameLength) = (header, header.FrameSize);
        IsTruncated = stream.ReadUpTo(frame.AsSpan(0, FrameLength)).Length < FrameLength;
        return !IsTruncated;
    }

    /// <summary>Searches the rest of the file for three frames in a row, which chance would not produce.</summary>
    public bool ScanForMoreFrames()
    {
        const int Overlap = 3 * Mp3Header.MaxFrameSize;
        byte[] buffer = new byte[1 << 16];
        while (true)
        {
            ReadOnlySpan<byte> bytes = stream.ReadUpTo(buffer);
            for (int i = 0; i < bytes.Length; i++)
            {
                if (bytes[i] == 0xFF && StartsWithFrames(bytes[i..], 3))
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

    public void Reset() => bitPosition = 8 * (Mp3Header.Size + (HasCrc ? 2 : 0));

    public int ReadBits(int bitCount)
    {
        if (bitPosition + bitCount > 8 * FrameLength)
        {
            throw new EndOfStreamException();
        }

        ulong window = BinaryPrimitives.ReadUInt64BigEndian(frame.AsSpan(bitPosition >> 3)) << (bitPosition & 7);
        bitPosition += bitCount;
        return (int)(window >> 32 >> (32 - bitCount));
    }

    private bool StartsWithFrames(ReadOnlySpan<byte> bytes, int count) =>
        count == 0
        || (Mp3Header.Parse(bytes) is { } header
            && header.HasSameFormat(Header)
            && StartsWithFrames(bytes[Math.Min(header.FrameSize, bytes.Length)..], count - 1));

    private Mp3Header? PeekHeader() => Mp3Header.Parse(stream.Peek(stackalloc byte[Mp3Header.Size]));

    // Joined files have the ID3v1 tag of one and the ID3v2 tag of the next between them.
    private void SkipTags()
    {
        Span<byte> version1 = stream.Peek(stackalloc byte[128]);
        stream.Position += version1.StartsWith("TAG"u8) ? version1.Length : 0;
        Id3.SkipTags(stream, source);
    }
}
