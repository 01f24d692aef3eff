using System.Buffers;
using System.Buffers.Binary;
using static System.FormattableString;

namespace Sonant.Audio.Codecs;

/// <summary>Reads the packets of the first logical stream of an Ogg file (RFC 3533), checking every page.</summary>
internal sealed class OggPacketReader(Stream stream, string source)
{
    private const int HeaderSize = 27, FullSegment = 255, LastPageFlag = 4;

    private readonly byte[] page = new byte[HeaderSize + 255 + 255 * FullSegment];
    private readonly ArrayBufferWriter<byte> assembled = new();
    private int segment, segmentCount, offset;
    private uint? streamSerial;
    private uint lastSequence;

    /// <summary>The granule position of the latest packet's page, if no later packet ends on that page.</summary>
    public long? GranulePosition { get; private set; }

    /// <summary>Whether the page that ends the stream has been read. If the packets run out first, the file is cut.</summary>
    public bool IsOnLastPage { get; private set; }

    /// <summary>Whether another stream has been met, interleaved with this one or chained after it.</summary>
    public bool HasOtherStreams { get; private set; }

    /// <summary>The next packet, which must be there.</summary>
    public byte[] ReadHeader() =>
        TryRead(out ReadOnlySpan<byte> packet) ? packet.ToArray() : throw AudioProblems.TruncatedHeader(source);

    /// <summary>Gives the next packet, which lasts until the next call.</summary>
    public bool TryRead(out ReadOnlySpan<byte> packet)
    {
        assembled.ResetWrittenCount();
        while (segment < segmentCount || ReadPageOfStream())
        {
            int size = page[HeaderSize + segment++];
            assembled.Write(page.AsSpan(offset, size));
            offset += size;
            if (size < FullSegment)
            {
                bool isLast = !page.AsSpan(HeaderSize + segment, segmentCount - segment).ContainsAnyExcept((byte)FullSegment);
                GranulePosition = isLast && BinaryPrimitives.ReadInt64LittleEndian(page.AsSpan(6)) is >= 0 and long at ? at : null;
                packet = assembled.WrittenSpan;
                return true;
            }
        }

        packet = [];
        return false;
    }

    /// <summary>Goes back to the start of the file, and passes over its header packets.</summary>
    public void Restart(int headerCount)
    {
        stream.Position = 0;
        (segment, segmentCount, streamSerial, IsOnLastPage) = (0, 0, null, false);
        for (int i = 0; i < headerCount; i++)
        {
            TryRead(out _);
        }
    }

    private bool ReadPageOfStream()
    {
        while (!IsOnLastPage && ReadPage())
        {
            uint serial = BinaryPrimitives.ReadUInt32LittleEndian(page.AsSpan(14));
            uint sequence = BinaryPrimitives.ReadUInt32LittleEndian(page.AsSpan(18));
            if (streamSerial is not null && serial != streamSerial)
            {
                HasOtherStreams = true;
                continue;
            }

            if (streamSerial is not null && sequence != lastSequence + 1)
            {
                throw AudioProblems.Damaged(source, Invariant($"Ogg page {lastSequence} is followed by page {sequence}"));
            }

            (streamSerial, lastSequence) = (serial, sequence);
            (segment, segmentCount, offset) = (0, page[26], HeaderSize + page[26]);
            IsOnLastPage = (page[5] & LastPageFlag) != 0;
            HasOtherStreams |= IsOnLastPage && IsAtPage();
            if (segmentCount > 0)
            {
                return true;
            }
        }

        return false;
    }

    // False if the file ends before the page does.
    private bool ReadPage()
    {
        long position = stream.Position;
        if (!Fill(0, HeaderSize))
        {
            return false;
        }

        if (!page.AsSpan().StartsWith("OggS\0"u8))
        {
            throw AudioProblems.Damaged(source, Invariant($"there is no Ogg page at byte {position}"));
        }

        int bodyStart = HeaderSize + page[26], bodySize = 0;
        if (!Fill(HeaderSize, page[26]))
        {
            return false;
        }

        foreach (byte size in page.AsSpan(HeaderSize..bodyStart))
        {
            bodySize += size;
        }

        if (!Fill(bodyStart, bodySize))
        {
            return false;
        }

        Span<byte> field = page.AsSpan(22, 4);
        uint checksum = BinaryPrimitives.ReadUInt32LittleEndian(field);
        field.Clear();
        if (Crc.OggPage.Compute(page.AsSpan(0, bodyStart + bodySize)) != checksum)
        {
            throw AudioProblems.Damaged(source, Invariant($"the Ogg page at byte {position} fails its checksum"));
        }

        return true;
    }

    private bool IsAtPage() => stream.Peek(stackalloc byte[4]).SequenceEqual("OggS"u8);

    private bool Fill(int start, int count) => stream.ReadUpTo(page.AsSpan(start, count)).Length == count;
}
