namespace Sonant.Audio.Codecs;

/// <summary>Follows the block sizes of a Vorbis stream's audio packets, to count samples without decoding them.</summary>
/// <param name="shortSize">The samples in a short block.</param>
/// <param name="longSize">The samples in a long block.</param>
/// <param name="isLong">For each mode, whether its blocks are long.</param>
internal sealed class VorbisSampleCounter(int shortSize, int longSize, bool[] isLong)
{
    private int previousSize;

    /// <summary>
    /// The stream starts at the centre of its first block, but NVorbis starts where that block's window begins to fall, which
    /// is later if a long block leads to a short one. Such a packet is given to it twice, and this many samples are dropped.
    /// </summary>
    public int LeadIn { get; private set; }

    /// <summary>The samples from the centre of the previous block to the centre of this one.</summary>
    public int CountSamples(ReadOnlySpan<byte> packet)
    {
        if (packet.IsEmpty)
        {
            return 0;
        }

        // A zero bit, the mode, and for a long block whether the blocks before and after it are long.
        int bits = packet[0] | (packet.Length > 1 ? packet[1] << 8 : 0), modeBits = VorbisSetup.BitsFor(isLong.Length - 1);
        int mode = (bits >> 1) & ((1 << modeBits) - 1), neighbours = bits >> (1 + modeBits);
        if ((bits & 1) != 0 || mode >= isLong.Length)
        {
            throw new InvalidDataException();
        }

        int size = isLong[mode] ? longSize : shortSize, previous = previousSize;
        previousSize = size;
        if (previous == 0 && size > shortSize && (neighbours & 2) == 0)
        {
            LeadIn = (size + ((neighbours & 1) == 0 ? shortSize : longSize)) / 4;
        }

        return previous == 0 ? 0 : (previous + size) / 4;
    }
}
