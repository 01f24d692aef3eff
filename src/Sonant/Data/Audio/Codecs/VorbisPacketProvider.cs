using NVorbis;
using NVorbis.Contracts;

namespace Sonant.Audio.Codecs;

/// <summary>
/// Supplies NVorbis with packets from an <see cref="OggPacketReader"/>. The packets carry no granule positions, so NVorbis trims
/// nothing and <see cref="VorbisDecoder"/> does the trimming.
/// </summary>
internal sealed class VorbisPacketProvider : NVorbis.Contracts.IPacketProvider
{
    private readonly OggPacketReader reader;

    // The packets to supply before any more are read: the three headers, and the first audio packet if it is repeated.
    private readonly Queue<Packet> initialPackets;

    /// <param name="reader">The file's packets, positioned just after the headers.</param>
    /// <param name="identification">The identification header.</param>
    /// <param name="setup">The setup header.</param>
    /// <param name="repeatFirst">Supplies the first audio packet twice; see <see cref="VorbisSampleCounter.LeadIn"/>.</param>
    public VorbisPacketProvider(OggPacketReader reader, byte[] identification, byte[] setup, bool repeatFirst)
    {
        // An empty comment header replaces the file's own. The comments are not needed, and NVorbis would allocate whatever
        // lengths they claim.
        byte[] emptyComments = [3, .. "vorbis"u8, 0, 0, 0, 0, 0, 0, 0, 0, 1];
        this.reader = reader;
        initialPackets = new([new(identification), new(emptyComments), new(setup)]);
        if (repeatFirst && ReadAudioPacket() is { } audio)
        {
            initialPackets.Enqueue(new Packet(audio));
            initialPackets.Enqueue(new Packet(audio));
        }
    }

    public bool CanSeek => false;

    public int StreamSerial => 0;

    public IPacket PeekNextPacket() => initialPackets.Peek();

    public IPacket? GetNextPacket()
    {
        if (initialPackets.Count > 0)
        {
            return initialPackets.Dequeue();
        }

        return ReadAudioPacket() is { } audio ? new Packet(audio) : null;
    }

    public long GetGranuleCount() => throw new NotSupportedException();

    public long SeekTo(long granulePos, int preRoll, GetPacketGranuleCount getPacketGranuleCount) =>
        throw new NotSupportedException();

    // Returns null at the end of the stream. Empty packets are legal but hold no audio, and are skipped.
    private byte[]? ReadAudioPacket()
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

    /// <summary>A packet's bytes, in the form that NVorbis reads.</summary>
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
