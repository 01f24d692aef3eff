using System.Buffers;
using System.Buffers.Binary;
using static System.FormattableString;

namespace Sonant.Audio.Codecs;

/// <summary>Reads the packets of the first logical stream of an Ogg file (RFC 3533), checking every page.</summary>
internal sealed class OggPacketReader(Stream stream, string source)
{
    private const int HeaderSize = 27, FullSegment = 255, LastPageFlag = 4;

    private readonly byte[] _page = new byte[HeaderSize + 255 + 255 * FullSegment];
    private readonly ArrayBufferWriter<byte> _packet = new();
    private int _segment, _segmentCount, _offset;
    private uint? _serial;
    private uint _sequence;

    /// <summary>The granule position of the latest packet's page, if no later packet ends on that page.</summary>
    public long? Granule { get; private set; }

    /// <summary>Whether the page that ends the stream has been read. If the packets run out first, the file is cut.</summary>
    public bool IsOnLastPage { get; private set; }

    /// <summary>Whether another stream has been met, interleaved with this one or chained after it.</summary>
    public bool HasOtherStreams { get; private set; }

    /// <summary>The next packet, which must be there.</summary>
    public byte[] ReadHeader() =>
        TryRead(out ReadOnlySpan<byte> packet) ? packet.ToArray() : throw AudioProblems.CutInHeader(source);

    /// <summary>Gives the next packet, which lasts until the next call.</summary>
    public bool TryRead(out ReadOnlySpan<byte> packet)
    {
        _packet.ResetWrittenCount();
        while (_segment < _segmentCount || ReadOwnPage())
        {
            int size = _page[HeaderSize + _segment++];
            _packet.Write(_page.AsSpan(_offset, size));
            _offset += size;
            if (size < FullSegment)
            {
                bool isLast = !_page.AsSpan(HeaderSize + _segment, _segmentCount - _segment).ContainsAnyExcept((byte)FullSegment);
                Granule = isLast && BinaryPrimitives.ReadInt64LittleEndian(_page.AsSpan(6)) is >= 0 and long at ? at : null;
                packet = _packet.WrittenSpan;
                return true;
            }
        }

        packet = [];
        return false;
    }

    /// <summary>Goes back to the start of the file, and passes over its header packets.</summary>
    public void Restart(int headers)
    {
        stream.Position = 0;
        (_segment, _segmentCount, _serial, IsOnLastPage) = (0, 0, null, false);
        for (int i = 0; i < headers; i++)
        {
            TryRead(out _);
        }
    }

    private bool ReadOwnPage()
    {
        while (!IsOnLastPage && ReadPage())
        {
            uint serial = BinaryPrimitives.ReadUInt32LittleEndian(_page.AsSpan(14));
            uint sequence = BinaryPrimitives.ReadUInt32LittleEndian(_page.AsSpan(18));
            if (_serial is not null && serial != _serial)
            {
                HasOtherStreams = true;
                continue;
            }

            if (_serial is not null && sequence != _sequence + 1)
            {
                throw AudioProblems.Damaged(source, Invariant($"Ogg page {_sequence} is followed by page {sequence}"));
            }

            (_serial, _sequence) = (serial, sequence);
            (_segment, _segmentCount, _offset) = (0, _page[26], HeaderSize + _page[26]);
            IsOnLastPage = (_page[5] & LastPageFlag) != 0;
            HasOtherStreams |= IsOnLastPage && IsAtPage();
            if (_segmentCount > 0)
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

        if (!_page.AsSpan().StartsWith("OggS\0"u8))
        {
            throw AudioProblems.Damaged(source, Invariant($"there is no Ogg page at byte {position}"));
        }

        int bodyStart = HeaderSize + _page[26], bodySize = 0;
        if (!Fill(HeaderSize, _page[26]))
        {
            return false;
        }

        foreach (byte size in _page.AsSpan(HeaderSize..bodyStart))
        {
            bodySize += size;
        }

        if (!Fill(bodyStart, bodySize))
        {
            return false;
        }

        Span<byte> field = _page.AsSpan(22, 4);
        uint checksum = BinaryPrimitives.ReadUInt32LittleEndian(field);
        field.Clear();
        if (Crc.OggPage.Of(_page.AsSpan(0, bodyStart + bodySize)) != checksum)
        {
            throw AudioProblems.Damaged(source, Invariant($"the Ogg page at byte {position} fails its checksum"));
        }

        return true;
    }

    private bool IsAtPage() => stream.Peek(stackalloc byte[4]).SequenceEqual("OggS"u8);

    private bool Fill(int start, int count) => stream.ReadUpTo(_page.AsSpan(start, count)).Length == count;
}
