using System.Buffers;
using System.Buffers.Binary;
using static System.FormattableString;

namespace Sonant.Audio.Codecs;

/// <summary>
/// Reads the packets of the first logical stream of an Ogg file (RFC 3533), and checks the CRC and sequence number of each page.
/// A page is a header, a table of segment sizes, and the segments. A packet is a run of full segments and then a shorter one, and
/// may span pages.
/// </summary>
internal sealed class OggPacketReader(Stream stream, string source)
{
    // The size of a page's header, and the offsets of its fields, in bytes.
    private const int HeaderSize = 27;
    private const int FlagsOffset = 5, GranuleOffset = 6, SerialOffset = 14, SequenceOffset = 18, CrcOffset = 22;
    private const int SegmentCountOffset = 26;

    private const int LastPageFlag = 4;
    private const int MaxSegmentCount = 255;
    private const byte FullSegmentSize = 255;

    private readonly byte[] page = new byte[HeaderSize + MaxSegmentCount + (MaxSegmentCount * FullSegmentSize)];
    private readonly ArrayBufferWriter<byte> packetBuffer = new();
    private uint? streamSerial;
    private uint lastSequence;

    // The number of segments in the current page, and the index and byte offset of the next one to read.
    private int segmentCount;
    private int nextSegment;
    private int nextSegmentOffset;

    /// <summary>
    /// The granule position (a time stamp in samples) at the end of the latest packet. It is null unless that packet is the last
    /// to end on its page, because a page has only one.
    /// </summary>
    public long? GranulePosition { get; private set; }

    /// <summary>True once the stream's last page has been read. If the packets run out first, the file is truncated.</summary>
    public bool IsOnLastPage { get; private set; }

    /// <summary>True once another logical stream has been seen, interleaved with this one or chained after it.</summary>
    public bool HasOtherStreams { get; private set; }

    /// <summary>Reads a header packet, and refuses the file if it ends first.</summary>
    public byte[] ReadHeader()
    {
        if (!TryRead(out ReadOnlySpan<byte> packet))
        {
            throw AudioProblems.TruncatedHeader(source);
        }

        return packet.ToArray();
    }

    /// <summary>Reads the next packet, which is valid until the next call. Returns false if no whole packet remains.</summary>
    public bool TryRead(out ReadOnlySpan<byte> packet)
    {
        packetBuffer.ResetWrittenCount();
        while (nextSegment < segmentCount || ReadPageOfStream())
        {
            int segmentSize = page[HeaderSize + nextSegment];
            packetBuffer.Write(page.AsSpan(nextSegmentOffset, segmentSize));
            nextSegment++;
            nextSegmentOffset += segmentSize;
            if (segmentSize < FullSegmentSize)
            {
                GranulePosition = GranuleOfLatestPacket();
                packet = packetBuffer.WrittenSpan;
                return true;
            }
        }

        packet = [];
        return false;
    }

    /// <summary>Goes back to the start of the file, and skips its header packets.</summary>
    public void Restart(int headerCount)
    {
        stream.Position = 0;
        nextSegment = 0;
        segmentCount = 0;
        streamSerial = null;
        IsOnLastPage = false;
        for (int i = 0; i < headerCount; i++)
        {
            TryRead(out _);
        }
    }

    private long? GranuleOfLatestPacket()
    {
        ReadOnlySpan<byte> laterSegmentSizes = page.AsSpan(HeaderSize + nextSegment, segmentCount - nextSegment);
        bool isLastToEndOnPage = !laterSegmentSizes.ContainsAnyExcept(FullSegmentSize);
        long granule = BinaryPrimitives.ReadInt64LittleEndian(page.AsSpan(GranuleOffset));
        return isLastToEndOnPage && granule >= 0 ? granule : null;
    }

    // Advances to the first stream's next page that has any segments. Returns false if there is none.
    private bool ReadPageOfStream()
    {
        while (!IsOnLastPage && ReadPage())
        {
            uint serial = BinaryPrimitives.ReadUInt32LittleEndian(page.AsSpan(SerialOffset));
            uint sequence = BinaryPrimitives.ReadUInt32LittleEndian(page.AsSpan(SequenceOffset));
            if (streamSerial is not null && serial != streamSerial)
            {
                HasOtherStreams = true;
                continue;
            }

            if (streamSerial is not null && sequence != lastSequence + 1)
            {
                throw AudioProblems.Damaged(source, Invariant($"Ogg page {lastSequence} is followed by page {sequence}"));
            }

            streamSerial = serial;
            lastSequence = sequence;
            segmentCount = page[SegmentCountOffset];
            nextSegment = 0;
            nextSegmentOffset = HeaderSize + segmentCount;
            IsOnLastPage = (page[FlagsOffset] & LastPageFlag) != 0;
            if (IsOnLastPage && IsAtPage())
            {
                HasOtherStreams = true;
            }

            if (segmentCount > 0)
            {
                return true;
            }
        }

        return false;
    }

    // Reads and verifies the next page, of whatever stream. Returns false if the file ends before the page does.
    private bool ReadPage()
    {
        long pagePosition = stream.Position;
        if (!TryFillPage(0, HeaderSize))
        {
            return false;
        }

        if (!page.AsSpan().StartsWith("OggS\0"u8))
        {
            throw AudioProblems.Damaged(source, Invariant($"there is no Ogg page at byte {pagePosition}"));
        }

        int tableSize = page[SegmentCountOffset];
        if (!TryFillPage(HeaderSize, tableSize))
        {
            return false;
        }

        int bodySize = 0;
        foreach (byte segmentSize in page.AsSpan(HeaderSize, tableSize))
        {
            bodySize += segmentSize;
        }

        if (!TryFillPage(HeaderSize + tableSize, bodySize))
        {
            return false;
        }

        VerifyCrc(HeaderSize + tableSize + bodySize, pagePosition);
        return true;
    }

    // The CRC covers the whole page, with its own field set to zero.
    private void VerifyCrc(int pageSize, long pagePosition)
    {
        Span<byte> crcField = page.AsSpan(CrcOffset, sizeof(uint));
        uint storedCrc = BinaryPrimitives.ReadUInt32LittleEndian(crcField);
        crcField.Clear();
        if (Crc.OggPage.Compute(page.AsSpan(0, pageSize)) != storedCrc)
        {
            throw AudioProblems.Damaged(source, Invariant($"the Ogg page at byte {pagePosition} fails its checksum"));
        }
    }

    private bool IsAtPage() => stream.Peek(stackalloc byte[4]).SequenceEqual("OggS"u8);

    private bool TryFillPage(int start, int count) => stream.ReadUpTo(page.AsSpan(start, count)).Length == count;
}
