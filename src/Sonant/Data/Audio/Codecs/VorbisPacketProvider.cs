using NVorbis;
using NVorbis.Contracts;

namespace Sonant.Audio.Codecs;

/// <summary>Feeds NVorbis from an <see cref="OggPacketReader"/>. It gets no granule positions, and so trims nothing.</summary>
internal sealed class VorbisPacketProvider : NVorbis.Contracts.IPacketProvider
{
    private readonly OggPacketReader reader;
    private readonly Queue<Packet> initialPackets;

    /// <param name="reader">Just past the header packets.</param>
    /// <param name="identification">The first header.</param>
    /// <param name="setup">The third header.</param>
    /// <param name="repeatFirst">Whether to give the first audio packet twice.</param>
    public VorbisPacketProvider(OggPacketReader reader, byte[] identification, byte[] setup, bool repeatFirst)
    {
        // The comments are of no use here, and NVorbis would allocate whatever lengths they claim.
        byte[] noComments = [3, .. "vorbis"u8, 0, 0, 0, 0, 0, 0, 0, 0, 1];
        this.reader = reader;
        initialPackets = new([new(identification), new(noComments), new(setup)]);
        if (repeatFirst && ReadAudio() is { } audio)
        {
            initialPackets.Enqueue(new Packet(audio));
            initialPackets.Enqueue(new Packet(audio));
        }
    }

    public bool CanSeek => false;

    public int StreamSerial => 0;

    public IPacket PeekNextPacket() => initialPackets.Peek();

    public IPacket? GetNextPacket() => initialPackets.Count > 0 ? initialPackets.Dequeue() : ReadAudio() is { } audio ? new Packet(audio) : null;

    public long GetGranuleCount() => throw new NotSupportedException();

    public long SeekTo(long granulePos, int preRoll, GetPacketGranuleCount getPacketGranuleCount) =>
        throw new NotSupportedException();

    // Empty packets are legal, and mean nothing.
    private byte[]? ReadAudio()
    {
        while (reader.TryRead(out ReadOnlySpan<byte> packet))
        {
            if (!packet.IsEmpty)
            {
                return packet.ToArray();
            }
        }

        return null;
    }

    private sealed class Packet(byte[] bytes) : DataPacket
    {
        private int position;

        protected override int TotalBits => 8 * bytes.Length;

        public override void Reset()
        {
            position = 0;
            base.Reset();
        }

        protected override int ReadNextByte() => position < bytes.Length ? bytes[position++] : -1;
    }
}
