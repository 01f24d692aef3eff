using System.Buffers.Binary;
using Sonant.Audio.Codecs;

namespace Sonant.Tests.Audio;

/// <summary>Takes an Ogg file apart, and puts it together again with valid checksums.</summary>
internal static class OggPages
{
    public static List<byte[]> Split(byte[] file)
    {
        List<byte[]> pages = [];
        for (int start = 0; start < file.Length; start += pages[^1].Length)
        {
            int segments = file[start + 26];
            pages.Add(file.AsSpan(start, 27 + segments + file.Skip(start + 27).Take(segments).Sum(size => size)).ToArray());
        }

        return pages;
    }

    public static byte[] Join(IEnumerable<byte[]> pages) => [.. pages.SelectMany(Seal)];

    public static Span<byte> Body(byte[] page) => page.AsSpan(27 + page[26]);

    public static void ShiftGranule(byte[] page, long shift) =>
        BinaryPrimitives.WriteInt64LittleEndian(page.AsSpan(6), BinaryPrimitives.ReadInt64LittleEndian(page.AsSpan(6)) + shift);

    public static List<byte[]> Packets(byte[] file)
    {
        var reader = new OggPacketReader(new MemoryStream(file), "take");
        List<byte[]> packets = [];
        while (reader.TryRead(out ReadOnlySpan<byte> packet))
        {
            packets.Add(packet.ToArray());
        }

        return packets;
    }

    /// <summary>A file with a packet a page, and no granule positions.</summary>
    public static byte[] FromPackets(List<byte[]> packets) => Join(packets.Select(byte[] (packet, index) =>
    {
        byte flags = (byte)(index == 0 ? 2 : index == packets.Count - 1 ? 4 : 0);
        byte[] sizes = [.. Enumerable.Repeat((byte)255, packet.Length / 255), (byte)(packet.Length % 255)];
        return [.. "OggS\0"u8, flags, .. Recordings.Bytes(-1, -1, 1, index, 0), (byte)sizes.Length, .. sizes, .. packet];
    }));

    private static byte[] Seal(byte[] page)
    {
        page.AsSpan(22, 4).Clear();
        BinaryPrimitives.WriteUInt32LittleEndian(page.AsSpan(22), Crc.OggPage.Compute(page));
        return page;
    }
}
