namespace Sonant.Audio.Codecs;

/// <summary>
/// Counts the samples of a Vorbis stream without decoding it. Each audio packet holds one transform block, short or long, and
/// consecutive blocks overlap, so the count follows from the block sizes alone.
/// </summary>
/// <param name="shortSize">The number of samples in a short block.</param>
/// <param name="longSize">The number of samples in a long block.</param>
/// <param name="isLongMode">Whether each of the stream's modes uses long blocks.</param>
internal sealed class VorbisSampleCounter(int shortSize, int longSize, bool[] isLongMode)
{
    // Zero until the first block has been seen.
    private int previousSize;

    /// <summary>
    /// The number of extra samples to drop from the start of NVorbis's output; usually 0. The audio starts at the centre of the
    /// first block, but NVorbis starts where that block's window begins to fall, which is later if a long block leads to a short
    /// one. Such a first packet is given to NVorbis twice, so that it starts earlier, by this many samples.
    /// </summary>
    public int LeadIn { get; private set; }

    /// <summary>
    /// Takes the next packet, and returns the number of samples from the centre of the previous block to the centre of this one.
    /// </summary>
    public int CountSamples(ReadOnlySpan<byte> packet)
    {
        if (packet.IsEmpty)
        {
            return 0;
        }

        // From its lowest bit up, a packet has a zero, the mode, and for a long block whether its two neighbours are long.
        int bits = packet[0] | (packet.Length > 1 ? packet[1] << 8 : 0);
        int modeBits = VorbisSetup.BitsFor(isLongMode.Length - 1);
        int mode = (bits >> 1) & ((1 << modeBits) - 1);
        if ((bits & 1) != 0 || mode >= isLongMode.Length)
        {
            throw new InvalidDataException();
        }

        int size = isLongMode[mode] ? longSize : shortSize;
        bool isFirstBlock = previousSize == 0;
        if (isFirstBlock && size > shortSize)
        {
            LeadIn = LeadInOfLongBlock(neighbourFlags: bits >> (1 + modeBits));
        }

        int sampleCount = isFirstBlock ? 0 : (previousSize + size) / 4;
        previousSize = size;
        return sampleCount;
    }

    private int LeadInOfLongBlock(int neighbourFlags)
    {
        bool isPreviousLong = (neighbourFlags & 1) != 0;
        bool isNextLong = (neighbourFlags & 2) != 0;
        if (isNextLong)
        {
            return 0;
        }

        return (longSize + (isPreviousLong ? longSize : shortSize)) / 4;
    }
}
